#pragma once

#include <functional>

#include "patrol/anneal/annealer.hpp"

namespace allotter::patrol {

/// One run of annealing from hot to cold, which hands its routes to the record now and then.
///
/// Long routes are cut into legs at times that change from round to round. That keeps an edit's shift
/// short, and lets the threads work on different spans of time at once.
class Cooling {
 public:
  /// It is hot at the time `begin`, and cold at `end`.
  Cooling(const Model& model, const Chances& chances, const Editor& editor, Routes routes, Random random,
          double begin, double end);

  /// Anneals to the end, or until `should_pause` says so. It may go on later, with other threads.
  void advance(int threads, Record& record, Pace& pace, const std::function<bool()>& should_pause = {});

 private:
  /// What the visits of the first routes add, from which it takes its scale.
  struct Gains {
    double of_visit;
    double of_step;
    /// How much one visit differs from another.
    double spread;
  };

  [[nodiscard]] Gains first_gains() const;
  void round(int threads, Pace& pace);

  const Model& model_;
  const Chances& chances_;
  const Editor& editor_;
  Routes routes_;
  Random random_;
  Random first_random_;
  double begin_;
  double end_;
  Gains gains_;
  double step_price_;
  int sweeps_ = 1;
  std::vector<Annealer> annealers_;
};

/// How many threads one cooling can keep busy.
int threads_for_cooling(const Model& model);

}  // namespace allotter::patrol
