#include "patrol/model/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace allotter::patrol {

std::vector<Watch> watches_of(const Problem& problem, Plan plan) {
  // Each agent's visits are already in order, so a merge sort is much faster than a quicksort.
  std::ranges::stable_sort(plan, {}, &Visit::time);
  std::vector<Watch> watches(problem.sites.size());
  std::vector<double> last_seen = mapped(problem.sites, [](const Site& site) { return -site.unwatched; });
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
  return sum_of(watches_of(problem, plan), &Watch::utility);
}

std::vector<Violation> violations_of(const Problem& problem, Plan plan) {
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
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
