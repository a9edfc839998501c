#pragma once

#include <functional>

#include "core/run/pace.hpp"
#include "patrol/anneal/moves.hpp"

/// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing") with the moves
/// of moves.hpp and 2-opt*. A move is scored in constant time for each visit that it changes or shifts. Long
/// routes are cut into legs at times that vary by round, so shifts stay short and threads can share a route.
namespace allotter::patrol {

class Metropolis;

/// One run from hot to cold, which offers its routes to the incumbent now and then.
class Annealer {
 public:
  /// It is hot at the time `begin`, and cold at `end`.
  Annealer(const Model& model, const Chances& chances, const Neighbourhood& moves, Routes routes,
           Random random, double begin, double end);
  ~Annealer();

  /// Anneals to the end, or until `should_pause` says so. A later call resumes, with any number of threads.
  void advance(int threads, Incumbent& incumbent, Pace& pace, const std::function<bool()>& should_pause = {});

 private:
  /// The mean gains in the first routes, which scale the temperature and the price of slack.
  struct Gains {
    double of_visit;
    double of_step;
    /// The standard deviation of the visits' gains.
    double spread;
  };

  [[nodiscard]] Gains first_gains() const;
  void round(int threads, Pace& pace);

  const Model& model_;
  const Chances& chances_;
  const Neighbourhood& moves_;
  Routes routes_;
  Random random_;
  Random first_random_;
  double begin_;
  double end_;
  Gains gains_;
  double step_price_;
  int sweeps_ = 1;
  std::vector<Metropolis> workers_;
};

/// How many threads one run can keep busy.
int threads_for_annealing(const Model& model);

}  // namespace allotter::patrol
