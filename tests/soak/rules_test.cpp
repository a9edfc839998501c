// Each rule of `match`, and their combinations, against a list of all plans.

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "allotter/error.hpp"
#include "allotter/match.hpp"
#include "core/base/constants.hpp"
#include "core/numbers/random.hpp"
#include "core/run/summary.hpp"
#include "soak/exact_table.hpp"
#include "support/soak.hpp"

namespace allotter::soak::of_rules {
namespace {

using match::Objective;
using match::Plan;
using match::Problem;

/// All values are whole numbers of this many quarters, so that every sum here is exact.
using Quarters = std::int64_t;

struct Standing {
  /// The aims in order, each the less the better.
  std::vector<Quarters> aims;
  Quarters objective = 0;
};

Quarters quarters(const Number& value) {
  return value.is_integer() ? 4 * static_cast<Quarters>(value.integer())
                            : std::llround(4 * value.to_double());
}

Index at(const std::vector<Index>& counts, Index member, Index usual) {
  return counts.empty() ? usual : counts[member];
}

bool keeps_groups(const Problem& problem, const Plan& plan) {
  std::map<std::pair<int, std::string>, Index> counts;
  for (const auto& [agent, task] : plan) {
    if (!problem.agent_groups.empty()) ++counts[{-1, problem.agent_groups[agent]}];
    if (problem.task_groups.empty() || problem.task_groups[task].empty()) continue;
    ++counts[{-2, problem.task_groups[task]}];
    ++counts[{agent, problem.task_groups[task]}];
  }
  return std::ranges::all_of(counts, [&](const auto& entry) {
    const auto& [owner, group] = entry.first;
    if (owner >= 0) return entry.second <= problem.per_group.value_or(99);
    return !problem.group_limits.contains(group) || entry.second <= problem.group_limits.at(group);
  });
}

/// Nothing if the plan breaks a rule other than that of being a largest one.
std::optional<Standing> standing_of(const Problem& problem, const Plan& plan) {
  const Quarters sign = problem.sense == Sense::minimize ? 1 : -1;
  std::array<std::vector<Index>, 2> loads{std::vector<Index>(problem.table.agents()),
                                          std::vector<Index>(problem.table.tasks())};
  std::vector<Quarters> costs;
  for (const auto& [agent, task] : plan) {
    const auto value = problem.table.value(agent, task);
    if (!value || (problem.cost_limit && sign * quarters(*value) > sign * quarters(*problem.cost_limit)))
      return std::nullopt;
    costs.push_back(sign * quarters(*value));
    ++loads[0][agent];
    ++loads[1][task];
  }
  std::array<Index, 2> places{};
  Quarters out = 0;
  for (const int side : {0, 1}) {
    for (Index member = 0; member < std::ssize(loads.at(side)); ++member) {
      const Index load = loads.at(side)[member];
      const Index most = side == 0 ? std::min(at(problem.capacities, member, 1), problem.table.tasks())
                                   : at(problem.needs, member, 1);
      const Index least = std::max(at(side == 0 ? problem.agent_minimums : problem.task_minimums, member, 0),
                                   side == 1 && load > 0 ? at(problem.minimums_if_used, member, 0) : 0);
      if (load > most || load < least) return std::nullopt;
      places.at(side) += most;
      out += load == 0 ? 1 : 0;
    }
  }
  const bool is_free = problem.partial || problem.cost_limit || problem.unmatched_cost;
  if ((!is_free && std::ssize(plan) != std::ranges::min(places)) ||
      !std::ranges::includes(plan, problem.pins) || !keeps_groups(problem, plan))
    return std::nullopt;
  std::ranges::sort(costs, std::greater());
  const std::vector<Index>& balanced = loads.at(places[0] >= places[1] ? 0 : 1);
  const Quarters sum =
      std::reduce(costs.begin(), costs.end()) + out * quarters(problem.unmatched_cost.value_or(0));
  const Quarters worst = costs.empty() ? 0 : costs[0];
  Standing standing{
      {problem.unmatched_cost ? 0 : -std::ssize(plan),
       problem.balance ? std::inner_product(balanced.begin(), balanced.end(), balanced.begin(), 0) : 0},
      sign * (problem.objective == Objective::sum ? sum : worst)};
  if (problem.objective == Objective::lexicographic)
    standing.aims.insert(standing.aims.end(), costs.begin(), costs.end());
  standing.aims.insert(standing.aims.end(), {problem.objective == Objective::sum ? 0 : worst, sum});
  return standing;
}

Plan plan_of(unsigned bits, Index tasks) {
  Plan plan;
  for (; bits != 0; bits &= bits - 1)
    plan.push_back({std::countr_zero(bits) / tasks, std::countr_zero(bits) % tasks});
  return plan;
}

std::optional<Standing> best_of(const Problem& problem) {
  std::optional<Standing> best;
  for (unsigned bits = 0; bits < 1U << problem.table.agents() * problem.table.tasks(); ++bits) {
    const auto standing = standing_of(problem, plan_of(bits, problem.table.tasks()));
    if (standing && (!best || standing->aims < best->aims)) best = standing;
  }
  return best;
}

PairTable random_table(Random& random, Index agents, Index tasks, bool may_be_huge) {
  const Index range = random.pick(std::array{1, 3, 8, 200});
  const std::int64_t offset =
      may_be_huge && random.chance(0.15) ? std::int64_t{1} << 55 : -random.below(range);
  const double missing = random.pick(std::array{0.0, 0.1, 0.3});
  std::vector<PairEntry<std::int64_t>> wholes;
  std::vector<double> reals(static_cast<std::size_t>(agents) * tasks, kInfinity);
  for (Index cell = 0; cell < agents * tasks; ++cell) {
    if (random.chance(missing)) continue;
    wholes.push_back({cell / tasks, cell % tasks, offset + random.below(range)});
    reals[cell] = static_cast<double>(wholes.back().value) / 4;
  }
  return offset > 0 || random.chance(0.5) ? PairTable::list(agents, tasks, wholes)
                                          : PairTable::matrix(agents, tasks, reals);
}

Problem random_problem(Random& random, bool has_openings) {
  const Index agents = has_openings ? 3 + random.below(2) : 1 + random.below(4);
  const Index tasks = has_openings ? 2 + random.below(2) : 1 + random.below(std::min(5, 12 / agents));
  const bool may_stay_out = random.chance(0.2);
  Problem problem{random_table(random, agents, tasks, !has_openings && !may_stay_out),
                  random.chance(0.5) ? Sense::minimize : Sense::maximize};
  const auto counts = [&](double chance, Index members, const std::vector<Index>& choices) {
    std::vector<Index> drawn(random.chance(chance) ? members : 0);
    for (Index& count : drawn) count = random.pick(choices);
    return drawn;
  };
  problem.capacities = counts(has_openings ? 0.3 : 0.6, agents, {0, 1, 1, 2, 2, 3, 3, 9});
  problem.needs = has_openings ? counts(1, tasks, {2, 3, 4, 4}) : counts(0.6, tasks, {0, 1, 1, 1, 2, 2, 3});
  problem.agent_minimums = counts(0.25, agents, {0, 0, 0, 1, 1, 2});
  problem.task_minimums = counts(0.25, tasks, {0, 0, 0, 1, 1, 2});
  problem.minimums_if_used = counts(has_openings ? 1 : 0, tasks, {0, 2, 2, 2, 3});
  const std::array<std::string, 4> names{"", "a", "a", "b"};
  for (const Index group : counts(0.25, agents, {0, 1, 2, 3}))
    problem.agent_groups.push_back(names.at(group));
  for (const Index group : counts(0.4, tasks, {0, 1, 2, 3})) problem.task_groups.push_back(names.at(group));
  for (const auto* groups : {&problem.agent_groups, &problem.task_groups}) {
    for (const std::string& group : *groups) {
      if (!group.empty() && random.chance(0.4)) problem.group_limits[group] = random.below(5);
    }
  }
  if (!problem.task_groups.empty() && random.chance(0.6)) problem.per_group = 1 + random.below(2);
  if (random.chance(0.1)) problem.cost_limit = problem.table.value(random.below(agents), random.below(tasks));
  if (random.chance(0.2)) problem.pins = {{random.below(agents), random.below(tasks)}};
  if (may_stay_out) {
    const bool is_one_to_one = problem.capacities.empty() && problem.needs.empty();
    problem.unmatched_cost = (random.below(random.chance(0.5) ? 8 : 200) - (is_one_to_one ? 4 : 0)) / 4.0;
    return problem;
  }
  problem.objective =
      random.pick(std::array{Objective::sum, Objective::bottleneck, Objective::lexicographic});
  problem.balance = random.chance(0.4);
  problem.partial = random.chance(0.35);
  return problem;
}

void expect_best(const Problem& problem, const match::Result& result, const std::optional<Standing>& best) {
  expect_no_dropped_bound(result.summary);
  ASSERT_EQ(result.summary.status, best ? Status::optimal : Status::infeasible);
  if (!best) {
    EXPECT_NE(result.summary.reason, "");
    return;
  }
  EXPECT_EQ(standing_of(problem, result.plan).value().aims, best->aims);
  EXPECT_EQ(quarters(result.summary.objective.value()), best->objective);
  EXPECT_EQ(result.summary.bound, result.summary.objective);
  EXPECT_TRUE(match::evaluate(problem, result.plan).valid());
}

void check(std::uint64_t seed, bool has_openings) {
  SCOPED_TRACE(seed);
  Random random(seed);
  const Problem problem = random_problem(random, has_openings);
  const Index tasks = problem.table.tasks();
  const auto best = best_of(problem);
  const match::Result result = match::solve(problem, {.seed = seed}, {}, {.lottery = random.chance(0.3)});
  expect_best(problem, result, best);
  const bool counts_size =
      std::ranges::none_of(problem.minimums_if_used, [](Index least) { return least > 1; });
  for (int trial = 0; trial < 40; ++trial) {
    const Plan plan =
        plan_of(random.bits() & random.bits() & ((1U << problem.table.agents() * tasks) - 1), tasks);
    const auto standing = standing_of(problem, plan);
    const Evaluation evaluation = match::evaluate(problem, plan);
    ASSERT_EQ(evaluation.valid(), standing && (!counts_size || standing->aims[0] == best.value().aims[0]));
    if (!evaluation.valid()) continue;
    EXPECT_EQ(quarters(evaluation.objective.value()), standing.value().objective);
    if (trial % 8 == 0) expect_best(problem, match::solve(problem, {}, plan), best);
  }
  if (!best) return;
  const Pair pair{random.below(problem.table.agents()), random.below(tasks)};
  Problem forced = problem;
  if (std::ranges::count(forced.pins, pair) == 0) forced.pins.push_back(pair);
  std::ranges::sort(forced.pins);
  const auto other = best_of(forced);
  const match::WhyNot answer = match::why_not(problem, result, pair);
  expect_best(forced, answer.result, other);
  ASSERT_EQ(answer.loss.has_value(),
            other && other->aims[0] == best->aims[0] && other->aims[1] == best->aims[1]);
  if (answer.loss) {
    EXPECT_EQ(quarters(*answer.loss), std::abs(other.value().objective - best->objective));
  }
}

TEST(SoakMatch, RulesThatAreFlows) {
  for (const std::uint64_t seed : soak_seeds(150)) ASSERT_NO_FATAL_FAILURE(check(seed, false));
}

TEST(SoakMatch, MinimumsIfUsed) {
  for (const std::uint64_t seed : soak_seeds(30)) ASSERT_NO_FATAL_FAILURE(check(seed, true));
}

/// As it stands, in several orders, and with each pair pinned.
void expect_best_in_every_way(Problem problem) {
  expect_best(problem, match::solve(problem), best_of(problem));
  for (const std::uint64_t seed : {1, 2, 3, 4, 5303})
    expect_best(problem, match::solve(problem, {.seed = seed}, {}, {.lottery = true}), best_of(problem));
  for (Index cell = 0; cell < problem.table.agents() * problem.table.tasks(); ++cell) {
    problem.pins = {{cell / problem.table.tasks(), cell % problem.table.tasks()}};
    expect_best(problem, match::solve(problem), best_of(problem));
  }
}

TEST(MatchProof, ABottleneckNeedsNoFewestWorstPairs) {
  const std::vector<PairEntry<std::int64_t>> pairs{{0, 0, 1}, {0, 1, 1}, {1, 0, -5}, {1, 1, -1},
                                                   {1, 2, 0}, {2, 1, 1}, {2, 2, -1}};
  expect_best_in_every_way({.table = PairTable::list(3, 3, pairs),
                            .objective = Objective::bottleneck,
                            .needs = {4, 3, 2},
                            .agent_minimums = {1, 0, 0},
                            .minimums_if_used = {2, 0, 2},
                            .agent_groups = {"a", "a", "b"},
                            .balance = true});
}

TEST(MatchProof, SurvivesABoundOneStepShort) {
  const std::vector<double> cells{kInfinity, 0.5, 0, 0.5, kInfinity, 0.25, 0, 0.5, kInfinity};
  expect_best_in_every_way({.table = PairTable::matrix(3, 3, cells),
                            .objective = Objective::bottleneck,
                            .needs = {4, 3, 4},
                            .partial = true,
                            .minimums_if_used = {2, 2, 2},
                            .task_groups = {"", "", "a"},
                            .per_group = 2,
                            .balance = true});
}

/// With limits on groups, a path to a larger plan may have to move pairs within a group.
TEST(SoakMatch, EveryPlanIsJudgedLargestOrNot) {
  for (const std::uint64_t seed : soak_seeds(60)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem problem = random_problem(random, false);
    while (problem.unmatched_cost || (problem.group_limits.empty() && !problem.per_group))
      problem = random_problem(random, false);
    problem.partial = true;
    const auto best = best_of(problem);
    for (unsigned bits = 0; best && bits < 1U << problem.table.agents() * problem.table.tasks(); ++bits) {
      const Plan plan = plan_of(bits, problem.table.tasks());
      if (const auto standing = standing_of(problem, plan)) {
        ASSERT_EQ(match::evaluate(problem, plan).valid(), standing->aims[0] == best->aims[0]) << bits;
      }
    }
  }
}

/// HiGHS has tolerances, so on such values a proof may fail, but none may be false.
TEST(SoakMatch, MinimumsIfUsedOnValuesOfAnyScale) {
  for (const std::uint64_t seed : soak_seeds(20)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const ExactTable drawn = draw_exact_table(random, 5, 3);
    const Problem problem{
        .table = drawn.table, .sense = drawn.sense, .needs = {4, 4, 4}, .minimums_if_used = {2, 3, 2}};
    const auto cost_of = [&](const Plan& plan) {
      return std::accumulate(plan.begin(), plan.end(), Int128{0},
                             [&](Int128 sum, Pair pair) { return sum + *drawn.cost(pair); });
    };
    std::optional<Int128> best;
    for (Index code = 0; code < 3 * 3 * 3 * 3 * 3; ++code) {
      Plan plan;
      for (Index agent = 0, rest = code; agent < 5; ++agent, rest /= 3) plan.push_back({agent, rest % 3});
      if (match::evaluate(problem, plan).valid())
        best = std::min(best.value_or(cost_of(plan)), cost_of(plan));
    }
    const match::Result result = match::solve(problem);
    ASSERT_EQ(result.summary.objective.has_value(), best.has_value());
    if (!best) continue;
    expect_no_dropped_bound(result.summary);
    EXPECT_TRUE(drawn.respects(*best, result.summary.bound.value()));
    if (result.summary.status == Status::optimal) {
      EXPECT_LE(relative_gap(static_cast<double>(cost_of(result.plan)), static_cast<double>(*best)),
                kProofGap);
    }
  }
}

/// Too large to list, so the solver without rules is the judge: a minimum that its plan meets changes
/// nothing.
TEST(SoakMatch, ARuleThatIsMetChangesNothing) {
  for (const std::uint64_t seed : soak_seeds(10)) {
    Random random(seed);
    const Index agents = 20 + random.below(60);
    const Index tasks = 5 + random.below(60);
    std::vector<double> values(static_cast<std::size_t>(agents) * tasks);
    const int spread = random.pick(std::array{0, 30, 500});
    for (double& value : values)
      value = seed % 3 == 0 ? random.below(4)
                            : std::ldexp(random.uniform(), random.below(spread + 1) - spread / 2);
    Problem problem{.table = PairTable::matrix(agents, tasks, values),
                    .objective = random.chance(0.5) ? Objective::sum : Objective::bottleneck,
                    .capacities = std::vector<Index>(agents, 1 + random.below(3)),
                    .needs = std::vector<Index>(tasks, 1 + random.below(5))};
    const match::Result plain = match::solve(problem);
    problem.agent_minimums.resize(agents);
    for (const Pair& pair : plain.plan) problem.agent_minimums[pair.agent] = 1;
    const match::Result ruled = match::solve(problem);
    expect_no_dropped_bound(plain.summary);
    expect_no_dropped_bound(ruled.summary);
    ASSERT_EQ(ruled.summary.objective, plain.summary.objective) << seed;
    problem.objective = Objective::sum;
    ASSERT_EQ(match::evaluate(problem, ruled.plan).objective, match::evaluate(problem, plain.plan).objective)
        << seed;
  }
}

/// With each cost a power of 64, the least sum is the lexicographic best.
TEST(SoakMatch, LexicographicIsTheSumOfSteepPowers) {
  for (const std::uint64_t seed : soak_seeds(10)) {
    Random random(seed);
    const Index size = 10 + random.below(50);
    const Index levels = random.pick(std::array{5, 40, 300});
    std::vector<double> values(static_cast<std::size_t>(size) * size);
    for (double& value : values) value = std::ldexp(1, 6 * random.below(levels) - 900);
    Problem problem{PairTable::matrix(size, size, values)};
    const auto sorted_values = [&] {
      std::vector<double> found;
      const match::Result result = match::solve(problem);
      expect_no_dropped_bound(result.summary);
      for (const auto& [agent, task] : result.plan) found.push_back(values[agent * size + task]);
      std::ranges::sort(found);
      return found;
    };
    const std::vector<double> by_sum = sorted_values();
    problem.objective = Objective::lexicographic;
    problem.balance = seed % 2 == 0;
    ASSERT_EQ(sorted_values(), by_sum) << seed;
  }
}

}  // namespace
}  // namespace allotter::soak::of_rules
