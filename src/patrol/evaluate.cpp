#include "patrol/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "allotter/error.hpp"
#include "core/text.hpp"

namespace allotter::patrol {

void validate(const Problem& problem, const Plan& plan) {
  const auto require = [](bool holds, std::string_view fault) {
    if (!holds) throw InputError(std::string(fault));
  };
  const auto sites = std::ssize(problem.sites);
  const auto is_site = [&](Index site) { return site >= 0 && site < sites; };
  require(problem.horizon >= 0, "the horizon must be 0 or more");
  if (sites > kMostSites || std::ssize(problem.agents) > kMostAgents || problem.horizon > kLongestHorizon ||
      static_cast<double>(std::max(sites, std::ssize(problem.agents))) * problem.horizon > kMostSiteTimes) {
    throw InputError(
        fmt::format("the limits are {} sites, {} agents, {} steps, and {:g} for either count times the "
                    "steps; try a longer step",
                    kMostSites, kMostAgents, kLongestHorizon, kMostSiteTimes));
  }
  require(std::ssize(problem.travel) == sites * sites, "there must be a travel time for each pair of sites");
  require(std::ranges::all_of(problem.travel, [](Index steps) { return steps >= 0; }),
          "a travel time is negative");
  for (const auto& [name, rate, weight, unwatched] : problem.sites) {
    for (const double number : {rate, weight, unwatched}) {
      if (number >= 0 && number <= 1e100) continue;
      throw InputError(
          fmt::format("site {} has {} as its rate, weight or unwatched time", quote(name), number));
    }
  }
  for (const auto& [name, start, free_at, home] : problem.agents) {
    if (is_site(start) && is_site(home.value_or(start)) && free_at >= 0) continue;
    throw InputError(
        fmt::format("agent {} has a site that there is not, or is free before time 0", quote(name)));
  }
  for (const Plan* visits : {&problem.pins, &plan}) {
    for (const auto& [agent, time, site] : *visits) {
      require(is_site(site) && agent >= 0 && agent < std::ssize(problem.agents),
              "a plan has an index that is out of range");
    }
  }
}

std::vector<Watch> watches_of(const Problem& problem, Plan plan) {
  std::ranges::sort(plan, {}, &Visit::time);
  std::vector<Watch> watches(problem.sites.size());
  std::vector<double> last_seen;
  last_seen.reserve(problem.sites.size());
  for (const Site& site : problem.sites) last_seen.push_back(-site.unwatched);
  for (const auto& [agent, time, site] : plan) {
    if (time < 1 || time > problem.horizon || time == last_seen[site]) continue;
    const double spell = time - last_seen[site];
    Watch& watch = watches[site];
    ++watch.visits;
    watch.longest_unwatched = std::max(watch.longest_unwatched, spell);
    watch.utility -= problem.sites[site].weight * std::expm1(-problem.sites[site].rate * spell);
    last_seen[site] = time;
  }
  for (std::size_t site = 0; site < watches.size(); ++site) {
    watches[site].longest_unwatched =
        std::max(watches[site].longest_unwatched, problem.horizon - last_seen[site]);
  }
  return watches;
}

double utility_of(const Problem& problem, const Plan& plan) {
  double utility = 0;
  for (const Watch& watch : watches_of(problem, plan)) utility += watch.utility;
  return utility;
}

std::vector<Violation> violations_of(const Problem& problem, Plan plan) {
  std::ranges::sort(plan);
  std::vector<Violation> violations;
  const auto add = [&](const char* rule, Index agent, const std::string& fault) {
    violations.push_back({rule, fmt::format("agent {} {}", quote(problem.agents[agent].name), fault)});
  };
  const auto name = [&](Index site) { return quote(problem.sites[site].name); };
  for (Index agent = 0; agent < std::ssize(problem.agents); ++agent) {
    Index at = problem.agents[agent].start;
    std::int64_t since = problem.agents[agent].free_at;
    for (const Visit& visit : std::ranges::equal_range(plan, agent, {}, &Visit::agent)) {
      const Index steps =
          at == visit.site ? 1 : std::max(problem.travel[at * problem.sites.size() + visit.site], 1);
      if (visit.time < 1 || visit.time > problem.horizon) {
        add("outside_horizon", agent,
            fmt::format("visits {} at time {}, outside 1 to {}", name(visit.site), visit.time,
                        problem.horizon));
      } else if (since + steps > visit.time) {
        add("travel", agent,
            fmt::format("cannot get from {} at time {} to {} at time {}", name(at), since, name(visit.site),
                        visit.time));
      }
      at = visit.site;
      since = visit.time;
    }
    if (const auto home = problem.agents[agent].home; home && at != *home) {
      add("not_home", agent, fmt::format("ends at {}, not at {}", name(at), name(*home)));
    }
  }
  for (const Visit& pin : problem.pins) {
    if (!std::ranges::binary_search(plan, pin))
      add("pin", pin.agent, fmt::format("is pinned to {} at time {}", name(pin.site), pin.time));
  }
  return violations;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  validate(problem, plan);
  return {utility_of(problem, plan), violations_of(problem, plan)};
}

}  // namespace allotter::patrol
