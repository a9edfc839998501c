#pragma once

#include <vector>

#include "core/numbers/random.hpp"
#include "cover/heuristics/kernels.hpp"
#include "cover/model/model.hpp"

namespace allotter::cover {

/// Teams being worked on, with what each leaves undone. Scenarios count by `weights`.
class Staffing {
 public:
  Staffing(const Model& model, Teams teams, std::vector<double> weights);
  Staffing(const Model& model, Teams teams) : Staffing(model, std::move(teams), model.likelihoods()) {}

  [[nodiscard]] const Teams& teams() const { return teams_; }
  [[nodiscard]] double left(Index task) const { return totals_[task]; }
  /// How much less the task would leave with one more copy of this agent.
  [[nodiscard]] double gain(Index task, const Link& link) const {
    if (scenarios_ == 1) return totals_[task] * (1 - link.miss);
    return totals_[task] - kernels_->dot(&left_[static_cast<std::size_t>(task) * scenarios_],
                                         model_->misses(link), scenarios_);
  }

  void add(Index task, const Link& link);
  /// Takes out the member at this place in the team, and returns it.
  Index remove(Index task, Index place);

  /// The paper's greedy rule: each idle copy in turn takes the task of greatest gain. With a generator,
  /// they come in random order.
  void fill_greedily(Random* order = nullptr);

 private:
  struct Choice {
    double gain;
    Index task;
    Link link;
  };

  /// Gives each of these copies in turn the task where it gains most. Once the run has stopped, it guesses.
  void send(Index agent, Index copies);
  void recompute(Index task);

  const Model* model_;
  const kernels::Table* kernels_ = &kernels::chosen();
  Index scenarios_;
  Teams teams_;
  std::vector<double> weights_;
  /// By task and scenario, weighted, and its sum by task.
  std::vector<double> left_;
  std::vector<double> totals_;
  std::vector<Choice> choices_;
  std::size_t unpolled_ = 0;
  bool is_late_ = false;
};

/// A team's part of its task in a fractional plan.
struct Share {
  double weight;
  Index task;
  const Team* team;
};

/// Gives each task its heaviest team whose members are still free.
Teams heaviest_that_fit(const Model& model, std::vector<Share> shares);

/// The teams, with every idle copy placed greedily.
Teams filled(const Model& model, Teams teams, Random* order = nullptr);

}  // namespace allotter::cover
