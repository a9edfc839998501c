#include <limits>
#include <map>

#include "patrol/memory_bound/paths.hpp"

namespace allotter::patrol {
namespace {

/// Prices change slowly with time, so regrets need not be measured at every step.
constexpr Index kStepsBetweenRegrets = 3;

class LongestPaths {
 public:
  LongestPaths(const Model& model, const MemoryGraph& graph, const ClockPrices& prices,
               std::vector<double>& regrets)
      : regrets_(regrets),
        model_(model),
        graph_(graph),
        prices_(prices),
        gains_(static_cast<std::size_t>(graph.oldest + 1) * graph.width),
        values_(graph.states),
        worths_(graph.ring_size() * graph.arrivals()),
        memoryless_worths_(prices.prices().size()) {}

  /// Goes back one step. The later times must have been solved for this group.
  void solve(const PathGroup& group, Index time) {
    const Index only_site = group.site_at(time);
    const Index room = group.room(time);
    // An anchor can force a move at any one time, so then no time is skipped.
    const bool notes_regrets = time % kStepsBetweenRegrets == 1 || !group.duty.anchors.empty();
    for (Index site = 0; site < model_.sites(); ++site) {
      const MemoryGraph::SiteStates& place = graph_.places[site];
      const bool is_allowed = only_site == kNone || site == only_site;
      std::fill_n(&values_[place.first_state], place.states, is_allowed && room == 0 ? 0 : -kInfinity);
      if (is_allowed && room > 0) value_states(site, time, room, notes_regrets);
      gains_[site] = prices_.free_gains()[prices_.cell({site, time})];
      double most = 0;
      for (Index age = 1; age <= std::min(graph_.oldest, time - 1); ++age)
        gains_[age * graph_.width + site] = most = std::max(most, prices_.gain({site, time}, age));
    }
    double* const worths = worths_at(time);
    for (Index at = 0; at < graph_.arrivals(); ++at)
      worths[at] = values_[graph_.arrival_state[at]] + gains_[graph_.arrival_visit[at]];
    std::copy_n(worths, graph_.width, &memoryless_worths_[prices_.cell({0, time})]);
  }

  /// The most that an agent gains from an arrival on, if it comes with no memory.
  [[nodiscard]] double memoryless_worth(const Stop& stop) const {
    return memoryless_worths_[prices_.cell(stop)];
  }

 private:
  double* worths_at(Index time) { return &worths_[(time & (graph_.ring_size() - 1)) * graph_.arrivals()]; }

  void value_states(Index site, Index time, Index room, bool notes_regrets) {
    const MemoryGraph::SiteStates& place = graph_.places[site];
    std::span<const MemoryGraph::FarMove> far_moves = graph_.far[site];
    if (!far_moves.empty() && far_moves.back().steps > room)
      far_moves = {far_moves.begin(), std::ranges::upper_bound(far_moves, room, {}, &Network::Arc::steps)};
    double far = -kInfinity;
    for (const auto& move : far_moves) far = std::max(far, memoryless_worth({move.to, time + move.steps}));
    double* const values = &values_[place.first_state];
    std::fill_n(values, place.states, far);
    const Index* next = &graph_.next[place.first_next];
    for (const auto& [to, steps] : std::span(graph_.near).subspan(place.first_near, place.nears)) {
      if (steps > room) break;
      const double* const worths = worths_at(time + steps);
      for (Index state = 0; state < place.states; ++state)
        values[state] = std::max(values[state], worths[next[state]]);
      next += MemoryGraph::padded(place.states);
    }
    if (far_moves.empty() || !notes_regrets) return;
    const double least = *std::min_element(values, values + place.states);
    for (const auto& move : far_moves) {
      double& regret = regrets_[move.number];
      regret = std::min(regret, least - memoryless_worth({move.to, time + move.steps}));
    }
  }

  std::vector<double>& regrets_;
  const Model& model_;
  const MemoryGraph& graph_;
  const ClockPrices& prices_;
  /// As in kernels::Sweep.
  std::vector<double> gains_;
  std::vector<double> values_;
  std::vector<double> worths_;
  std::vector<double> memoryless_worths_;
};

}  // namespace

double exact_bound(const Model& model, const Network& network, const MemoryGraph& graph,
                   const ClockPrices& prices, std::span<const PathGroup> groups, std::vector<double>& regrets,
                   Pace& pace) {
  regrets.assign(network.arcs.items(), kInfinity);
  LongestPaths paths(model, graph, prices, regrets);
  const double work_each =
      0.1 + 0.0015 * static_cast<double>(graph.next.size() + graph.far.items() + graph.oldest * graph.width);
  double bound = prices.total();
  for (const PathGroup& group : groups) {
    for (Index time = group.horizon; time > group.duty.start.time; --time) {
      pace.charge(work_each);
      if (pace.over()) return kInfinity;
      paths.solve(group, time);
    }
    for (const PathGroup::Start& start : group.starts) {
      double most = -kInfinity;
      for (const Stop& stop : start.first_stops) most = std::max(most, paths.memoryless_worth(stop));
      bound += static_cast<double>(start.agents.size()) * most;
    }
  }
  // No term of a visit's gain is greater than the bound, and each has been rounded a few times.
  const double terms = 1.0 * model.agents() * model.horizon() + model.sites();
  return bound * (kBoundRoundUp + 32 * std::numeric_limits<double>::epsilon() * terms);
}

std::vector<PathGroup> path_groups(const Model& model, const Network& network, std::size_t most) {
  std::map<std::vector<Stop>, std::vector<const Network::AgentClass*>> by_anchors;
  for (const Network::AgentClass& kind : network.classes) {
    if (kind.duty->start.time < model.horizon()) by_anchors[kind.duty->anchors].push_back(&kind);
  }
  const bool keeps_anchors = by_anchors.size() <= most;
  std::vector<PathGroup> groups;
  for (const auto& [anchors, classes] : by_anchors) {
    if (keeps_anchors || groups.empty())
      groups.push_back(
          {{{kNone, model.horizon()}, keeps_anchors ? anchors : std::vector<Stop>()}, model.horizon(), {}});
    PathGroup& group = groups.back();
    for (const Network::AgentClass* kind : classes) {
      const auto [site, time] = kind->duty->start;
      group.duty.start.time = std::min(group.duty.start.time, time);
      PathGroup::Start& start = group.starts.emplace_back(PathGroup::Start{kind->agents, time, {}});
      for (const auto& [to, steps] : network.arcs[site]) {
        if (steps <= group.room(time)) start.first_stops.push_back({to, time + steps});
      }
    }
  }
  return groups;
}

PathGroup unconstrained_group(const Model& model, Index steps) {
  PathGroup::Start start{indices_below(model.agents()), 0, {}};
  for (Index site = 0; site < model.sites(); ++site) start.first_stops.push_back({site, 1});
  return {{{kNone, 0}, {}}, steps, {start}};
}

}  // namespace allotter::patrol
