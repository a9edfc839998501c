#include <cmath>
#include <utility>

#include "patrol/memory_bound/paths.hpp"

namespace allotter::patrol {
namespace {

/// Sets a table to zeros without ever holding its old and new memory at once.
void renew(std::vector<float>& table, std::size_t size) {
  if (size > table.capacity()) table = std::vector<float>();
  table.assign(size, 0);
}

}  // namespace

double SoftPaths::bytes_per_state(const MemoryGraph& graph, Index horizon) {
  // There are two ring buffers of floats here, and one of doubles in the exact pass. The trie takes the rest.
  constexpr double kBytesOfWalk = 400;
  const auto rings = 16 * static_cast<double>(graph.ring_size()) * graph.arrivals();
  return kBytesOfWalk + 4.0 * (horizon + 1) +
         (rings + 8 * static_cast<double>(graph.next.size())) / graph.states;
}

void SoftPaths::set_graph(const MemoryGraph& graph, std::span<const double> regrets, double most_regret) {
  const std::size_t times = prices_->horizon() + 1;
  sweep_.graph = &graph;
  sweep_.ring_mask = static_cast<Index>(graph.ring_size()) - 1;
  for (auto* table : {&sweep_.rewards, &sweep_.gains, &sweep_.visit_flows})
    renew(*table, static_cast<std::size_t>(graph.oldest + 1) * graph.width);
  for (auto* table : {&sweep_.prices, &sweep_.free_gains, &sweep_.far_values, &sweep_.memoryless_worths})
    table->resize(times * graph.width);
  for (auto* table : {&sweep_.worths, &sweep_.inflows}) renew(*table, graph.ring_size() * graph.arrivals());
  renew(sweep_.values, times * graph.states);
  renew(sweep_.flows, graph.states);
  sweep_.far_lists.clear();
  sweep_.far_to.clear();
  sweep_.far_steps.clear();
  std::size_t most = 0;
  for (Index site = 0; site < prices_->sites(); ++site) {
    auto& [first, moves] =
        sweep_.far_lists.emplace_back(kernels::Sweep::FarList{static_cast<Index>(sweep_.far_to.size()), 0});
    for (const MemoryGraph::FarMove& move : graph.far[site]) {
      if (regrets[move.number] > most_regret) continue;
      sweep_.far_to.push_back(move.to);
      sweep_.far_steps.push_back(move.steps);
      ++moves;
    }
    sweep_.far_to.resize(first + MemoryGraph::padded(moves), site);
    sweep_.far_steps.resize(sweep_.far_to.size(), Model::kNoArc);
    const MemoryGraph::SiteStates& place = graph.places[site];
    most = std::max({most, static_cast<std::size_t>(place.nears) * MemoryGraph::padded(place.states),
                     static_cast<std::size_t>(MemoryGraph::padded(moves))});
  }
  renew(sweep_.scratch, most);
}

void SoftPaths::set_temperature(double temperature) {
  const ClockPrices& prices = *prices_;
  temperature_ = temperature;
  // Floats lose all precision long before this cap, which only keeps them from overflowing.
  constexpr double kLargest = 1e15;
  const auto scaled = [unit = 1 / temperature](double value) {
    return static_cast<float>(std::min(value * unit, double{kLargest}));
  };
  std::ranges::transform(prices.prices(), sweep_.prices.begin(), scaled);
  std::ranges::transform(prices.free_gains(), sweep_.free_gains.begin(), scaled);
  for (Index age = 1; age <= std::min(sweep_.graph->oldest, prices_->horizon()); ++age) {
    for (Index site = 0; site < prices_->sites(); ++site)
      sweep_.rewards[age * prices.width() + site] = scaled(prices.reward(site, age));
  }
  sweep_.drift = scaled(step_gain_);
  renew(sweep_.free_flows, sweep_.prices.size());
  renew(sweep_.endings, sweep_.prices.size());
}

bool SoftPaths::is_over(Index time, double work_each, Pace& pace) const {
  const MemoryGraph& graph = *sweep_.graph;
  const double work =
      0.1 + work_each * static_cast<double>(graph.next.size() + sweep_.far_to.size() + graph.arrivals());
  pace.charge(work);
  return (work > 10 || time % 16 == 0) && pace.over();
}

std::pair<std::vector<double>, double> SoftPaths::first_moves(const PathGroup::Start& start) const {
  std::vector<double> odds;
  double most = kernels::kUnreachable;
  for (const Stop& stop : start.first_stops) {
    odds.push_back(sweep_.memoryless_worths[prices_->cell(stop)] -
                   double{sweep_.drift} * (stop.time - start.time));
    most = std::max(most, odds.back());
  }
  double sum = 0;
  for (double& value : odds) sum += value = std::exp2(value - most);
  for (double& value : odds) value /= sum;
  return {std::move(odds), most + std::log2(sum)};
}

double SoftPaths::solve(const PathGroup& group, Pace& pace) {
  const MemoryGraph& graph = *sweep_.graph;
  for (Index time = prices_->horizon(); time > group.duty.start.time; --time) {
    if (is_over(time, 0.001, pace)) return kInfinity;
    float* const values = &sweep_.values[static_cast<std::size_t>(time) * graph.states];
    time == prices_->horizon() ? void(std::fill_n(values, graph.states, 0))
                               : sweeper_.value_states(sweep_, time, group.room(time));
    if (const Index site = group.site_at(time); site != kNone) {
      const MemoryGraph::SiteStates& place = graph.places[site];
      std::fill_n(values, place.first_state, kernels::kUnreachable);
      std::fill(values + place.first_state + place.states, values + graph.states, kernels::kUnreachable);
    }
    sweeper_.value_arrivals(sweep_, time);
  }
  double sum = 0;
  for (const PathGroup::Start& start : group.starts) {
    const Index steps = prices_->horizon() - start.time;
    const double gain = temperature_ * (first_moves(start).second + double{sweep_.drift} * steps);
    sum += static_cast<double>(start.agents.size()) * gain;
    if (gain > 0) step_gain_ = gain / steps;
  }
  return sum;
}

bool SoftPaths::count_usage(const PathGroup& group, Pace& pace) {
  const MemoryGraph& graph = *sweep_.graph;
  renew(sweep_.memoryless_inflows, sweep_.prices.size());
  std::ranges::fill(sweep_.inflows, 0);
  for (const PathGroup::Start& start : group.starts) {
    const std::vector<double> odds = first_moves(start).first;
    for (std::size_t at = 0; at < odds.size(); ++at)
      sweep_.memoryless_inflows[prices_->cell(start.first_stops[at])] +=
          static_cast<float>(odds[at] * static_cast<double>(start.agents.size()));
  }
  for (Index time = group.duty.start.time + 1, valued = time; time <= prices_->horizon(); ++time) {
    if (is_over(time, 0.002, pace)) return false;
    sweeper_.arrive(sweep_, time);
    while (valued < std::min(time + graph.longest_near, prices_->horizon()))
      sweeper_.value_arrivals(sweep_, ++valued);
    if (time < prices_->horizon()) sweeper_.depart(sweep_, time, group.room(time));
  }
  return true;
}

std::vector<SoftPaths::PathStop> SoftPaths::draw(const PathGroup& group, const Stop& first_stop,
                                                 Random& random) const {
  const MemoryGraph& graph = *sweep_.graph;
  std::vector<PathStop> route;
  // The Gumbel-max trick: it needs no normalised probabilities, which rounding would have spoilt.
  PathStop best{first_stop, false};
  Index arrival = first_stop.site;
  double most = -kInfinity;
  const auto offer = [&](const Stop& stop, Index own, double value) {
    // A move that is this far behind almost never wins, so it is spared the draw.
    constexpr double kMostNoise = 12;
    if (value + kMostNoise < most) return;
    value -= std::log2(random.quick_exponential() + 1e-4);
    if (!(value > most)) return;
    most = value;
    best = {stop, graph.arrival_visit[own] >= graph.width};
    arrival = own;
  };
  while (arrival != kNone) {
    const Stop at = route.emplace_back(best);
    const MemoryGraph::SiteStates& place = graph.places[at.site];
    const Index state = graph.arrival_state[std::exchange(arrival, kNone)] - place.first_state;
    const Index room = group.room(at.time);
    most = -kInfinity;
    for (Index move = 0; move < place.nears && graph.near[place.first_near + move].steps <= room; ++move) {
      const auto [to, steps] = graph.near[place.first_near + move];
      const Stop stop{to, at.time + steps};
      const Index own =
          graph.next[place.first_next + static_cast<std::size_t>(move) * MemoryGraph::padded(place.states) +
                     state];
      const Index age = graph.arrival_visit[own] / graph.width;
      offer(stop, own,
            sweep_.values[static_cast<std::size_t>(stop.time) * graph.states + graph.arrival_state[own]] +
                prices_->likely_gain(stop, age) / temperature_ - double{sweep_.drift} * steps);
    }
    const auto [first, moves] = sweep_.far_lists[at.site];
    for (Index move = first; move < first + moves && sweep_.far_steps[move] <= room; ++move) {
      const Stop stop{sweep_.far_to[move], at.time + sweep_.far_steps[move]};
      offer(stop, stop.site,
            sweep_.memoryless_worths[prices_->cell(stop)] - double{sweep_.drift} * sweep_.far_steps[move]);
    }
  }
  return route;
}

}  // namespace allotter::patrol
