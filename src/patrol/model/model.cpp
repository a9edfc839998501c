#include "patrol/model/model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "core/base/platform.hpp"
#include "core/base/text.hpp"
#include "patrol/model/evaluate.hpp"

namespace allotter::patrol {

Model::Model(const Problem& problem, Run* run)
    : problem_(problem), sites_(static_cast<Index>(problem.sites.size())), to_anchor_(sites_) {
  reserve_huge(steps_, problem.travel.size());
  for (Index from = 0; from < sites_; ++from) {
    if (run != nullptr && run->should_stop()) break;
    for (Index to = 0; to < sites_; ++to) steps_.push_back(given_steps(from, to));
  }
  Plan pins = problem.pins;
  sort_unique(pins);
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

const std::vector<Index>& Model::steps_to_anchor(Index anchor_site, Run* run) const {
  std::vector<Index>& steps = to_anchor_[anchor_site];
  if (steps.empty()) steps = fewest_steps(*this, std::array{Stop{anchor_site, 0}}, true, run);
  return steps;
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

Plan Model::tidy_plan_of(const Routes& routes) const {
  const Plan plan = plan_of(routes);
  // Of the agents at one stop, only one earns its reward: one who is pinned there, or else the first.
  std::vector<bool> is_taken(static_cast<std::size_t>(sites_) * (horizon() + 1));
  const auto taken = [&](Index site, Index time) {
    return is_taken[static_cast<std::size_t>(time) * sites_ + site];
  };
  for (const Visit& pin : problem_.pins) taken(pin.site, pin.time) = true;
  Plan tidy;
  for (Index agent = 0; agent < agents(); ++agent) {
    // The route so far. A stop is marked if it is an anchor or earns a reward; the others may be dropped.
    std::vector<std::pair<Stop, bool>> kept{{duties_[agent].start, true}};
    for (const Visit& visit : std::ranges::equal_range(plan, agent, {}, &Visit::agent)) {
      while (!kept.back().second) {
        const Stop before = kept[kept.size() - 2].first;
        if (before.time + given_steps(before.site, visit.site) > visit.time) break;
        kept.pop_back();
      }
      const bool is_anchor = std::ranges::binary_search(duties_[agent].anchors, visit.time, {}, &Stop::time);
      kept.push_back({{visit.site, visit.time},
                      is_anchor || (is_worth_visiting(visit.site) && !taken(visit.site, visit.time))});
      taken(visit.site, visit.time) = true;
    }
    while (!kept.back().second) kept.pop_back();
    for (std::size_t at = 1; at < kept.size(); ++at)
      tidy.push_back({agent, kept[at].first.time, kept[at].first.site});
  }
  return tidy;
}

std::vector<Index> fewest_steps(const Model& model, std::span<const Stop> sources, bool is_backward,
                                Run* run) {
  std::vector<Index> steps(model.sites(), Model::kNoArc);
  for (const auto& [site, time] : sources) steps[site] = std::min(steps[site], time);
  std::vector<Index> open = indices_below(model.sites());
  while (!open.empty()) {
    const auto nearest = std::ranges::min_element(open, {}, [&](Index site) { return steps[site]; });
    const Index from = std::exchange(*nearest, open.back());
    open.pop_back();
    if (steps[from] > model.horizon()) break;
    if (run != nullptr && run->should_stop()) return {};
    for (const Index to : open)
      steps[to] = std::min(
          steps[to], steps[from] + (is_backward ? model.given_steps(to, from) : model.given_steps(from, to)));
  }
  return steps;
}

std::vector<Index> unreachable_sites(const Problem& problem) {
  validate(problem, {});
  // A direct move reaches most sites, which spares the model and the search.
  std::vector<Index> sites = indices_where(problem.sites.size(), [&](Index site) {
    return std::ranges::none_of(problem.agents, [&](const Agent& agent) {
      return std::max(problem.travel[agent.start * problem.sites.size() + site], 1) <=
             problem.horizon - agent.free_at;
    });
  });
  if (sites.empty()) return sites;
  const Model model(problem);
  const auto starts =
      mapped(indices_below(model.agents()), [&](Index agent) { return model.duty(agent).start; });
  const std::vector<Index> earliest = fewest_steps(model, starts, false);
  std::erase_if(
      sites, [&](Index site) { return !model.is_worth_visiting(site) || earliest[site] <= model.horizon(); });
  return sites;
}

double trivial_bound(const Model& model) {
  double by_sites = 0;
  double heaviest = 0;
  for (Index site = 0; site < model.sites() && model.horizon() > 0; ++site) {
    by_sites += model.reward(site, 0, 1) + (model.horizon() - 1) * model.reward(site, 1, 2);
    heaviest = std::max(heaviest, model.reward(site, 0, model.horizon()));
  }
  return std::min(by_sites, heaviest * model.agents() * model.horizon()) * kBoundRoundUp;
}

double Incumbent::consider(const Routes& routes) {
  const Plan plan = model_.plan_of(routes);
  if (const auto violations = violations_of(model_.problem(), plan); !violations.empty()) {
    throw std::logic_error("a method made a plan in which " + violations[0].message);
  }
  const double utility = utility_of(model_.problem(), plan);
  offer(routes, -utility);
  return utility;
}

Network::Network(const Model& model, Run& run) {
  std::vector<Index> by_detour(model.sites());
  for (Index from = 0; from < model.sites() && !run.should_stop(); ++from) {
    std::vector<Index> order = indices_below(model.sites());
    std::ranges::stable_sort(order, {}, [&](Index to) { return model.steps(from, to); });
    std::ranges::fill(by_detour, Model::kNoArc);
    for (const Index to : order) {
      const Index steps = model.steps(from, to);
      if (steps > model.horizon() || by_detour[to] <= steps) continue;
      arcs.add({to, steps});
      for (Index beyond = 0; beyond < model.sites(); ++beyond)
        by_detour[beyond] = std::min(by_detour[beyond], steps + model.steps(to, beyond));
    }
    arcs.end_list();
  }
  std::map<Duty, std::size_t> class_of;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const auto [known, is_new] = class_of.try_emplace(model.duty(agent), classes.size());
    if (is_new) classes.push_back({&model.duty(agent), {}});
    classes[known->second].agents.push_back(agent);
  }
}

}  // namespace allotter::patrol
