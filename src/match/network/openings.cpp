// HiGHS only chooses the tasks to use, aim by aim, and proves the choice. Each plan comes from the flow
// solver.

#include "match/network/openings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/text.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"
#include "mip/solve.hpp"

namespace allotter::match {
namespace {

/// HiGHS's bound on a whole number may be this much too high.
constexpr double kWholeDoubt = 0.01;
/// With more digits, its tolerances hide the last one.
constexpr int kMostWholeDigits = 20;

class Openings {
 public:
  Openings(const RuleNetwork& network, std::vector<Index> relaxed, Run& run)
      : network_(network), problem_(network.problem()), relaxed_(std::move(relaxed)), run_(run), pace_(run) {
    for (Index arc = network.pairs(); arc < network.all_pairs(); ++arc) {
      if (network.rule(arc).kind == Rule::Kind::if_used && network.arcs()[arc].high > 0)
        gates_.push_back(arc);
    }
  }

  Result solve() {
    Result result;
    if (too_small(relaxed_).empty()) {
      result.summary.status = Status::optimal;
      result.plan = network_.plan_of(relaxed_);
      return result;
    }
    if (!problem_.balance && !seeks_most_pairs(problem_)) bound_ = objective_of(relaxed_);
    dive();
    model_ = model_with(gates_);
    if (best_.empty() && search(model_, {}).ending == mip::Ending::infeasible) {
      result.summary.status = Status::infeasible;
      result.summary.reason = reason();
      return result;
    }
    const bool is_proved = !best_.empty() && settle_all();
    if (!is_proved) run_.stop(pace_.why_over(StopReason::finished));
    if (best_.empty()) return result;
    result.summary.status = is_proved ? Status::optimal : Status::feasible;
    result.summary.bound = bound_;
    result.plan = network_.plan_of(best_);
    return result;
  }

 private:
  [[nodiscard]] Index least_of(Index gate) const {
    return problem_.minimums_if_used[network_.rule(gate).member];
  }

  /// The gates that are used too little, those furthest from half of their minimum first.
  [[nodiscard]] std::vector<Index> too_small(const std::vector<Index>& flows) const {
    std::vector<Index> found;
    std::ranges::copy_if(gates_, std::back_inserter(found),
                         [&](Index gate) { return flows[gate] > 0 && flows[gate] < least_of(gate); });
    std::ranges::stable_sort(found, std::greater(), [&](Index gate) {
      return std::abs(flows[gate] / (1.0 * least_of(gate)) - 0.5);
    });
    return found;
  }

  void decide(std::vector<Arc>& arcs, Index gate, bool is_used) const {
    arcs[gate].low = is_used ? least_of(gate) : 0;
    arcs[gate].high = is_used ? network_.arcs()[gate].high : 0;
  }

  [[nodiscard]] Number objective_of(const std::vector<Index>& flows) const {
    const Score scored = score(problem_, network_.plan_of(flows));
    return problem_.objective == Objective::sum ? scored.sum.value() : scored.worst.value_or(0);
  }

  void consider(std::vector<Index> flows) {
    const Score scored = score(problem_, network_.plan_of(flows));
    if (!best_.empty() && !is_better(problem_, scored, score(problem_, network_.plan_of(best_)))) return;
    best_ = std::move(flows);
    run_.report("choosing tasks", objective_of(best_).to_double(),
                bound_ ? std::optional(bound_->to_double()) : std::nullopt);
  }

  /// Rounds the clearest half of the loads that are too small, again and again. Where that leaves no plan, it
  /// rounds just one, either way.
  void dive() {
    std::vector<Arc> arcs = network_.arcs();
    std::vector<Index> flows = relaxed_;
    for (std::vector<Index> gates; !(gates = too_small(flows)).empty();) {
      const auto rounded = [&](std::size_t count, bool is_flipped) {
        std::vector<Arc> tried = arcs;
        for (const Index gate : std::span(gates).first(count))
          decide(tried, gate, (2 * flows[gate] >= least_of(gate)) != is_flipped);
        RuleFlow found = best_flow(network_, tried, run_);
        if (found.flows.empty()) return false;
        arcs = std::move(tried);
        flows = std::move(found.flows);
        return true;
      };
      if (!(gates.size() > 2 && rounded((gates.size() + 1) / 2, false)) && !rounded(1, false) &&
          !rounded(1, true))
        return;
    }
    consider(std::move(flows));
  }

  /// A column for each arc, and then one for each gate that is held to its minimum.
  [[nodiscard]] mip::Model model_with(const std::vector<Index>& gates) const {
    mip::Model model;
    std::vector<std::vector<mip::Term>> at_node(network_.nodes());
    for (const auto& [tail, head, low, high] : network_.arcs()) {
      const Index column = model.add_column(0, low, std::min(high, network_.pairs()));
      at_node[tail].push_back({column, -1});
      at_node[head].push_back({column, 1});
    }
    for (const auto& terms : at_node) model.add_row(0, terms, 0);
    for (const Index gate : gates) {
      const Index used = model.add_binary(0);
      const std::vector<mip::Term>& at_task = at_node[network_.arcs()[gate].tail];
      const double most = std::min(model.column_high[gate], static_cast<double>(at_task.size() - 1));
      model.add_row(0, std::array{mip::Term{gate, 1}, mip::Term{used, -1.0 * least_of(gate)}}, mip::kFree);
      model.add_row(-mip::kFree, std::array{mip::Term{gate, 1}, mip::Term{used, -most}}, 0);
      // Without these rows, a task that is a little open could take a whole agent.
      for (const auto& [arc, sign] : at_task) {
        if (sign > 0 && (relaxed_[arc] > 0 || network_.pairs() <= kMostLinkedPairs))
          model.add_row(-mip::kFree, std::array{mip::Term{arc, 1}, mip::Term{used, -1}}, 0);
      }
    }
    return model;
  }

  mip::Outcome search(const mip::Model& model, mip::Request request) {
    request.until = pace_.end();
    request.start.assign(best_.begin(), best_.end());
    for (const Index gate : best_.empty() ? std::vector<Index>() : gates_)
      request.start.push_back(best_[gate] > 0 ? 1 : 0);
    std::vector<bool> last;
    request.on_solution = [&](const std::vector<double>& values) {
      std::vector<bool> used(gates_.size());
      for (std::size_t at = 0; at < used.size(); ++at) used[at] = values[network_.arcs().size() + at] > 0.5;
      if (used == std::exchange(last, used)) return;
      std::vector<Arc> arcs = network_.arcs();
      for (std::size_t at = 0; at < used.size(); ++at) decide(arcs, gates_[at], used[at]);
      if (RuleFlow found = best_flow(network_, arcs, run_); !found.flows.empty())
        consider(std::move(found.flows));
    };
    if (pace_.over()) return {};
    mip::Outcome outcome = mip::solve(model, request, pace_);
    if (!outcome.values.empty()) request.on_solution(outcome.values);
    return outcome;
  }

  /// HiGHS can finish with a bound that is a whole step of the objective short. This proves that no plan
  /// costs `limit` or less.
  bool confirms(const mip::Outcome& outcome, mip::Model model, double limit) {
    if (outcome.ending != mip::Ending::solved || pace_.over()) return false;
    std::vector<mip::Term> terms(model.costs.size());
    for (Index column = 0; column < model.columns(); ++column) terms[column] = {column, model.costs[column]};
    model.add_row(-mip::kFree, terms, limit - model.constant);
    return mip::solve(std::move(model), {.until = pace_.end()}, pace_).ending == mip::Ending::infeasible;
  }

  /// Proves the least of a whole number, and holds later plans to it. Unless `is_kept`, only whether it is 0
  /// matters.
  template <class CostOf>
  bool settle_count(CostOf cost_of, bool is_kept = true) {
    std::vector<mip::Term> terms;
    for (Index arc = 0; arc < std::ssize(network_.arcs()); ++arc) {
      if (cost_of(arc) != 0) terms.push_back({arc, static_cast<double>(cost_of(arc))});
    }
    const auto count_in = [&](const std::vector<Index>& flows) {
      return std::transform_reduce(terms.begin(), terms.end(), 0.0, std::plus(),
                                   [&](const mip::Term& term) { return term.value * flows[term.index]; });
    };
    if (!is_level_with_relaxed_ || count_in(best_) > count_in(relaxed_)) {
      mip::Model model = model_;
      for (const auto& [column, cost] : terms) model.costs[column] = cost;
      const mip::Outcome outcome = search(model, {.gap = 0});
      const double claim = is_kept ? count_in(best_) : std::min(count_in(best_), 1.0);
      if (std::ceil(outcome.bound - kWholeDoubt) < claim && !confirms(outcome, model, claim - 1))
        return false;
    }
    is_level_with_relaxed_ = is_level_with_relaxed_ && count_in(best_) == count_in(relaxed_);
    if (is_kept || count_in(best_) == 0) model_.add_row(-mip::kFree, terms, count_in(best_));
    return true;
  }

  /// The worst pair in use that is better than `above`.
  [[nodiscard]] std::optional<std::int64_t> next_level(const std::vector<Index>& flows,
                                                       std::optional<std::int64_t> above) const {
    std::optional<std::int64_t> level;
    for (Index arc = 0; arc < network_.pairs(); ++arc) {
      if (flows[arc] > 0 && (!above || network_.badness(arc) < *above))
        level = std::max(level, std::optional(network_.badness(arc)));
    }
    return level;
  }

  bool settle_worst_pairs() {
    const bool is_lexicographic = problem_.objective == Objective::lexicographic;
    for (std::optional<std::int64_t> above, level; (level = next_level(best_, above)); above = level) {
      for (Index arc = 0; arc < network_.pairs(); ++arc) {
        if (network_.badness(arc) > *level && (!above || network_.badness(arc) < *above))
          model_.column_high[arc] = 0;
      }
      if (!is_lexicographic && is_level_with_relaxed_ && level == next_level(relaxed_, {})) return true;
      const bool was_level = is_level_with_relaxed_;
      // Only the lexicographic flow has the fewest pairs of each value.
      is_level_with_relaxed_ = was_level && is_lexicographic;
      if (!settle_count(
              [&](Index arc) { return arc < network_.pairs() && network_.badness(arc) == *level ? 1 : 0; },
              is_lexicographic))
        return false;
      if (next_level(best_, {}) != level) {
        is_level_with_relaxed_ = is_lexicographic ? is_level_with_relaxed_ : was_level;
        continue;
      }
      bound_ = objective_of(best_);
      if (!is_lexicographic) return true;
    }
    return true;
  }

  bool settle_sum() {
    const double sign = problem_.sense == Sense::minimize ? 1 : -1;
    const auto sum_of = [&](const std::vector<Index>& flows) {
      return score(problem_, network_.plan_of(flows)).sum;
    };
    const auto is_at_relaxed = [&] {
      return !(sum_of(best_) < sum_of(relaxed_)) && !(sum_of(relaxed_) < sum_of(best_));
    };
    if (is_level_with_relaxed_ && is_at_relaxed()) return true;
    model_.constant =
        problem_.unmatched_cost.value_or(0).to_double() * (problem_.table.agents() + problem_.table.tasks());
    // Every sum is a whole number of the costs' last binary digit.
    Digits digits;
    for (Index arc = 0; arc < std::ssize(network_.arcs()); ++arc) {
      model_.costs[arc] = model_.column_high[arc] > 0 ? network_.cost(arc) : 0;
      digits.include(Dyadic(model_.costs[arc]));
    }
    digits.include(Dyadic(model_.constant));
    const bool is_whole = digits.top - digits.unit <= kMostWholeDigits;
    const double asked = run_.options().gap;
    const mip::Outcome outcome = search(model_, {.gap = std::max(asked, is_whole ? 0 : kProofGap / 4)});
    double bound = outcome.bound;
    if (is_whole) bound = std::ldexp(std::ceil(std::ldexp(bound, -digits.unit) - kWholeDoubt), digits.unit);
    const double reached = sign * sum_of(best_).value().to_double();
    if (is_level_with_relaxed_ && is_at_relaxed()) return true;
    if (!std::isfinite(bound)) return false;
    bound = std::min(bound, reached);
    if (problem_.objective == Objective::sum && (!bound_ || bound > sign * bound_->to_double()))
      bound_ = sign * bound;
    const double gap = relative_gap(reached, bound);
    if (gap > kProofGap && gap <= asked) run_.stop(StopReason::gap);
    return gap <= kProofGap || (is_whole && confirms(outcome, model_, reached - std::ldexp(1, digits.unit)));
  }

  bool settle_all() {
    if (seeks_most_pairs(problem_) &&
        !settle_count([&](Index arc) { return arc == network_.all_pairs() ? -1 : 0; }))
      return false;
    if (problem_.balance &&
        !settle_count([&](Index arc) { return arc < network_.pairs() ? 0 : network_.rule(arc).square; }))
      return false;
    if (is_level_with_relaxed_) bound_ = objective_of(relaxed_);
    return (problem_.objective == Objective::sum || settle_worst_pairs()) &&
           (problem_.objective == Objective::lexicographic || settle_sum());
  }

  /// Drops the minimums that the conflict does not need, in ever smaller batches.
  std::string reason() {
    constexpr int kMostSolves = 40;
    std::vector<Index> needed = gates_;
    int solves = 0;
    for (auto batch = std::ssize(needed) / 2; batch > 0; batch /= 2) {
      for (std::ptrdiff_t at = 0; at < std::ssize(needed) && ++solves <= kMostSolves && !pace_.over();) {
        std::vector<Index> fewer = needed;
        fewer.erase(fewer.begin() + at, fewer.begin() + std::min(at + batch, std::ssize(fewer)));
        if (!fewer.empty() &&
            mip::solve(model_with(fewer), {.until = pace_.end()}, pace_).ending == mip::Ending::infeasible) {
          needed = std::move(fewer);
        } else {
          at += batch;
        }
      }
    }
    std::vector<std::string> names;
    names.reserve(needed.size());
    for (const Index gate : needed)
      names.push_back(
          fmt::format("{} ({})", problem_.table.task_name(network_.rule(gate).member), least_of(gate)));
    return fmt::format("the other rules leave no way to give {} {} either nobody or {} min_if_used",
                       names.size() == 1 ? "task" : "tasks", in_words(names),
                       names.size() == 1 ? "its" : "their");
  }

  /// With more pairs, a row for each would make every step of HiGHS slow, so only those of the relaxed plan
  /// get one.
  static constexpr Index kMostLinkedPairs = 2'000;

  const RuleNetwork& network_;
  const Problem& problem_;
  std::vector<Index> relaxed_;
  Run& run_;
  Pace pace_;
  /// The arcs that carry the load of a task that may or may not be used.
  std::vector<Index> gates_;
  /// With a row for each aim that is settled.
  mip::Model model_;
  std::vector<Index> best_;
  std::optional<Number> bound_;
  /// On each aim so far, the best plan equals the relaxed one, which then bounds the next aim too.
  bool is_level_with_relaxed_ = true;
};

}  // namespace

Result choose_open_tasks(const RuleNetwork& network, std::vector<Index> relaxed, Run& run) {
  return Openings(network, std::move(relaxed), run).solve();
}

}  // namespace allotter::match
