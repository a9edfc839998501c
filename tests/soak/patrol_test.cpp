#include "allotter/patrol.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numbers/random.hpp"
#include "patrol/exact/dynamic_program.hpp"
#include "patrol/memory_bound/memory_bound.hpp"
#include "patrol/paper/mip.hpp"
#include "support/soak.hpp"

namespace allotter::soak::of_patrol {
namespace {

using patrol::Plan;
using patrol::Problem;

/// A byte for each site, with a bit for each time.
using Visits = std::uint64_t;

Visits bit_of(Index site, Index time) { return Visits{1} << (8 * site + time); }

Problem draw_problem(Random& random) {
  // Agents, and the most sites and steps.
  constexpr std::array<std::array<Index, 3>, 6> kShapes{
      {{1, 4, 7}, {1, 6, 5}, {2, 4, 4}, {2, 3, 5}, {2, 2, 6}, {3, 3, 3}}};
  const auto [agents, most_sites, most_steps] = random.pick(kShapes);
  const auto up_to = [&](Index most) { return 1 + std::max(random.below(most), random.below(most)); };
  const Index sites = up_to(most_sites);
  Problem problem{{}, {}, {}, random.chance(0.01) ? 0 : up_to(most_steps)};
  const auto drawer = [&](double usual) {
    return [&random, usual, kind = random.below(6)]() -> double {
      if (random.chance(0.12)) return 0;
      if (kind == 0) return random.pick(std::array{1e-9, 1.0, 1e9});
      if (kind == 1) return std::pow(10.0, random.uniform(-9, 9));
      return kind == 2 ? usual : random.uniform(0, 2 * usual);
    };
  };
  const auto rate = drawer(0.5);
  const auto weight = drawer(1);
  const auto unwatched = drawer(random.chance(0.5) ? 0 : 3);
  const double scale = random.pick(std::array{1.0, 1.0, 1e-30, 1e30});
  for (Index site = 0; site < sites; ++site)
    problem.sites.push_back({std::to_string(site), rate(), scale * weight(), unwatched()});
  const double missing = random.pick(std::array{0.0, 0.1, 0.5});
  const Index longest = 2 + random.below(4);
  for (Index pair = 0; pair < sites * sites; ++pair)
    problem.travel.push_back(random.chance(missing) ? patrol::kNoWay : random.below(longest));
  for (Index agent = random.chance(0.01) ? agents : 0; agent < agents; ++agent) {
    patrol::Agent own{"a", random.below(sites), random.chance(0.25) ? random.below(problem.horizon + 2) : 0};
    if (random.chance(0.35)) own.home = random.chance(0.6) ? own.start : random.below(sites);
    problem.agents.push_back(agent > 0 && random.chance(0.5) ? problem.agents[0] : own);
  }
  while (!problem.agents.empty() && random.chance(0.25))
    problem.pins.push_back({random.below(agents), 1 + random.below(problem.horizon), random.below(sites)});
  return problem;
}

/// Every valid route of each agent, waits and all, and the best utility of any choice of them.
class AllRoutes {
 public:
  explicit AllRoutes(const Problem& problem) : problem_(problem), routes_(problem.agents.size()) {
    for (const patrol::Site& site : problem.sites) {
      std::vector<double>& worth = worth_.emplace_back(2 << problem.horizon);
      for (std::size_t times = 0; times < worth.size(); times += 2) {
        double spell = site.unwatched;
        for (Index time = 1; time <= problem.horizon; ++time) {
          ++spell;
          if ((times >> time & 1) != 0)
            worth[times] -= site.weight * std::expm1(-site.rate * std::exchange(spell, 0));
        }
      }
    }
    for (Index agent = 0; agent < std::ssize(problem.agents); ++agent)
      extend(agent, problem.agents[agent].start, problem.agents[agent].free_at, 0);
    combine(0, 0);
  }

  /// Nothing if the plan is not valid.
  [[nodiscard]] std::optional<double> utility_of(const Plan& plan) const {
    std::vector<Visits> own(routes_.size());
    Visits all = 0;
    for (const auto& [agent, time, site] : plan) {
      if (time < 1 || time > problem_.horizon || (own[agent] & bit_of(site, time)) != 0) return std::nullopt;
      all |= own[agent] |= bit_of(site, time);
    }
    for (std::size_t agent = 0; agent < own.size(); ++agent) {
      if (std::ranges::count(routes_[agent], own[agent]) == 0) return std::nullopt;
    }
    return worth_of(all);
  }

  /// There must be a valid plan.
  [[nodiscard]] Plan any_plan(Random& random) const {
    Plan plan;
    for (Index agent = 0; agent < std::ssize(routes_); ++agent) {
      const Visits route = random.pick(routes_[agent]);
      for (Index bit = 0; bit < 64; ++bit) {
        if ((route >> bit & 1) != 0) plan.push_back({agent, bit % 8, bit / 8});
      }
    }
    std::ranges::sort(plan);
    return plan;
  }

  std::optional<double> best;

 private:
  void extend(Index agent, Index at, Index now, Visits visits) {
    const auto is_kept = [&](const patrol::Visit& pin) {
      return pin.agent != agent || (visits & bit_of(pin.site, pin.time)) != 0;
    };
    if (problem_.agents[agent].home.value_or(at) == at && std::ranges::all_of(problem_.pins, is_kept))
      routes_[agent].push_back(visits);
    for (Index site = 0; site < std::ssize(problem_.sites); ++site) {
      for (Index time = now + 1; time <= problem_.horizon; ++time) {
        if (site == at || problem_.travel[at * problem_.sites.size() + site] <= time - now)
          extend(agent, site, time, visits | bit_of(site, time));
      }
    }
  }

  void combine(std::size_t agent, Visits visits) {
    if (agent == routes_.size()) {
      best = std::max(best.value_or(0), worth_of(visits));
      return;
    }
    for (const Visits route : routes_[agent]) combine(agent + 1, visits | route);
  }

  [[nodiscard]] double worth_of(Visits visits) const {
    double sum = 0;
    for (std::size_t site = 0; site < worth_.size(); ++site) sum += worth_[site][visits >> 8 * site & 255];
    return sum;
  }

  const Problem& problem_;
  std::vector<std::vector<Visits>> routes_;
  /// By site and set of times.
  std::vector<std::vector<double>> worth_;
};

constexpr double kRounding = 1e-12;
constexpr std::uint64_t kAmpleWork = 10'000'000;

void judge(const AllRoutes& all, const Summary& summary, const Plan& plan) {
  expect_no_dropped_bound(summary);
  const auto utility = all.utility_of(plan);
  ASSERT_TRUE(utility);
  ASSERT_NEAR(summary.objective.value().to_double(), *utility, kRounding * *utility);
  ASSERT_GE(summary.bound.value().to_double(), *all.best * (1 - kRounding));
  ASSERT_TRUE(summary.status != Status::optimal || *utility >= *all.best * (1 - 1.001e-6));
}

void judge_method(const Problem& problem, const AllRoutes& all, const Options& options, const Plan& start) {
  SCOPED_TRACE(options.method);
  const patrol::Result result = patrol::solve(problem, options, start);
  ASSERT_EQ(result.summary.status == Status::infeasible, !all.best) << result.summary.reason;
  if (!all.best) return;
  ASSERT_NO_FATAL_FAILURE(judge(all, result.summary, result.plan));
  ASSERT_GE(*all.utility_of(result.plan), all.utility_of(start).value_or(0) * (1 - kRounding));
  for (std::size_t at = 0; at < result.plan.size() && !options.method.starts_with("greedy"); ++at) {
    // A stop that can earn nothing must be one that the plan is invalid without.
    const auto [agent, time, site] = result.plan[at];
    if ((problem.sites[site].rate > 0 && problem.sites[site].weight > 0) ||
        problem.agents[agent].home == site)
      continue;
    Plan shorter = result.plan;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(at));
    ASSERT_FALSE(patrol::evaluate(problem, shorter).valid()) << "the stop at time " << time << " is needless";
  }
  if (options.method == "auto" && options.work_limit.value_or(kAmpleWork) == kAmpleWork && options.gap == 0) {
    ASSERT_EQ(result.summary.status, Status::optimal);
  }
}

/// The clocks' bound must hold for any prices, any memory, and with anchors dropped.
double bound_at_any_prices(const patrol::Model& model, const patrol::Network& network, Random& random,
                           Pace& pace) {
  using namespace patrol;
  Walks walks(model, network, random.below(5));
  for (Index loops = random.below(60); loops > 0; --loops) {
    std::vector<Stop> route{{random.below(model.sites()), 1}};
    for (Index moves = 1 + random.below(5); moves > 0; --moves) {
      const auto [to, steps] = random.pick(network.arcs[route.back().site]);
      route.push_back({to, route.back().time + steps});
    }
    walks.note_cycle(route, random.uniform());
  }
  walks.refine(random.below(100));
  const Rewards rewards(model, pace.run());
  ClockPrices prices = ClockPrices::timed(model, rewards, 1 + random.below(3));
  std::vector<double> knots = prices.knots_for(rewards.level_prices(1 + random.below(9)));
  const double most = random.pick(std::array{0.0, 0.5, 2.0});
  for (double& knot : knots) knot *= random.uniform(0, most);
  prices.set(knots, pace.run());
  std::vector<double> regrets;
  return exact_bound(model, network, MemoryGraph(model, network, walks, pace.run()), prices,
                     path_groups(model, network, 1 + random.below(3)), regrets, pace);
}

/// With a poor incumbent, a bound that is too low has nothing to hide behind.
void judge_proofs(const Problem& problem, const AllRoutes& all, Random& random) {
  using namespace patrol;
  const Model model(problem);
  Routes poor(problem.agents.size());
  for (const auto& [agent, time, site] : all.any_plan(random)) poor[agent].push_back({site, time});
  const Options options{.work_limit = kAmpleWork, .threads = 1};
  allotter::Run run(options, {"auto"});
  Pace pace(run);
  const Network network(model, run);
  const auto from_poor = [&](const char* name, const auto& step) {
    SCOPED_TRACE(name);
    patrol::Incumbent incumbent(model, run, {});
    incumbent.consider(poor);
    step(incumbent);
    expect_no_dropped_bound(incumbent.summary());
    if (incumbent.summary().bound) judge(all, incumbent.summary(), model.plan_of(*incumbent.plan()));
    return incumbent.is_solved();
  };
  if (MemoryBound::fits(model, network)) {
    ASSERT_GE(bound_at_any_prices(model, network, random, pace), *all.best * (1 - kRounding));
    from_poor("memory", [&](patrol::Incumbent& incumbent) {
      MemoryBound bound(model, network, poor, random.chance(0.5) ? incumbent.utility() : *all.best, random,
                        run);
      bound.tighten(incumbent, pace.now() + random.pick(std::array{1e-5, 3e-4, 3e-3}), pace);
      EXPECT_GE(bound.bound(), *all.best * (1 - kRounding));
    });
  }
  Grid multipliers(model);
  from_poor("multipliers", [&](patrol::Incumbent& incumbent) {
    const double aim = random.chance(0.5) ? incumbent.utility() : *all.best;
    multipliers = lagrangian_bound(model, network, incumbent, aim,
                                   pace.now() + random.pick(std::array{0.0, 1e-5, 1e-4, 1e-3}), pace);
  });
  // The exact search must be right under any multipliers.
  if (random.chance(0.3)) {
    for (double& fee : multipliers.cells())
      fee = *all.best * random.pick(std::array{0.0, random.uniform(), 1e-9});
    for (Index site = 0; site < model.sites(); ++site) multipliers[{site, 0}] = 1e18 * *all.best;
  }
  from_poor("narrow search", [&](patrol::Incumbent& incumbent) {
    solve_by_dp(model, network, multipliers, 1 + random.below(6), incumbent, pace);
  });
  EXPECT_TRUE(from_poor("wide search", [&](patrol::Incumbent& incumbent) {
    solve_by_dp(model, network, multipliers, 1'000'000, incumbent, pace);
  }));
  if (random.chance(0.1))
    from_poor("flow model",
              [&](patrol::Incumbent& incumbent) { solve_by_mip(model, network, incumbent, pace); });
}

void try_seed(std::uint64_t seed) {
  Random random(seed);
  const Problem problem = draw_problem(random);
  const AllRoutes all(problem);
  Plan start;
  if (all.best && random.chance(0.4)) start = all.any_plan(random);
  if (random.chance(0.3)) start.resize(start.size() / 2);
  const auto under = [&](const char* method, std::optional<std::uint64_t> work) {
    judge_method(problem, all,
                 {.method = method,
                  .work_limit = work,
                  .gap = random.chance(0.1) ? 0.1 : 0,
                  .seed = random.bits(),
                  .threads = random.chance(0.05) ? 2 : 1},
                 start);
  };
  under("greedy", std::nullopt);
  under("greedy-rate", random.below(2));
  under("auto", random.below(1 << random.below(12)));
  under("auto", random.chance(0.9) ? std::optional(kAmpleWork) : std::nullopt);
  if (random.chance(0.1)) under("mip", random.chance(0.7) ? kAmpleWork : random.below(300));
  if (all.best && !problem.agents.empty()) judge_proofs(problem, all, random);
}

TEST(SoakPatrol, AgreesWithBruteForce) {
  for (const std::uint64_t seed : soak_seeds(60)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(try_seed(seed));
    if (HasFailure()) return;
  }
}

}  // namespace
}  // namespace allotter::soak::of_patrol
