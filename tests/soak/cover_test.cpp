// `cover` against a brute force that shares no code with it, not even the scoring.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "cover/columns/column_generation.hpp"
#include "support/soak.hpp"

namespace allotter::cover::soak {
namespace {

constexpr double kForbidden = kInfinity;

/// A problem, and the same as plain tables of chances by scenario.
struct Case {
  Problem problem;
  Index agents;
  Index tasks;
  std::vector<std::vector<double>> chances = {};
  std::vector<double> likelihoods = {};

  [[nodiscard]] bool allows(Index agent, Index task) const {
    return chances[0][agent * tasks + task] != kForbidden;
  }

  [[nodiscard]] double shortfall(const Plan& plan) const {
    std::vector<std::pair<double, double>> outcomes;
    const double total = std::reduce(likelihoods.begin(), likelihoods.end());
    for (std::size_t at = 0; at < chances.size(); ++at) {
      std::vector<double> left = problem.values;
      for (const auto& [agent, task] : plan) left[task] *= 1 - chances[at][agent * tasks + task];
      outcomes.emplace_back(std::reduce(left.begin(), left.end()), likelihoods[at] / total);
    }
    std::ranges::sort(outcomes, std::greater());
    double sum = 0;
    double share_left = problem.cvar;
    for (const auto& [loss, likelihood] : outcomes) {
      const double share = problem.cvar == 1 ? likelihood : std::min(likelihood, share_left);
      sum += share * loss;
      share_left -= share;
    }
    return sum / problem.cvar;
  }

  [[nodiscard]] bool is_valid(const Plan& plan) const {
    const auto is_kept = [&](Pair pin) {
      return std::ranges::count(plan, pin) >= std::ranges::count(problem.pins, pin);
    };
    const auto is_allowed = [&](Pair pair) {
      return allows(pair.agent, pair.task) &&
             std::ranges::count(plan, pair.agent, &Pair::agent) <= problem.counts[pair.agent];
    };
    return std::ranges::all_of(problem.pins, is_kept) && std::ranges::all_of(plan, is_allowed);
  }

  /// The valid plans that send every copy that can be sent, with their shortfalls. The best is first.
  [[nodiscard]] std::vector<std::pair<double, Plan>> ranked_plans() const {
    std::vector<std::pair<double, Plan>> plans;
    Plan plan;
    const std::function<void(Index, Index, Index)> send = [&](Index agent, Index copy, Index first) {
      if (agent == agents) {
        if (is_valid(plan)) plans.emplace_back(shortfall(plan), plan);
        return;
      }
      bool is_sent = false;
      for (Index task = first; task < tasks && copy < problem.counts[agent]; ++task) {
        if (!allows(agent, task)) continue;
        is_sent = true;
        plan.push_back({agent, task});
        send(agent, copy + 1, task);
        plan.pop_back();
      }
      if (!is_sent) send(agent + 1, 0, 0);
    };
    send(0, 0, 0);
    std::ranges::sort(plans);
    return plans;
  }
};

/// Given the factor z, a chance lies on average at Phi(z * sqrt(r / (2 - r))) of its range.
void integrate_ranges(Case& drawn, const std::vector<double>& low, const std::vector<double>& high,
                      double r) {
  for (int step = r == 0 ? 0 : -24; step <= (r == 0 ? 0 : 24); ++step) {
    const double z = step / 3.0;
    const double position = std::erfc(-z * std::sqrt(r / (2 - r)) / std::numbers::sqrt2) / 2;
    auto& table = drawn.chances.emplace_back(low);
    for (std::size_t cell = 0; cell < low.size(); ++cell)
      table[cell] += low[cell] == kForbidden ? 0 : (high[cell] - low[cell]) * position;
    drawn.likelihoods.push_back(std::exp(-z * z / 2));
  }
}

Case draw_case(Random& random) {
  const Index agents = 1 + random.below(5);
  const Index tasks = 1 + random.below(agents > 3 ? 3 : 4);
  const double sure = random.pick(std::vector{0.0, 0.1, 0.4, 0.7});
  const double nearly_sure = random.chance(0.2) ? 0.3 : 0;
  const bool has_ties = random.chance(0.4);
  std::vector<bool> is_forbidden;
  is_forbidden.reserve(agents * tasks);
  for (Index cell = 0; cell < agents * tasks; ++cell) is_forbidden.push_back(random.chance(0.1));
  const auto draw_chances = [&] {
    std::vector<double> cells;
    for (const bool barred : is_forbidden) {
      double chance = has_ties ? 0.1 * (1 + random.below(9)) : random.uniform();
      if (random.chance(nearly_sure)) chance = std::abs(random.below(2) - std::pow(10, -3 - random.below(7)));
      if (random.chance(sure)) chance = random.chance(0.7) ? 1 : 0;
      cells.push_back(barred ? kForbidden : chance);
    }
    return cells;
  };
  const auto table_of = [&](const std::vector<double>& cells) {
    return PairTable::matrix(agents, tasks, cells);
  };
  const std::vector<double> first = draw_chances();
  Case drawn{{table_of(first)}, agents, tasks};
  if (const double kind = random.uniform(); kind < 0.2) {
    drawn.chances = {first};
    drawn.likelihoods = {1};
  } else if (kind < 0.3) {
    std::vector<double> high = draw_chances();
    std::ranges::transform(high, first, high.begin(), [](double a, double b) { return std::max(a, b); });
    const double correlation = random.pick(std::vector{0.0, 0.0, 0.5, 1.0});
    drawn.problem.chances = Ranges{table_of(first), table_of(high), correlation};
    integrate_ranges(drawn, first, high, correlation);
  } else {
    Scenarios scenarios{{table_of(first)}, {1}};
    drawn.chances = {first};
    for (Index more = 1 + random.below(4); more > 0; --more) {
      scenarios.tables.push_back(table_of(drawn.chances.emplace_back(draw_chances())));
      scenarios.weights.push_back(random.pick(std::vector{0.0, 1e-6, 1.0, 1.0, 1.0, 3.0}));
    }
    drawn.likelihoods = scenarios.weights;
    drawn.problem.chances = scenarios;
    drawn.problem.cvar = random.pick(std::vector{0.01, 0.1, 0.37, 0.8, 1.0});
  }
  const double scale = random.pick(std::vector{1e-8, 1.0, 1e8});
  const double outlier = random.pick(std::vector{1.0, 1.0, 1e4, 1e9, 1e15});
  for (Index task = 0; task < tasks; ++task)
    drawn.problem.values.push_back(scale * random.below(10) * (random.chance(0.3) ? outlier : 1));
  for (Index agent = 0; agent < agents; ++agent)
    drawn.problem.counts.push_back(agent < 2 ? random.below(4) : 1);
  while (random.chance(0.2)) drawn.problem.pins.push_back({random.below(agents), random.below(tasks)});
  return drawn;
}

TEST(SoakCover, EveryClaimAgreesWithBruteForce) {
  std::uint64_t cases = 0;
  std::uint64_t proofs = 0;
  for (const auto seed : soak_seeds(200)) {
    SCOPED_TRACE(seed);
    ++cases;
    Random random(seed);
    const Case drawn = draw_case(random);
    const auto plans = drawn.ranked_plans();
    Options options{.method = random.pick(
                        std::vector{"auto", "auto", "auto", "auto", "greedy", "ce", "hybrid-ce", "saa"})};
    options.work_limit = random.chance(0.2) ? random.below(5000) : 100'000;
    options.threads = random.chance(0.1) ? 2 : 1;
    options.seed = random.bits();
    const Settings settings{{.draws = 10, .greedy_plans = 4, .rounds = 3},
                            {.samples = 3, .evaluation = 10, .replications = 2}};
    const Plan start = !plans.empty() && random.chance(0.3) ? random.pick(plans).second : Plan();
    const Result result = solve(drawn.problem, options, settings, start);
    ASSERT_EQ(result.summary.status == Status::infeasible, plans.empty());
    if (plans.empty()) continue;
    expect_no_dropped_bound(result.summary);

    const double best = plans[0].first;
    // 1 - chance is rounded, and a mean of ranges more than once.
    const double rounding =
        1e-9 * best +
        (std::holds_alternative<Ranges>(drawn.problem.chances) ? 1e-15 * total_value(drawn.problem) : 0);
    ASSERT_TRUE(drawn.is_valid(result.plan));
    const double shortfall = drawn.shortfall(result.plan);
    EXPECT_NEAR(result.shortfall, shortfall, 1e-9 * shortfall + rounding);
    EXPECT_LE(result.shortfall_bound.value_or(0), best + rounding);
    EXPECT_TRUE(result.summary.status != Status::optimal || shortfall <= best * (1 + 2e-6) + rounding);
    EXPECT_TRUE(start.empty() || shortfall <= drawn.shortfall(start) * (1 + 2e-6) + rounding);

    // A plan that is nearly best leaves the least room, so the most is pruned.
    const auto beaten =
        std::ranges::find_if(plans, [&](const auto& plan) { return plan.first > best * (1 + 1e-5); });
    const Plan& poor =
        beaten != plans.end() && random.chance(0.7) ? beaten->second : random.pick(plans).second;
    const Options proving{.work_limit = 100'000, .threads = 1};
    allotter::Run run(proving, {"auto"});
    Pace pace(run);
    const Model model = Model::exact(drawn.problem);
    Incumbent incumbent(run, {}, {});
    decompose(model, model.teams_of(poor), incumbent, 1, Random(0), pace, false);
    expect_no_dropped_bound(incumbent.summary());
    EXPECT_LE(incumbent.bound(), best + rounding);
    proofs += static_cast<std::uint64_t>(incumbent.is_solved());
  }
  EXPECT_GT(proofs, cases * 3 / 4);
}

}  // namespace
}  // namespace allotter::cover::soak
