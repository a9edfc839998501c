#pragma once

#include <vector>

#include "core/numbers/random.hpp"
#include "cover/model/kernels.hpp"
#include "cover/model/model.hpp"

/// The method `greedy` of Gwang Kim, "Multi Agents-Multi Tasks Assignment Problem using Hybrid Cross-Entropy
/// Algorithm": each agent in turn takes the task of greatest marginal gain, in O(pairs * scenarios). Every
/// other method completes its plans with it. cross_entropy.hpp and saa.hpp have the papers' other methods.
namespace allotter::cover {

/// Teams under construction, with their leftovers and marginal gains. Scenarios are weighted by `weights`.
class PartialPlan {
 public:
  PartialPlan(const Model& model, Teams teams, std::vector<double> weights);

  [[nodiscard]] const Teams& teams() const { return teams_; }
  /// How much less the task would leave with one more copy of this agent.
  [[nodiscard]] double gain(Index task, const Link& link) const {
    if (scenarios_ == 1) return totals_[task] * (1 - link.miss);
    return totals_[task] - kernels_->dot(&left_[static_cast<std::size_t>(task) * scenarios_],
                                         model_->misses(link), scenarios_);
  }

  void add(Index task, const Link& link);
  /// Takes out the member at this place in the team, and returns it.
  Index remove(Index task, Index place);

  /// Places each idle copy greedily, in order of agent or, with a generator, in random order.
  void fill_greedily(Random* order);

 private:
  struct Choice {
    double gain;
    Index task;
    Link link;
  };

  /// Gives each of these copies in turn its best task. Once the run has stopped, it uses mean chances.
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
  std::uint64_t unpolled_ = 0;
  bool is_late_ = false;
};

/// The teams, with every idle copy placed greedily.
Teams greedy_completion(const Model& model, Teams teams, Random* order = nullptr);

}  // namespace allotter::cover
