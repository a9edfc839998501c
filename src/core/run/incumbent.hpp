#pragma once

#include <algorithm>
#include <functional>
#include <mutex>
#include <optional>
#include <string_view>
#include <utility>

#include "core/base/constants.hpp"
#include "core/run/run.hpp"
#include "core/run/summary.hpp"

namespace allotter {

/// The one place that accepts a better plan or bound, from any thread, and tells the caller.
/// It minimises a cost. When maximising, the objective is `offset` less that cost.
/// A bound that a plan beats ends the search as a proof would, but no summary of the run then has a bound.
template <class Plan>
class Incumbent {
 public:
  using Listener = std::function<void(const Plan&, const Summary&)>;

  enum class Role : std::uint8_t {
    /// Closing the gap stops the run at once, unless it has a work limit.
    whole,
    /// One of several results that the caller asked for, such as the points of a frontier.
    part,
    /// A step inside a method. It reports no progress.
    inner
  };

  struct Terms {
    Sense sense = Sense::minimize;
    double offset = 0;
    Role role = Role::whole;
    /// In place of the options' gap.
    std::optional<double> gap = {};
  };

  Incumbent(Run& run, Terms terms, Listener listener)
      : run_(run), terms_(terms), listener_(std::move(listener)) {}

  /// The plan must be valid, and the cost must be its score from scratch.
  void offer(const Plan& plan, double cost) {
    const std::scoped_lock lock(mutex_);
    const bool wins_tie = run_.options().work_limit && plan_ && cost == cost_ && plan < *plan_;
    if (cost < cost_ || wins_tie) replace(plan, cost);
  }

  /// Takes the plan whatever its cost. It is for a search with aims in order, which has found the plan
  /// better.
  void replace(const Plan& plan, double cost) {
    const std::scoped_lock lock(mutex_);
    plan_ = plan;
    cost_ = cost;
    run_.check_bound(bound_, cost_);
    if (listener_) listener_(plan, summary());
    announce();
  }

  void raise_bound(double bound) {
    const std::scoped_lock lock(mutex_);
    if (!(bound > bound_)) return;
    bound_ = bound;
    run_.check_bound(bound_, cost_);
    announce();
  }

  void prove_infeasible() { infeasible_ = true; }
  [[nodiscard]] bool is_infeasible() const { return infeasible_ && !has_plan(); }

  /// `phase` must be a literal.
  void enter(std::string_view phase) {
    const std::scoped_lock lock(mutex_);
    phase_ = phase;
    announce();
  }

  [[nodiscard]] std::optional<Plan> plan() const { return locked(plan_); }
  /// Infinite while there is no plan.
  [[nodiscard]] double cost() const { return locked(cost_); }
  [[nodiscard]] bool has_plan() const { return cost() < kInfinity; }
  [[nodiscard]] double bound() const { return std::min(locked(bound_), cost()); }

  /// The gap is as small as was asked for.
  [[nodiscard]] bool is_solved() const {
    return within(std::max(terms_.gap.value_or(run_.options().gap), kProofGap));
  }

  [[nodiscard]] Summary summary() const {
    const std::scoped_lock lock(mutex_);
    Summary summary;
    summary.sense = terms_.sense;
    summary.seconds = run_.seconds();
    summary.stopped_by = is_solved() ? verdict() : run_.stop_reason().value_or(StopReason::finished);
    if (plan_) summary.status = within(kProofGap) ? Status::optimal : Status::feasible;
    if (plan_) summary.objective = objective_of(cost_);
    if (bound_ > -kInfinity) summary.bound = objective_of(bound());
    if (plan_ && summary.bound) summary.gap = relative_gap(cost_, bound());
    run_.drop_false_bound(summary);
    return summary;
  }

 private:
  template <class T>
  T locked(const T& member) const {
    const std::scoped_lock lock(mutex_);
    return member;
  }

  [[nodiscard]] bool within(double gap) const {
    const std::scoped_lock lock(mutex_);
    return plan_ && bound_ > -kInfinity && relative_gap(cost_, bound()) <= gap;
  }

  [[nodiscard]] StopReason verdict() const { return within(kProofGap) ? StopReason::proof : StopReason::gap; }

  [[nodiscard]] double objective_of(double cost) const {
    return terms_.sense == Sense::minimize ? cost : terms_.offset - cost;
  }

  void announce() {
    if (terms_.role == Role::inner) return;
    run_.report(
        phase_, plan_ ? std::optional(objective_of(cost_)) : std::nullopt,
        bound_ > -kInfinity && !run_.has_false_bound() ? std::optional(objective_of(bound())) : std::nullopt);
    if (terms_.role == Role::whole && !run_.options().work_limit && is_solved()) run_.stop(verdict());
  }

  Run& run_;
  Terms terms_;
  Listener listener_;
  mutable std::recursive_mutex mutex_;
  std::string_view phase_ = "starting";
  std::optional<Plan> plan_;
  double cost_ = kInfinity;
  double bound_ = -kInfinity;
  std::atomic<bool> infeasible_ = false;
};

}  // namespace allotter
