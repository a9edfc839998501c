#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/run/incumbent.hpp"
#include "cover/model/outcomes.hpp"
#include "cover/model/problem.hpp"

/// The problem in the form that the methods use: finitely many scenarios, and no pins. Scoring teams takes
/// O(copies * scenarios). problem.hpp validates, evaluate.hpp scores a plan without any of this, and
/// outcomes.hpp turns ranges into scenarios. The literature calls the problem weapon-target assignment.
namespace allotter::cover {

/// The agents on a task, with one entry for each copy.
using Team = std::vector<Index>;
/// By task.
using Teams = std::vector<Team>;
/// The best teams and bound for a model, by shortfall.
using Incumbent = allotter::Incumbent<Teams>;

/// An allowed pair, as seen from its task.
struct Link {
  Index agent;
  /// Its index in the table of misses, which exists only with several scenarios.
  Index pair;
  /// The chance of failure, or its mean.
  double miss;
};

/// Pinned copies are taken off the counts, and the value that they leave at risk is the task's stake. A
/// team's leftover is the stake times the chance that all its members miss. The problem must be valid, and
/// outlive the model.
class Model {
 public:
  /// Thrown by `exact` and `sampled` if the run stops before the scenarios are laid out.
  struct Unfinished {};

  /// The problem with no approximation. It must not need sampling.
  static Model exact(const Problem& problem, Run* run = nullptr);
  /// With each chance at its mean.
  static Model of_means(const Problem& problem, Run* run = nullptr);
  /// Over drawn scenarios. With ranges, each copy becomes an agent, since it has its own draws.
  static Model sampled(const Problem& problem, Index count, const Sampler& sampler, Run* run = nullptr);

  /// Whether the run that it was made for, if any, has stopped. Work on the model must then end quickly.
  [[nodiscard]] bool is_late() const { return run_ != nullptr && run_->should_stop(); }

  [[nodiscard]] Index agents() const { return static_cast<Index>(counts_.size()); }
  [[nodiscard]] Index tasks() const { return tasks_; }
  [[nodiscard]] Index scenarios() const { return static_cast<Index>(likelihoods_.size()); }
  /// 0 for an agent with no allowed pair.
  [[nodiscard]] Index count(Index agent) const { return counts_[agent]; }
  [[nodiscard]] Index copies() const { return copies_; }
  [[nodiscard]] const std::vector<double>& likelihoods() const { return likelihoods_; }
  /// The CVaR level. Under 1, the tasks' shortfalls no longer simply add up.
  [[nodiscard]] double level() const { return level_; }

  /// By scenario.
  [[nodiscard]] const double* stakes(Index task) const {
    return &stakes_[static_cast<std::size_t>(task) * scenarios()];
  }
  [[nodiscard]] const double* misses(const Link& link) const {
    return known_ ? &link.miss : &misses_[static_cast<std::size_t>(link.pair) * scenarios()];
  }

  [[nodiscard]] std::optional<Link> link(Index agent, Index task) const;
  /// Calls visit(task, link) for each allowed pair.
  template <class Visit>
  void for_links(Index agent, Visit visit) const {
    if (known_) {
      for_chances(*known_, agent,
                  [&](Index task, double chance) { visit(task, Link{agent, 0, 1 - chance}); });
      return;
    }
    for (auto pair = static_cast<Index>(mean_misses_.start[agent]);
         std::cmp_less(pair, mean_misses_.start[agent + 1]); ++pair) {
      visit(mean_misses_.column[pair], Link{agent, pair, mean_misses_.value[pair]});
    }
  }

  /// What a team leaves of its task's stake, in each scenario.
  void leftover(Index task, std::span<const Index> team, double* left) const;
  /// By scenario.
  [[nodiscard]] std::vector<double> shortfalls(const Teams& teams) const;
  [[nodiscard]] double shortfall(const Teams& teams) const {
    return tail_mean(shortfalls(teams), likelihoods_, level_);
  }

  /// Sorted, with the pins.
  [[nodiscard]] Plan plan_of(const Teams& teams) const;
  /// The allowed part of a plan, without the pins.
  [[nodiscard]] Teams teams_of(Plan plan) const;

 private:
  Model(const Problem& problem, std::vector<double> likelihoods, bool splits_copies, Run* run);
  /// fill(pair, copy, misses) gives the misses of each scenario.
  template <class Fill>
  void set_scenarios(Fill fill);

  const Problem* problem_;
  Run* run_;
  Index tasks_;
  std::vector<double> likelihoods_;
  double level_;
  Plan pins_;
  std::vector<Index> counts_;
  Index copies_ = 0;
  /// By agent, the problem's agent, in order.
  std::vector<Index> origins_;
  std::vector<double> stakes_;
  std::optional<PairTable> known_;
  SparseMatrix<double> mean_misses_;
  std::vector<double> misses_;
};

/// Offers teams to the incumbent, scored from scratch, and returns their shortfall.
double consider(Incumbent& incumbent, const Model& model, const Teams& teams);

}  // namespace allotter::cover
