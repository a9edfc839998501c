#include <gtest/gtest.h>

#include <numeric>

#include "allotter/match.hpp"
#include "cover/cases.hpp"
#include "cover/columns/column_generation.hpp"
#include "cover/columns/lagrangian.hpp"
#include "cover/paper/greedy.hpp"
#include "support/every_target.hpp"

namespace allotter::cover::checks {
namespace {

constexpr std::array kKinds{Kind::known, Kind::scenarios, Kind::cvar, Kind::ranges};

TEST(CoverOptimum, SolveAndDecompositionAgreeWithBruteForce) {
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(kKinds.at(seed % 4), random);
    const double best = brute_force(problem);
    const Result result = solve(problem, {.threads = 1});
    ASSERT_EQ(result.summary.status, Status::optimal);
    EXPECT_NEAR(result.shortfall, best, 1e-6 * best);
    EXPECT_TRUE(evaluate(problem, result.plan).valid());

    const Options options;
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Model model = Model::exact(problem);
    Incumbent incumbent(run, {}, {});
    decompose(model, Teams(model.tasks()), incumbent, 2, random, pace);
    ASSERT_TRUE(incumbent.is_solved());
    EXPECT_NEAR(incumbent.cost(), best, 1e-6 * best);
  }
}

class CoverPricing : public EveryTarget {};

/// The value of every team for a task.
std::vector<double> all_values(const Model& model, Index task, const Prices& prices) {
  std::vector<Team> teams(1);
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const std::size_t known = model.link(agent, task) ? teams.size() : 0;
    for (std::size_t at = 0; at < known * model.count(agent); ++at) {
      Team larger = teams[at];
      larger.push_back(agent);
      teams.push_back(std::move(larger));
    }
  }
  std::vector<double> values;
  std::vector<double> left(model.scenarios());
  for (const Team& team : teams) {
    model.leftover(task, team, left.data());
    double& value =
        values.emplace_back(std::inner_product(left.begin(), left.end(), prices.weights.begin(), 0.0));
    for (const Index agent : team) value += prices.agents[agent];
  }
  return values;
}

TEST_P(CoverPricing, AnyPricesGiveTheBestTeamsAndAValidBound) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool is_wide = seed % 5 == 0;
    const Problem problem = is_wide ? Problem{table_of(11, 2, [&](auto) { return random.uniform(); })}
                                    : tiny_problem(kKinds.at(seed % 4), random);
    const Options options;
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Model model = Model::exact(problem);
    const Teams teams = greedy_completion(model, Teams(model.tasks()));
    Prices prices = first_prices(model, teams);
    for (double& price : prices.agents) price *= std::exp(random.normal());
    Relaxation relaxation(model, 1, run);
    relaxation.build_surrogates(teams, prices.weights, pace);
    const double rounding = 1e-11 * total_value(problem);
    const double best = is_wide ? model.shortfall(teams) : brute_force(problem);
    EXPECT_LE(relaxation.price(prices, {}, pace), best + rounding);
    EXPECT_LE(relaxation.price(prices, {0.1 * total_value(problem), 3, 1e6}, pace), best + rounding);
    for (Index task = 0; task < model.tasks(); ++task) {
      const std::vector<double> values = all_values(model, task, prices);
      const TeamList& listing = relaxation.priced()[task];
      EXPECT_NEAR(listing.least, std::ranges::min(values), rounding);
      // A team may be left out for holding a member that adds nothing, but only with chances of 0 or 1.
      const auto cheaper =
          std::ranges::count_if(values, [&](double value) { return value < listing.listed_to - rounding; });
      EXPECT_TRUE(!is_wide || cheaper <= std::ssize(listing.teams));
    }
  }
}

ON_EVERY_TARGET(CoverPricing);

TEST(CoverOptimum, ALargeCaseThatIsALinearAssignmentIsProved) {
  constexpr Index kSize = 1100;
  Random random(1);
  const PairTable table = table_of(kSize, kSize, [&](auto) { return random.uniform(0.6, 1); });
  const Result result = solve({table}, {.work_limit = 60'000'000, .threads = 2});
  const double matched = match::solve({table, Sense::maximize}).summary.objective->to_double();
  EXPECT_EQ(result.summary.status, Status::optimal);
  EXPECT_NEAR(result.shortfall, kSize - matched, 1e-6 * result.shortfall);
}

TEST(CoverOptimum, EveryMethodTakesEveryEmptySide) {
  for (const auto& [agents, tasks] : {std::pair(3, 0), {0, 3}, {0, 0}}) {
    const PairTable table = PairTable::matrix<double>(agents, tasks, {});
    for (const Problem& problem :
         {Problem{table}, Problem{Ranges{table, table}}, Problem{Ranges{table, table, 0.5}},
          Problem{Scenarios{{table, table}}}, Problem{.chances = Scenarios{{table, table}}, .cvar = 0.5},
          Problem{.chances = Ranges{table, table, 0.5}, .cvar = 0.5}}) {
      for (const std::string method : {"auto", "saa", "greedy", "ce", "hybrid-ce"}) {
        if (needs_sampling(problem) && method != "auto" && method != "saa") continue;
        SCOPED_TRACE(method);
        const Result result = solve(problem, {.method = method, .threads = 1}, {{.rounds = 2}});
        EXPECT_EQ(result.summary.status,
                  method == "auto" && !needs_sampling(problem) ? Status::optimal : Status::feasible);
        EXPECT_NEAR(result.shortfall, tasks, 1e-9);
        EXPECT_TRUE(result.plan.empty());
      }
    }
  }
}

TEST(CoverOptimum, StoppedEarlyItStillHasAPlanAndAValidGap) {
  Random random(2);
  const Problem problem{table_of(60, 20, [&](auto) { return random.uniform(0.2, 0.8); })};
  const Result best = solve(problem);
  ASSERT_EQ(best.summary.status, Status::optimal);
  for (const char* method : {"auto", "greedy", "ce", "hybrid-ce", "saa"})
    EXPECT_EQ(solve(problem, {.method = method, .time_limit = 0}, {}, best.plan).plan, best.plan) << method;
  for (const std::uint64_t work : {0, 1000, 5000}) {
    const Options options{.work_limit = work, .threads = 2};
    const Result early = solve(problem, options);
    EXPECT_EQ(early.plan.size(), 60);
    EXPECT_LE(*early.shortfall_bound, best.shortfall * (1 + 1e-12));
    EXPECT_EQ(solve(problem, options).plan, early.plan);
    for (const char* method : {"auto", "greedy", "ce", "hybrid-ce", "saa"}) {
      EXPECT_LE(solve(problem, {.method = method, .work_limit = work}, {}, best.plan).shortfall,
                best.shortfall * (1 + 1e-12));
    }
  }
}

}  // namespace
}  // namespace allotter::cover::checks
