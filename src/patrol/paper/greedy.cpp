#include "patrol/paper/greedy.hpp"

#include <ranges>

#include "patrol/model/evaluate.hpp"

namespace allotter::patrol {
namespace {

class Dispatcher {
 public:
  Dispatcher(const Model& model, Rule rule) : model_(model), rule_(rule), routes_(model.agents()) {}

  /// Appends a visit of a given plan, unless that would break a rule.
  void follow(const Visit& visit) {
    const Stop target{visit.site, visit.time};
    const Index steps = model_.given_steps(position(visit.agent).site, visit.site);
    if (visit.time > model_.horizon() || visit.time < position(visit.agent).time + steps) return;
    // Waiting becomes staying, which can only earn more.
    while (position(visit.agent).time + steps < visit.time) {
      const Stop stay{position(visit.agent).site, position(visit.agent).time + 1};
      if (!may_go(visit.agent, stay)) return;
      go(visit.agent, stay);
    }
    if (may_go(visit.agent, target)) go(visit.agent, target);
  }

  void dispatch(const Chances& chances, Run& run) {
    Timetable timetable(chances, routes_);
    std::vector<std::vector<Index>> free_at(model_.horizon() + 1);
    for (Index agent = 0; agent < model_.agents(); ++agent) free_at[position(agent).time].push_back(agent);
    Index visits = 0;
    for (Index time = 0; time < model_.horizon(); ++time) {
      std::ranges::sort(free_at[time]);
      for (const Index agent : free_at[time]) {
        const Stop* anchor = model_.duty(agent).next_anchor(time);
        ++visits;
        if (visits % 1024 == 0 && run.seconds_left() < kSecondsToScoreVisit * visits)
          run.stop(StopReason::time_limit);
        if (run.should_stop() || (anchor != nullptr && model_.steps_to_anchor(anchor->site, &run).empty()))
          return;
        const std::optional<Stop> next = choose(agent, anchor, timetable);
        if (!next) continue;
        go(agent, *next);
        timetable.put(*next);
        free_at[next->time].push_back(agent);
      }
    }
  }

  void go_round(Index agent, const std::vector<Index>& tour, std::size_t next) {
    for (std::size_t skipped = 0; skipped < tour.size(); next = (next + 1) % tour.size()) {
      const Stop from = position(agent);
      const Stop to{tour[next], from.time + model_.given_steps(from.site, tour[next])};
      const bool goes = to.time <= model_.horizon() && may_go(agent, to);
      if (goes) go(agent, to);
      skipped = goes ? 0 : skipped + 1;
    }
  }

  /// Sends each agent through its remaining anchors.
  Routes finish() {
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      while (const Stop* anchor = model_.duty(agent).next_anchor(position(agent).time))
        go(agent, next_towards(*anchor, position(agent)));
    }
    return std::move(routes_);
  }

 private:
  /// The anchor itself, or else the first stop of a quickest way to it.
  [[nodiscard]] Stop next_towards(const Stop& anchor, const Stop& from) const {
    if (from.time + model_.given_steps(from.site, anchor.site) <= anchor.time) return anchor;
    const std::vector<Index>& rest = model_.steps_to_anchor(anchor.site);
    const Index site = std::ranges::min(std::views::iota(0, model_.sites()), {}, [&](Index by) {
      return model_.given_steps(from.site, by) + rest[by];
    });
    return {site, from.time + model_.given_steps(from.site, site)};
  }

  [[nodiscard]] Stop position(Index agent) const {
    return routes_[agent].empty() ? model_.duty(agent).start : routes_[agent].back();
  }

  [[nodiscard]] bool may_go(Index agent, const Stop& to) const {
    return model_.leaves_time_for(model_.duty(agent).next_anchor(position(agent).time), to);
  }

  void go(Index agent, const Stop& to) {
    routes_[agent].push_back(to);
    last_visits_[to.site] = std::max(last_visits_[to.site], to.time);
  }

  [[nodiscard]] std::optional<Stop> choose(Index agent, const Stop* anchor,
                                           const Timetable& timetable) const {
    const Stop from = position(agent);
    Stop best{};
    double best_merit = -1;
    for (Index site = 0; site < model_.sites(); ++site) {
      const Index steps = model_.steps(from.site, site);
      const Stop to{site, from.time + steps};
      const bool is_late = to.time > model_.horizon();
      if (steps == Model::kNoArc || (is_late && rule_ == Rule::gain_rate) ||
          !model_.leaves_time_for(anchor, to))
        continue;
      const double gain = is_late ? model_.reward(site, last_visits_[site], to.time) : timetable.gain(to);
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
  Routes routes_;
  std::vector<Index> last_visits_ = std::vector<Index>(model_.sites());
};

Routes plain_round(const Model& model, Run& run) {
  std::vector<Index> tour = model.sites_worth_visiting();
  Index at = model.agents() > 0 ? model.duty(0).start.site : 0;
  for (auto next = tour.begin(); next != tour.end() && !run.should_stop(); at = *next++) {
    std::iter_swap(next, std::ranges::min_element(next, tour.end(), {},
                                                  [&](Index site) { return model.given_steps(at, site); }));
  }
  Dispatcher dispatcher(model, Rule::gain);
  for (Index agent = 0; agent < model.agents() && !run.should_stop(); ++agent)
    dispatcher.go_round(agent, tour, agent * tour.size() / model.agents());
  return dispatcher.finish();
}

}  // namespace

Routes greedy_routes(const Model& model, const Chances& chances, Rule rule, Plan given, Run& run) {
  Dispatcher dispatcher(model, rule);
  std::ranges::sort(given);
  for (const Visit& visit : given) dispatcher.follow(visit);
  if (!run.should_stop()) dispatcher.dispatch(chances, run);
  return dispatcher.finish();
}

std::optional<Baselines> baselines_of(const Problem& problem, const Options& options) {
  Run run(options, {options.method});
  validate(problem, {});
  const Model model(problem, &run);
  if (model.conflict() || run.should_stop()) return std::nullopt;
  const Chances chances(model, run);
  const auto utility = [&](const Routes& routes) { return utility_of(problem, model.plan_of(routes)); };
  const Baselines baselines{utility(greedy_routes(model, chances, Rule::gain, {}, run)),
                            utility(greedy_routes(model, chances, Rule::gain_rate, {}, run)),
                            utility(plain_round(model, run))};
  return run.should_stop() ? std::nullopt : std::optional(baselines);
}

}  // namespace allotter::patrol
