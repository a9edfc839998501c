#include "patrol/greedy.hpp"

namespace allotter::patrol {
namespace {

class Dispatcher {
 public:
  Dispatcher(const Model& model, const Chances& chances, Rule rule)
      : model_(model), rule_(rule), timetable_(chances), routes_(model.agents()) {}

  void follow(const Visit& visit) {
    const Stop target{visit.site, visit.time};
    const Index steps = model_.steps(position(visit.agent).site, visit.site);
    if (visit.time > model_.horizon() || visit.time < position(visit.agent).time + steps) return;
    // Waiting becomes staying, which can only earn more.
    while (position(visit.agent).time + steps < visit.time) {
      const Stop stay{position(visit.agent).site, position(visit.agent).time + 1};
      if (!may_go(visit.agent, stay)) return;
      go(visit.agent, stay);
    }
    if (may_go(visit.agent, target)) go(visit.agent, target);
  }

  Routes finish(Run& run) {
    std::vector<std::vector<Index>> free_at(model_.horizon() + 1);
    for (Index agent = 0; agent < model_.agents(); ++agent) free_at[position(agent).time].push_back(agent);
    for (Index time = 0; time < model_.horizon(); ++time) {
      std::ranges::sort(free_at[time]);
      for (const Index agent : free_at[time]) {
        const Stop* anchor = model_.duty(agent).next_anchor(time);
        if (anchor == nullptr && run.should_stop()) continue;
        const std::optional<Stop> next = choose(agent, anchor);
        if (!next) continue;
        go(agent, *next);
        free_at[next->time].push_back(agent);
      }
    }
    return std::move(routes_);
  }

 private:
  [[nodiscard]] Stop position(Index agent) const {
    return routes_[agent].empty() ? model_.duty(agent).start : routes_[agent].back();
  }

  [[nodiscard]] bool may_go(Index agent, const Stop& to) const {
    return model_.leaves_time_for(model_.duty(agent).next_anchor(position(agent).time), to);
  }

  void go(Index agent, const Stop& to) {
    routes_[agent].push_back(to);
    timetable_.put(to);
    last_visits_[to.site] = std::max(last_visits_[to.site], to.time);
  }

  [[nodiscard]] std::optional<Stop> choose(Index agent, const Stop* anchor) const {
    const Stop from = position(agent);
    Stop best{};
    double best_merit = -1;
    for (Index site = 0; site < model_.sites(); ++site) {
      const Index steps = model_.steps(from.site, site);
      const Stop to{site, from.time + steps};
      const bool is_late = to.time > model_.horizon();
      if (steps == Model::kFar || (is_late && rule_ == Rule::gain_rate) ||
          !model_.leaves_time_for(anchor, to))
        continue;
      const double gain = is_late ? model_.reward(site, last_visits_[site], to.time) : timetable_.gain(to);
      const double merit = rule_ == Rule::gain ? gain : gain / steps;
      if (merit > best_merit || (merit == 0 && best_merit == 0 && site == from.site)) {
        best = to;
        best_merit = merit;
      }
    }
    return best.time <= model_.horizon() ? std::optional(best) : std::nullopt;
  }

  const Model& model_;
  Rule rule_;
  Timetable timetable_;
  Routes routes_;
  std::vector<Index> last_visits_ = std::vector<Index>(model_.sites());
};

}  // namespace

Routes greedy_routes(const Model& model, const Chances& chances, Rule rule, Plan given, Run& run) {
  Dispatcher dispatcher(model, chances, rule);
  std::ranges::sort(given);
  for (const Visit& visit : given) dispatcher.follow(visit);
  return dispatcher.finish(run);
}

}  // namespace allotter::patrol
