#include "patrol/model/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "allotter/error.hpp"
#include "core/base/constants.hpp"
#include "core/base/text.hpp"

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
      if (number >= 0 && number <= kLargestNumber) continue;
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

}  // namespace allotter::patrol
