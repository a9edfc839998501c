#include "patrol/model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/text.hpp"
#include "patrol/evaluate.hpp"

namespace allotter::patrol {

Model::Model(const Problem& problem)
    : problem_(problem), sites_(static_cast<Index>(problem.sites.size())), steps_(problem.travel) {
  for (Index& steps : steps_) steps = std::clamp(steps, 1, kFar);
  for (std::size_t site = 0; site < problem.sites.size(); ++site) steps_[site * sites_ + site] = 1;
  Plan pins = problem.pins;
  std::ranges::sort(pins);
  pins.erase(std::ranges::unique(pins).begin(), pins.end());
  for (Index agent = 0; agent < std::ssize(problem.agents); ++agent)
    add_duty(agent, std::ranges::equal_range(pins, agent, {}, &Visit::agent));
}

void Model::add_duty(Index agent, std::span<const Visit> pins) {
  const Agent& given = problem_.agents[agent];
  Duty& duty = duties_.emplace_back(Duty{{given.start, std::min(given.free_at, horizon())}, {}});
  for (const Visit& pin : pins) duty.anchors.push_back({pin.site, pin.time});
  if (given.home && (pins.empty() ? duty.start : duty.anchors.back()) != Stop{*given.home, horizon()}) {
    duty.anchors.push_back({*given.home, horizon()});
  }
  Stop at = duty.start;
  for (const Stop& anchor : duty.anchors) {
    if (!to_anchor_.contains(anchor.site))
      to_anchor_[anchor.site] = fewest_steps(*this, std::array{Stop{anchor.site, 0}}, true);
    if (anchor.time > horizon() || anchor.time <= at.time || !leaves_time_for(&anchor, at)) {
      conflict_ =
          fmt::format("agent {} cannot get from {} at time {} to {} at time {}{}", quote(given.name),
                      quote(problem_.sites[at.site].name), at.time, quote(problem_.sites[anchor.site].name),
                      anchor.time, anchor.time > horizon() ? ", which is past the horizon" : "");
      return;
    }
    at = anchor;
  }
}

double Model::reward(Index site, Index last, Index time) const {
  const Site& given = problem_.sites[site];
  return -given.weight * std::expm1(-given.rate * (time - last + (last == 0 ? given.unwatched : 0)));
}

Plan Model::plan_of(const Routes& routes) const {
  Plan plan;
  for (Index agent = 0; agent < agents(); ++agent) {
    const Duty& duty = duties_[agent];
    Index at = duty.start.site;
    for (const Stop& stop : routes[agent]) {
      const bool is_anchor = std::ranges::binary_search(duty.anchors, stop.time, {}, &Stop::time);
      if (stop.site != at || is_worth_visiting(at) || is_anchor)
        plan.push_back({agent, stop.time, stop.site});
      at = stop.site;
    }
  }
  return plan;
}

std::vector<Index> fewest_steps(const Model& model, std::span<const Stop> sources, bool is_backward) {
  std::vector<Index> steps(model.sites(), Model::kFar);
  for (const auto& [site, time] : sources) steps[site] = std::min(steps[site], time);
  std::vector<Index> open(model.sites());
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty()) {
    const auto nearest = std::ranges::min_element(open, {}, [&](Index site) { return steps[site]; });
    const Index from = std::exchange(*nearest, open.back());
    open.pop_back();
    for (const Index to : open)
      steps[to] =
          std::min(steps[to], steps[from] + (is_backward ? model.steps(to, from) : model.steps(from, to)));
  }
  return steps;
}

std::vector<Index> unreachable_sites(const Problem& problem) {
  validate(problem, {});
  const Model model(problem);
  std::vector<Stop> starts;
  starts.reserve(model.agents());
  for (Index agent = 0; agent < model.agents(); ++agent) starts.push_back(model.duty(agent).start);
  const std::vector<Index> earliest = fewest_steps(model, starts, false);
  std::vector<Index> sites;
  for (Index site = 0; site < model.sites(); ++site) {
    if (model.is_worth_visiting(site) && earliest[site] > model.horizon()) sites.push_back(site);
  }
  return sites;
}

double Record::consider(const Routes& routes) {
  const Plan plan = model_.plan_of(routes);
  if (const auto violations = violations_of(model_.problem(), plan); !violations.empty()) {
    throw std::logic_error("a method made a plan in which " + violations[0].message);
  }
  const double utility = utility_of(model_.problem(), plan);
  offer(routes, -utility);
  return utility;
}

}  // namespace allotter::patrol
