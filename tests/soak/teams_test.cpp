#include "allotter/teams.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "soak/exact_table.hpp"
#include "support/soak.hpp"
#include "teams/exact/exact.hpp"

namespace allotter::soak::of_teams {
namespace {

using teams::Plan;
using teams::Problem;

/// Every valid plan, in order of task and agent, with the cost of its worst team.
class AllTeams {
 public:
  AllTeams(const Problem& problem, const ExactTable& drawn, Index size)
      : problem_(problem), drawn_(drawn), size_(size) {
    extend(0, 0, std::nullopt);
    for (const auto& [plan, cost] : plans) best = std::min(best.value_or(cost), cost);
  }

  std::vector<std::pair<Plan, Int128>> plans;
  std::optional<Int128> best;

 private:
  void extend(Index first, Int128 total, std::optional<Int128> worst) {
    const auto task = static_cast<Index>(plan_.size()) / size_;
    if (task == problem_.table.tasks()) {
      if (std::ranges::all_of(problem_.pins, [&](Pair pin) { return std::ranges::count(plan_, pin) > 0; }))
        plans.emplace_back(plan_, worst.value_or(0));
      return;
    }
    for (Index agent = first; agent < problem_.table.agents(); ++agent) {
      const auto clashes = [&](Pair other) {
        return other.agent == agent || (other.task == task && problem_.size == 0 &&
                                        problem_.groups[other.agent] == problem_.groups[agent]);
      };
      const auto cost = drawn_.cost({agent, task});
      if (!cost || std::ranges::any_of(plan_, clashes)) continue;
      plan_.push_back({agent, task});
      if (plan_.size() % size_ == 0) {
        extend(0, 0, std::max(worst, std::optional(total + *cost)));
      } else {
        extend(agent + 1, total + *cost, worst);
      }
      plan_.pop_back();
    }
  }

  const Problem& problem_;
  const ExactTable& drawn_;
  Index size_;
  Plan plan_;
};

struct Case {
  const Problem& problem;
  const ExactTable& drawn;
  const AllTeams& all;

  [[nodiscard]] std::optional<Int128> cost_of(const Plan& plan) const {
    const auto found = std::ranges::find(all.plans, plan, &std::pair<Plan, Int128>::first);
    return found == all.plans.end() ? std::nullopt : std::optional(found->second);
  }

  void judge(const Summary& summary, const Plan& plan) const {
    expect_no_dropped_bound(summary);
    const auto cost = cost_of(plan);
    ASSERT_TRUE(cost);
    ASSERT_TRUE(summary.objective == drawn.value_of(*cost));
    ASSERT_TRUE(drawn.respects(*all.best, summary.bound.value()))
        << summary.bound->to_string() << " bounds " << drawn.value_of(*all.best).to_string();
    if (summary.status != Status::optimal) return;
    ASSERT_LE(static_cast<double>(*cost - *all.best), 1.001e-6 * std::abs(static_cast<double>(*all.best)));
  }

  void solve(const Options& options, const Plan& start) const {
    SCOPED_TRACE(options.method);
    const teams::Result result = teams::solve(problem, options, start);
    ASSERT_EQ(result.summary.status == Status::infeasible, !all.best) << result.summary.reason;
    if (!all.best) return;
    ASSERT_NO_FATAL_FAILURE(judge(result.summary, result.plan));
    if (const auto given = cost_of(start)) {
      ASSERT_LE(static_cast<double>(*cost_of(result.plan)), static_cast<double>(*given));
    }
  }

  enum class Step { pools, weights, proof };

  /// One step alone. With a poor incumbent, a bound that is too high has nothing to hide behind.
  void bound_from(const Plan& poor, Step step, std::uint64_t work) const {
    SCOPED_TRACE("step " + std::to_string(static_cast<int>(step)));
    const Options options{.work_limit = work, .threads = 1};
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    teams::Model model(problem);
    ASSERT_TRUE(model.rank_candidates(run));
    teams::Incumbent incumbent(run, {problem.sense}, {});
    teams::consider(incumbent, problem, poor);
    if (step == Step::pools) bottleneck_bound(model, incumbent, run);
    if (step == Step::weights) lagrangian_bound(model, incumbent, pace, pace.end());
    if (step == Step::proof) solve_by_mip(model, incumbent.cost(), incumbent, pace, pace.end());
    expect_no_dropped_bound(incumbent.summary());
    if (incumbent.summary().bound) judge(incumbent.summary(), *incumbent.plan());
    if (step == Step::proof && work >= kAmpleWork && drawn.is_tame && *all.best != 0) {
      ASSERT_TRUE(incumbent.is_solved());
    }
  }

  static constexpr std::uint64_t kAmpleWork = 10'000'000;
};

void try_seed(std::uint64_t seed) {
  Random random(seed);
  const Index size = random.pick(std::array{1, 2, 2, 2, 3, 3, 4});
  const Index tasks = random.chance(0.01) ? 0 : 1 + random.below(std::array{4, 3, 3, 2}[size - 1]);
  const Index agents =
      std::max(tasks * size + random.below(tasks * size < 8 ? 3 : 1) - random.below(40) / 39, size);
  const ExactTable drawn = draw_exact_table(random, agents, tasks);
  Problem problem{drawn.table, drawn.sense};
  if (random.chance(0.5)) problem.size = size;
  for (Index agent = 0; agent < agents && problem.size == 0; ++agent)
    problem.groups.push_back(std::to_string(agent % size));
  random.shuffle(problem.groups);
  while (tasks > 0 && random.chance(0.25))
    problem.pins.push_back({random.below(agents), random.below(tasks)});
  const AllTeams all(problem, drawn, size);
  const Case one{problem, drawn, all};
  Plan start;
  if (all.best && random.chance(0.4)) start = random.pick(all.plans).first;
  if (random.chance(0.3)) start.resize(start.size() / 2);

  if (problem.size == 0) one.solve({.method = "dsa", .threads = 1}, start);
  one.solve({.work_limit = random.below(random.chance(0.1) ? 30'000 : 1000),
             .gap = random.chance(0.2) ? 0.1 : 0,
             .seed = random.bits(),
             .threads = random.chance(0.1) ? 2 : 1},
            start);
  if (drawn.is_tame && random.chance(0.05)) one.solve({.seed = random.bits(), .threads = 1}, start);
  if (!all.best || tasks == 0) return;

  // The steps take each pin once.
  std::ranges::sort(problem.pins);
  problem.pins.erase(std::ranges::unique(problem.pins).begin(), problem.pins.end());
  const auto but_best = [&](const auto& plan) { return std::pair(plan.second == *all.best, plan.second); };
  const Plan& runner_up = std::ranges::min_element(all.plans, {}, but_best)->first;
  const Plan& any = random.pick(all.plans).first;
  one.bound_from(any, Case::Step::pools, Case::kAmpleWork);
  for (const Plan* poor : {&any, &runner_up})
    one.bound_from(*poor, Case::Step::weights, 1 + random.below(1500));
  if (random.chance(0.4)) {
    one.bound_from(random.chance(0.5) ? any : runner_up, Case::Step::proof,
                   random.chance(0.8) ? Case::kAmpleWork : 1 + random.below(300));
  }
}

/// Nine agents in three teams, with costs in units of 2^exponent. The MIP must prove the optimum from
/// `start`.
void expect_proof(std::vector<double> costs, int exponent, const Plan& start, double optimum) {
  for (double& cost : costs) cost = std::ldexp(cost, exponent);
  const Problem problem{.table = PairTable::matrix(9, 3, std::move(costs)), .size = 3};
  const Options options{.work_limit = Case::kAmpleWork, .threads = 1};
  allotter::Run run(options, {"auto"});
  Pace pace(run);
  teams::Model model(problem);
  ASSERT_TRUE(model.rank_candidates(run));
  teams::Incumbent incumbent(run, {}, {});
  solve_by_mip(model, teams::consider(incumbent, problem, start), incumbent, pace, pace.end());
  EXPECT_EQ(incumbent.summary().status, Status::optimal);
  EXPECT_EQ(incumbent.cost(), std::ldexp(optimum, exponent));
}

// A task has barely more candidates than seats, so even its dearest team holds a member under the margin.
TEST(TeamsProof, KeepsATeamThatNeedsAVeryCheapMember) {
  constexpr double kNo = kInfinity;
  expect_proof(
      {kNo, 0, 4, -3, kNo, 0, -4, -3, kNo, -4, kNo, 1, 0, kNo, 4, -4, -2, 0, -2, 4, 3, -3, -1, 4, -1, 3, -4},
      0, {{1, 0}, {4, 0}, {6, 0}, {0, 1}, {2, 1}, {7, 1}, {3, 2}, {5, 2}, {8, 2}}, -4);
}

// After presolve, HiGHS 1.15.1 offers a solution that puts one agent in two teams.
TEST(TeamsProof, SurvivesAFalseSolution) {
  expect_proof({255, 758, 229, 683, 366, 395, 672, 877, 760, 709, 422, 591, 524, 187,
                379, 871, 726, 419, 590, 954, 604, 17,  303, 133, 362, 52,  41},
               0, {{0, 0}, {2, 0}, {7, 0}, {1, 1}, {3, 1}, {4, 1}, {5, 2}, {6, 2}, {8, 2}}, 1064);
}

TEST(TeamsProof, SurvivesAnErrorAfterPresolve) {
  expect_proof(
      {-2, -4, 4, -1, -4, -2, -2, -1, 0, 2, -2, -4, 1, 1, 4, -4, -1, 4, 2, -1, -3, 4, -3, 4, -2, 0, -2}, 200,
      {{0, 0}, {4, 0}, {5, 0}, {1, 1}, {2, 1}, {7, 1}, {3, 2}, {6, 2}, {8, 2}}, -6);
}

TEST(SoakTeams, SplitsRatingsAsBruteForceDoes) {
  for (const std::uint64_t seed : soak_seeds(10)) {
    Random random(seed);
    const Index count = 2 + random.below(2);
    const Index size = 1 + random.below(count == 2 ? 4 : 2);
    std::vector<std::int64_t> ratings(count * size + random.below(2));
    const Index range = random.pick(std::array{3, 30, 3000});
    for (std::int64_t& rating : ratings) rating = random.below(range) - range / 3;
    teams::Problem problem{PairTable::view(ratings.data(), static_cast<Index>(ratings.size()), count, 1, 0),
                           Sense::maximize};
    problem.size = size;
    if (random.chance(0.3)) problem.pins = {{0, 0}};
    std::vector<Index> seats(ratings.size());
    for (Index seat = 0; seat < std::ssize(seats); ++seat) seats[seat] = seat / size;
    std::int64_t best = std::numeric_limits<std::int64_t>::min();
    do {
      std::vector<std::int64_t> totals(count + 1);
      for (std::size_t agent = 0; agent < seats.size(); ++agent) totals[seats[agent]] += ratings[agent];
      if (problem.pins.empty() || seats[0] == 0)
        best = std::max(best, *std::min_element(totals.begin(), totals.end() - 1));
    } while (std::ranges::next_permutation(seats).found);
    const Summary summary = teams::solve(problem, {.seed = seed, .threads = 1}).summary;
    expect_no_dropped_bound(summary);
    ASSERT_EQ(summary.status, Status::optimal) << seed;
    ASSERT_EQ(summary.objective, Number(best)) << seed;
  }
}

TEST(SoakTeams, AgreesWithBruteForce) {
  for (const std::uint64_t seed : soak_seeds(60)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(try_seed(seed));
    if (HasFailure()) return;
  }
}

}  // namespace
}  // namespace allotter::soak::of_teams
