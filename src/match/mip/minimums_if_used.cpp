#include "match/mip/minimums_if_used.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "core/base/lists.hpp"
#include "core/run/incumbent.hpp"
#include "match/model/alternating_paths.hpp"
#include "match/model/cost_step.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/outcome.hpp"
#include "mip/solve.hpp"

namespace allotter::match {
namespace {

/// HiGHS's bound on a whole number may be this much too high.
constexpr double kWholeDoubt = 0.01;
/// Where a cost is more steps than this, HiGHS's tolerances hide a difference of one step.
constexpr double kMostSteps = 0x1p20;
/// With more pairs, a row for each would slow HiGHS down, so only those of the relaxed plan get one.
constexpr Index kMostLinkedPairs = 2'000;

using Flows = std::vector<Index>;

class TaskSelection {
 public:
  /// `relaxed` is the best flow without the rule.
  TaskSelection(const RuleNetwork& network, Flows relaxed, Run& run)
      : network_(network),
        problem_(network.problem()),
        relaxed_(std::move(relaxed)),
        run_(run),
        pace_(run),
        incumbent_(run, {.sense = problem_.sense, .role = Incumbent<Flows>::Role::part}, {}) {
    for (Index arc = network.pairs(); arc < network.all_pairs(); ++arc) {
      if (network.role(arc).kind == ArcRole::Kind::if_used && network.arcs()[arc].high > 0)
        gates_.push_back(arc);
    }
  }

  Result solve() {
    if (under_minimum(relaxed_).empty()) return result_of(Status::optimal, network_.plan_of(relaxed_));
    incumbent_.enter("choosing tasks");
    // A bound holds only for the plans that are best in the earlier aims.
    if (!problem_.balance && !seeks_most_pairs(problem_)) raise_bound_to(relaxed_);
    dive();
    model_ = model_with(gates_);
    if (!incumbent_.has_plan() && search(model_, {}).ending == mip::Ending::infeasible)
      return result_of(Status::infeasible, {}, {}, reason());
    const bool is_proved = incumbent_.has_plan() && minimise_aims();
    if (!is_proved) run_.stop(pace_.why_over(StopReason::finished));
    if (!incumbent_.has_plan()) return {};
    return result_of(is_proved ? Status::optimal : Status::feasible, network_.plan_of(best()),
                     is_proved && !has_gap_ ? std::nullopt : incumbent_.summary().bound);
  }

 private:
  [[nodiscard]] Index least_of(Index gate) const {
    return problem_.minimums_if_used[network_.role(gate).member];
  }

  /// The gates that are used too little, those furthest from half of their minimum first.
  [[nodiscard]] std::vector<Index> under_minimum(const Flows& flows) const {
    std::vector<Index> found = gates_;
    std::erase_if(found, [&](Index gate) { return flows[gate] == 0 || flows[gate] >= least_of(gate); });
    std::ranges::stable_sort(found, std::greater(), [&](Index gate) {
      return std::abs(flows[gate] / (1.0 * least_of(gate)) - 0.5);
    });
    return found;
  }

  void decide(std::vector<Arc>& arcs, Index gate, bool is_used) const {
    arcs[gate].low = is_used ? least_of(gate) : 0;
    arcs[gate].high = is_used ? network_.arcs()[gate].high : 0;
  }

  [[nodiscard]] Flows best() const { return *incumbent_.plan(); }
  [[nodiscard]] Score score_of(const Flows& flows) const { return score(problem_, network_.plan_of(flows)); }
  [[nodiscard]] Number cost_of(const Flows& flows) const {
    return negated_if_maximising(problem_, score_of(flows).objective(problem_));
  }

  void raise_bound_to(const Flows& flows) {
    const Number cost = cost_of(flows);
    const double rounded = cost.to_double();
    incumbent_.raise_bound(is_exactly_less(cost, rounded) ? std::nextafter(rounded, -kInfinity) : rounded);
  }

  void consider(const Flows& flows) {
    assert(under_minimum(flows).empty() && "a plan keeps every min_if_used");
    if (!incumbent_.has_plan() || is_better(problem_, score_of(flows), score_of(best())))
      incumbent_.replace(flows, std::min(cost_of(flows).to_double(), std::numeric_limits<double>::max()));
  }

  /// Takes half of the loads that are too small, those nearest to 0 or to their minimum, rounds each to that,
  /// and solves again, until none is left. Where that leaves no flow, it rounds just one, either way.
  void dive() {
    std::vector<Arc> arcs = network_.arcs();
    Flows flows = relaxed_;
    for (std::vector<Index> gates; !(gates = under_minimum(flows)).empty();) {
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
    consider(flows);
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
    if (const auto start = incumbent_.plan()) {
      request.start.assign(start->begin(), start->end());
      for (const Index gate : gates_) request.start.push_back((*start)[gate] > 0 ? 1 : 0);
    }
    std::vector<bool> last;
    request.on_solution = [&](const std::vector<double>& values) {
      std::vector<bool> used(gates_.size());
      for (std::size_t at = 0; at < used.size(); ++at) used[at] = values[network_.arcs().size() + at] > 0.5;
      if (used == std::exchange(last, used)) return;
      std::vector<Arc> arcs = network_.arcs();
      for (std::size_t at = 0; at < used.size(); ++at) decide(arcs, gates_[at], used[at]);
      if (const RuleFlow found = best_flow(network_, arcs, run_); !found.flows.empty()) consider(found.flows);
    };
    if (pace_.over()) return {};
    mip::Outcome outcome = mip::solve(model, request, pace_);
    if (!outcome.values.empty()) request.on_solution(outcome.values);
    return outcome;
  }

  /// HiGHS can finish with a bound that is a whole step of the objective short. This proves that no plan
  /// is a step better than `reached`.
  bool confirms(const mip::Outcome& outcome, mip::Model model, double reached, double step) {
    if (outcome.ending != mip::Ending::solved || pace_.over()) return false;
    std::vector<mip::Term> terms(model.costs.size());
    for (Index column = 0; column < model.columns(); ++column)
      terms[column] = {column, std::round(model.costs[column] / step)};
    model.add_row(-mip::kFree, terms, std::round((reached - model.constant) / step) - 1);
    return mip::solve(std::move(model), {.until = pace_.end()}, pace_).ending == mip::Ending::infeasible;
  }

  /// Minimises an aim with a whole cost on each arc, and adds a row that holds later plans to its optimum.
  /// Unless `is_kept`, it only decides whether that is 0. Each minimise_ returns whether it has a proof.
  template <class CostOf>
  bool minimise_count(CostOf count_of, bool is_kept = true) {
    std::vector<mip::Term> terms;
    for (Index arc = 0; arc < std::ssize(network_.arcs()); ++arc) {
      if (count_of(arc) != 0) terms.push_back({arc, static_cast<double>(count_of(arc))});
    }
    const auto count_in = [&](const Flows& flows) {
      return sum_of(terms, [&](const mip::Term& term) { return term.value * flows[term.index]; });
    };
    if (!ties_relaxed_ || count_in(best()) > count_in(relaxed_)) {
      mip::Model model = model_;
      for (const auto& [column, cost] : terms) model.costs[column] = cost;
      const mip::Outcome outcome = search(model, {.gap = 0});
      const double claim = is_kept ? count_in(best()) : std::min(count_in(best()), 1.0);
      const double bound = std::ceil(outcome.bound - kWholeDoubt);
      run_.check_bound(bound, count_in(best()));
      if (bound < claim && !confirms(outcome, model, claim, 1)) return false;
    }
    ties_relaxed_ = ties_relaxed_ && count_in(best()) == count_in(relaxed_);
    if (is_kept || count_in(best()) == 0) model_.add_row(-mip::kFree, terms, count_in(best()));
    return true;
  }

  /// The worst pair in use that is better than `above`.
  [[nodiscard]] std::optional<std::int64_t> next_level(const Flows& flows,
                                                       std::optional<std::int64_t> above) const {
    std::optional<std::int64_t> level;
    for (Index arc = 0; arc < network_.pairs(); ++arc) {
      if (flows[arc] > 0 && (!above || network_.badness(arc) < *above))
        level = std::max(level, std::optional(network_.badness(arc)));
    }
    return level;
  }

  bool minimise_worst_pairs() {
    const bool is_lexicographic = problem_.objective == Objective::lexicographic;
    for (std::optional<std::int64_t> above, level; (level = next_level(best(), above)); above = level) {
      for (Index arc = 0; arc < network_.pairs(); ++arc) {
        if (network_.badness(arc) > *level && (!above || network_.badness(arc) < *above))
          model_.column_high[arc] = 0;
      }
      if (!is_lexicographic && ties_relaxed_ && level == next_level(relaxed_, {})) return true;
      const bool had_tied = ties_relaxed_;
      // Only the lexicographic flow has the fewest pairs of each value.
      ties_relaxed_ = had_tied && is_lexicographic;
      if (!minimise_count(
              [&](Index arc) { return arc < network_.pairs() && network_.badness(arc) == *level ? 1 : 0; },
              is_lexicographic))
        return false;
      if (next_level(best(), {}) != level) {
        ties_relaxed_ = is_lexicographic ? ties_relaxed_ : had_tied;
        continue;
      }
      raise_bound_to(best());
      if (!is_lexicographic) return true;
    }
    return true;
  }

  bool minimise_sum() {
    const auto is_at_relaxed = [&] {
      const ExactSum sum = score_of(best()).sum;
      const ExactSum least = score_of(relaxed_).sum;
      return ties_relaxed_ && !(sum < least) && !(least < sum);
    };
    if (is_at_relaxed()) return true;
    model_.constant =
        problem_.unmatched_cost.value_or(0).to_double() * (problem_.table.agents() + problem_.table.tasks());
    double largest = std::abs(model_.constant);
    for (Index arc = 0; arc < std::ssize(network_.arcs()); ++arc) {
      model_.costs[arc] = model_.column_high[arc] > 0 ? network_.cost(arc) : 0;
      largest = std::max(largest, std::abs(model_.costs[arc]));
    }
    Problem remaining = problem_;
    if (problem_.objective != Objective::sum) remaining.cost_limit = score_of(best()).worst;
    const CostStep step(remaining);
    const bool sees_steps = largest < kMostSteps * step.size();
    const double asked = run_.options().gap;
    const mip::Outcome outcome = search(model_, {.gap = std::max(asked, sees_steps ? 0 : kProofGap / 4)});
    if (is_at_relaxed()) return true;
    if (!std::isfinite(outcome.bound)) return false;
    const double reached = negated_if_maximising(problem_, score_of(best()).sum.value()).to_double();
    double bound = step.round_up(outcome.bound);
    run_.check_bound(bound, reached);
    const auto gap = [&] { return bound < reached ? relative_gap(reached, bound) : 0; };
    if (gap() > kProofGap && gap() <= asked) run_.stop(StopReason::gap);
    if (gap() > kProofGap && sees_steps && confirms(outcome, model_, reached, step.size()))
      bound = step.round_up(reached - step.size() / 2);
    has_gap_ = problem_.objective == Objective::sum && (bound < reached || std::abs(reached) >= 0x1p53);
    if (problem_.objective == Objective::sum) incumbent_.raise_bound(bound);
    return gap() <= kProofGap;
  }

  bool minimise_aims() {
    if (seeks_most_pairs(problem_) && !minimise_count([&](Index arc) { return network_.size_cost(arc); }))
      return false;
    if (problem_.balance && !minimise_count([&](Index arc) { return network_.balance_cost(arc); }))
      return false;
    if (ties_relaxed_) raise_bound_to(relaxed_);
    return (problem_.objective == Objective::sum || minimise_worst_pairs()) &&
           (problem_.objective == Objective::lexicographic || minimise_sum());
  }

  /// A deletion filter: it drops the minimums that the conflict does not need, in ever smaller batches.
  std::string reason() {
    // More solves would shorten the list of names, and delay the answer.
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
    const auto names = mapped(needed, [&](Index gate) {
      return fmt::format("{} ({})", problem_.table.task_name(network_.role(gate).member), least_of(gate));
    });
    return fmt::format("the other rules leave no way to give {} either nobody or {} min_if_used",
                       members_in_words("task", names), names.size() == 1 ? "its" : "their");
  }

  const RuleNetwork& network_;
  const Problem& problem_;
  Flows relaxed_;
  Run& run_;
  Pace pace_;
  /// The arcs that carry the load of a task that may or may not be used.
  std::vector<Index> gates_;
  /// With a row for each aim that is proved.
  mip::Model model_;
  /// Its cost is the objective, though the earlier aims decide first which plan is better.
  Incumbent<Flows> incumbent_;
  /// The proof of the objective holds only to within a tolerance.
  bool has_gap_ = false;
  /// On each aim so far, the best plan equals the relaxed one, which then bounds the next aim too.
  bool ties_relaxed_ = true;
};

}  // namespace

Result solve_by_mip(const Problem& problem, Run& run) {
  const RuleNetwork network(problem);
  RuleFlow relaxed = best_flow(network, network.arcs(), run);
  if (relaxed.status == Status::optimal) return TaskSelection(network, std::move(relaxed.flows), run).solve();
  return result_of(relaxed.status == Status::infeasible ? Status::infeasible : Status::unknown, {}, {},
                   relaxed.reason);
}

}  // namespace allotter::match
