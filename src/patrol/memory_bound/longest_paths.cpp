#include <bit>
#include <limits>

#include "patrol/memory_bound/paths.hpp"

namespace allotter::patrol {
namespace {

constexpr Index kStepsBetweenRegrets = 3;

class LongestPaths {
 public:
  LongestPaths(const Model& model, const MemoryGraph& graph, const ClockPrices& prices,
               std::vector<double>& regrets)
      : regrets_(regrets),
        model_(model),
        graph_(graph),
        prices_(prices),
        ring_(static_cast<Index>(std::bit_ceil(graph.longest_near + 1U))),
        gains_(static_cast<std::size_t>(graph.oldest + 1) * graph.width),
        values_(graph.states),
        worths_(static_cast<std::size_t>(ring_) * graph.arrivals()),
        blank_worths_(prices.prices().size()) {}

  /// Goes back one step. The later times must have been solved for this party.
  void solve(const Party& party, Index time) {
    const Index only_site = party.site_at(time);
    const Index room = party.room(time);
    // Prices change slowly, so some of the times tell enough. But an anchor may force a move at any time.
    const bool notes_regrets = time % kStepsBetweenRegrets == 1 || !party.duty.anchors.empty();
    for (Index site = 0; site < model_.sites(); ++site) {
      const MemoryGraph::Place& place = graph_.places[site];
      const bool is_allowed = only_site == kNone || site == only_site;
      std::fill_n(&values_[place.first_state], place.states, is_allowed && room == 0 ? 0 : -kInfinity);
      if (is_allowed && room > 0) value_states(site, time, room, notes_regrets);
      gains_[site] = prices_.free_gains()[cell({site, time})];
      double most = 0;
      for (Index age = 1; age <= std::min(graph_.oldest, time - 1); ++age)
        gains_[age * graph_.width + site] = most = std::max(most, prices_.gain({site, time}, age));
    }
    double* const worths = worths_at(time);
    for (Index at = 0; at < graph_.arrivals(); ++at)
      worths[at] = values_[graph_.arrival_state[at]] + gains_[graph_.arrival_visit[at]];
    std::copy_n(worths, graph_.width, &blank_worths_[cell({0, time})]);
  }

  /// The most that an agent gains from an arrival on, if it comes with no memory.
  [[nodiscard]] double blank_worth(const Stop& stop) const { return blank_worths_[cell(stop)]; }

 private:
  [[nodiscard]] std::size_t cell(const Stop& stop) const {
    return static_cast<std::size_t>(stop.time) * graph_.width + stop.site;
  }
  double* worths_at(Index time) {
    return &worths_[static_cast<std::size_t>(time % ring_) * graph_.arrivals()];
  }

  void value_states(Index site, Index time, Index room, bool notes_regrets) {
    const MemoryGraph::Place& place = graph_.places[site];
    std::span<const MemoryGraph::FarMove> far_moves = graph_.far[site];
    if (!far_moves.empty() && far_moves.back().steps > room)
      far_moves = {far_moves.begin(), std::ranges::upper_bound(far_moves, room, {}, &Network::Arc::steps)};
    double far = -kInfinity;
    for (const auto& move : far_moves) far = std::max(far, blank_worth({move.to, time + move.steps}));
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
      regret = std::min(regret, least - blank_worth({move.to, time + move.steps}));
    }
  }

  std::vector<double>& regrets_;
  const Model& model_;
  const MemoryGraph& graph_;
  const ClockPrices& prices_;
  Index ring_;
  /// As in kernels::Sweep.
  std::vector<double> gains_;
  std::vector<double> values_;
  std::vector<double> worths_;
  std::vector<double> blank_worths_;
};

}  // namespace

double priced_ceiling(const Model& model, const Network& network, const MemoryGraph& graph,
                      const ClockPrices& prices, std::span<const Party> parties, std::vector<double>& regrets,
                      Pace& pace) {
  regrets.assign(network.arcs.items(), kInfinity);
  LongestPaths paths(model, graph, prices, regrets);
  const double work_each =
      0.1 + 0.0015 * static_cast<double>(graph.next.size() + graph.far.items() + graph.oldest * graph.width);
  double ceiling = prices.total();
  for (const Party& party : parties) {
    for (Index time = party.horizon; time > party.duty.start.time; --time) {
      pace.charge(work_each);
      if (pace.over()) return kInfinity;
      paths.solve(party, time);
    }
    for (const Party::Start& start : party.starts) {
      double most = -kInfinity;
      for (const Stop& stop : start.first_stops) most = std::max(most, paths.blank_worth(stop));
      ceiling += static_cast<double>(start.agents.size()) * most;
    }
  }
  // No term of a visit's gain is greater than the bound, and each has been rounded a few times.
  const double terms = 1.0 * model.agents() * model.horizon() + model.sites();
  return ceiling * (1 + 1e-12 + 32 * std::numeric_limits<double>::epsilon() * terms);
}

}  // namespace allotter::patrol
