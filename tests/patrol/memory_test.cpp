#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "patrol/cases.hpp"
#include "patrol/memory_bound/memory_bound.hpp"
#include "support/every_target.hpp"

namespace allotter::patrol::checks {
namespace {

/// A problem with what the bound's parts need.
struct Bench {
  explicit Bench(Problem given, std::uint64_t work = 10'000'000)
      : problem(std::move(given)),
        options{.work_limit = work, .threads = 1},
        run(options, {"auto"}),
        pace(run),
        model(problem),
        network(model, run) {}

  Problem problem;
  Options options;
  Run run;
  Pace pace;
  Model model;
  Network network;
};

/// Sites along a corridor, where an agent who forgets would shuttle between two of them.
Problem corridor(Index sites, Index agents, Index horizon) {
  Problem problem{{}, std::vector<Agent>(agents, {"a"}), {}, horizon};
  for (Index site = 0; site < sites; ++site) {
    problem.sites.push_back({std::to_string(site), 0.02 + 0.01 * (site * 7 % 5)});
    for (Index to = 0; to < sites; ++to)
      problem.travel.push_back((1 + (site + to) % 2) * std::abs(site - to));
  }
  return problem;
}

Routes routes_of(const Problem& problem, const Plan& plan) {
  Routes routes(problem.agents.size());
  for (const auto& [agent, time, site] : plan) routes[agent].push_back({site, time});
  return routes;
}

double memory_bound_of(Bench& bench, const Result& found, double seconds) {
  Incumbent incumbent(bench.model, bench.run, {});
  MemoryBound bound(bench.model, bench.network, routes_of(bench.problem, found.plan),
                    found.summary.objective->to_double(), Random(1), bench.run);
  bound.tighten(incumbent, seconds, bench.pace);
  return bound.bound();
}

std::vector<Stop> random_route(const Bench& bench, Index moves, Random& random) {
  std::vector<Stop> route{{random.below(bench.model.sites()), 1}};
  while (std::ssize(route) <= moves) {
    const auto [to, steps] = random.pick(bench.network.arcs[route.back().site]);
    route.push_back({to, route.back().time + steps});
  }
  return route;
}

Walks random_walks(const Bench& bench, Random& random) {
  Walks walks(bench.model, bench.network);
  for (int refinement = 0; refinement < 3; ++refinement) {
    for (int cycle = 0; cycle < 40; ++cycle)
      walks.note_cycle(random_route(bench, 2 + random.below(5), random), random.uniform());
    walks.refine(50);
  }
  return walks;
}

TEST(PatrolMemory, RecallsEachKnownWalkAndNeverAFalseAge) {
  int recalled = 0;
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Bench bench(random_problem(random, 3 + random.below(3), 1, 30));
    const Walks walks = random_walks(bench, random);
    const MemoryGraph graph(bench.model, bench.network, walks, bench.run);
    const std::vector<Stop> route = random_route(bench, 200, random);
    const auto is_known = [&](std::size_t first, std::size_t end) {
      Index walk = route[first].site;
      while (++first < end && walk != kNone) walk = walks.child(walk, route[first].site);
      return walk != kNone;
    };
    Index arrival = route[0].site;
    for (std::size_t at = 1; at < route.size(); ++at) {
      const MemoryGraph::SiteStates& place = graph.places[route[at - 1].site];
      const auto near = std::span(graph.near).subspan(place.first_near, place.nears);
      const auto move = std::ranges::find(near, route[at].site, &Network::Arc::to) - near.begin();
      arrival = graph.next[place.first_next + move * MemoryGraph::padded(place.states) +
                           graph.arrival_state[arrival] - place.first_state];
      std::size_t first = 0;
      while (!is_known(first, at)) ++first;
      Index age = 0;
      for (; first < at; ++first)
        age = route[first].site == route[at].site ? route[at].time - route[first].time : age;
      age = bench.model.is_worth_visiting(route[at].site) ? age : 0;
      ASSERT_EQ(graph.arrival_visit[arrival], age * graph.width + route[at].site) << seed;
      recalled += static_cast<int>(age > 1);
    }
  }
  EXPECT_GT(recalled, 200);
}

class PatrolSoftPaths : public EveryTarget {};
ON_EVERY_TARGET(PatrolSoftPaths);

TEST_P(PatrolSoftPaths, HaveTheRightGradientAndTendToTheLongest) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Bench bench(random_problem(random, 5 + 3 * random.below(5), 3, 24));
    if (bench.model.conflict()) continue;
    const MemoryGraph graph(bench.model, bench.network, random_walks(bench, random), bench.run);
    const Rewards rewards(bench.model, bench.run);
    const bool is_steady = seed % 3 == 0;
    ClockPrices prices = is_steady ? ClockPrices::steady(bench.model, rewards, 10)
                                   : ClockPrices::timed(bench.model, rewards, 1 + seed % 4);
    const auto groups = is_steady ? std::vector{unconstrained_group(bench.model, 10)}
                                  : path_groups(bench.model, bench.network, 3);
    std::vector<double> knots = prices.knots_for(rewards.level_prices(30));
    for (double& knot : knots) knot *= random.uniform(0.7, 1.3);
    ASSERT_TRUE(prices.set(knots, bench.run));
    std::vector<double> regrets;
    const double longest =
        exact_bound(bench.model, bench.network, graph, prices, groups, regrets, bench.pace);
    SoftPaths paths(prices);
    paths.set_graph(graph, regrets, kInfinity);
    const auto soft = [&](const std::vector<double>& at, double temperature) {
      prices.set(at, bench.run);
      paths.set_temperature(temperature);
      double sum = prices.total();
      for (const PathGroup& group : groups) {
        sum += paths.solve(group, bench.pace);
        paths.count_usage(group, bench.pace);
      }
      return sum;
    };
    EXPECT_NEAR(soft(knots, 1e-4), longest, 1e-3 * longest);
    EXPECT_GT(soft(knots, 0.1), longest);

    std::vector<double> gradient;
    prices.gradient(knots, paths.usage(), gradient);
    constexpr double kStep = 3e-4;
    std::vector<double> above = knots;
    std::vector<double> below = knots;
    double expected = 0;
    for (std::size_t at = 0; at < knots.size(); ++at) {
      const double move = std::copysign(kStep * knots[at], gradient[at]);
      above[at] += move;
      below[at] -= move;
      expected += 2 * move * gradient[at];
    }
    EXPECT_NEAR(soft(above, 0.1) - soft(below, 0.1), expected, 0.03 * expected);
  }
}

TEST(PatrolMemory, GivesTheSameBoundOnEveryTarget) {
  Random random(2);
  const Problem problem = random_problem(random, 20, 2, 40);
  const Result found = solve(problem, {.method = "greedy-rate"});
  std::set<double> bounds;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    Bench bench(problem);
    bounds.insert(memory_bound_of(bench, found, 0.02));
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(bounds.size(), 1);
  EXPECT_LT(*bounds.begin(), 1.5 * found.summary.objective->to_double());
}

TEST(PatrolMemory, StaysAboveGoodPlansWithEveryOption) {
  for (int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem problem =
        random_problem(random, 6 + random.below(14), 1 + random.below(3), seed % 2 == 0 ? 20 : 160);
    for (Site& site : problem.sites) site.rate /= 10;
    const Result found = solve(problem, {.work_limit = 20'000, .threads = 1});
    if (found.summary.status == Status::infeasible) continue;
    Bench bench(problem);
    const double bound = memory_bound_of(bench, found, 0.03);
    EXPECT_GE(bound, found.summary.objective->to_double());
    EXPECT_LT(bound, 1.25 * found.summary.objective->to_double());
  }
}

TEST(PatrolMemory, ClosesMostOfTheGapInACorridorAndRepeats) {
  const Problem problem = corridor(36, 3, 220);
  const Options options{.work_limit = 500'000, .threads = 2};
  const Result first = solve(problem, options);
  EXPECT_LT(*first.summary.gap, 0.05);
  const Result second = solve(problem, options);
  EXPECT_EQ(second.plan, first.plan);
  EXPECT_EQ(second.summary.gap, first.summary.gap);
}

}  // namespace
}  // namespace allotter::patrol::checks
