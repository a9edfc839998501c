#include "patrol/memory_bound/memory_graph.hpp"

#include <numeric>

namespace allotter::patrol {
namespace {

struct Arrival {
  Index walk;
  Index age;
};

/// The steps since the walk was last at a site, or none.
Index steps_since(const std::vector<Walks::Walk>& walks, Index walk, Index site) {
  for (Index at = walk; at != kNone; at = walks[at].parent) {
    if (walks[at].site == site) return walks[walk].steps - walks[at].steps;
  }
  return kNone;
}

}  // namespace

MemoryGraph::MemoryGraph(const Model& model, const Network& network, const Walks& walks, Run& run)
    : places(model.sites()), width(padded(model.sites())), arrival_state(width), arrival_visit(width) {
  const std::vector<Walks::Walk>& all = walks.all();
  std::vector<Index> rank_at_site;
  rank_at_site.reserve(all.size());
  for (const Walks::Walk& walk : all) rank_at_site.push_back(places[walk.site].states++);
  for (Index site = 0, number = 0; site < model.sites(); ++site) {
    Place& place = places[site];
    place = {states, place.states, static_cast<Index>(near.size()), 0, next.size()};
    states += padded(place.states);
    for (const Network::Arc& arc : network.arcs[site]) {
      if (walks.keeps_memory(site, arc.to)) {
        near.push_back(arc);
        next.insert(next.end(), padded(place.states), arc.to);
        longest_near = std::max(longest_near, arc.steps);
        ++place.nears;
      } else {
        far.add({arc, number});
      }
      ++number;
    }
    far.end_list();
    arrival_state[site] = place.first_state;
    arrival_visit[site] = site;
  }

  // A walk's fallback is the longest shorter one that it ends in. Short walks are settled first.
  std::vector<Index> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index walk) { return all[walk].steps; });
  std::vector<Index> fallbacks(all.size(), kNone);
  std::vector<Index> walk_of_arrival(width);
  std::iota(walk_of_arrival.begin(), walk_of_arrival.end(), 0);
  std::unordered_map<std::int64_t, Index> arrival_of;
  for (const Index walk : order) {
    if (walk % 1024 == 0 && run.should_stop()) return;
    const Place& place = places[all[walk].site];
    for (Index move = 0; move < place.nears; ++move) {
      const auto [to, steps] = near[place.first_near + move];
      Index* const row = &next[place.first_next + static_cast<std::size_t>(move) * padded(place.states)];
      const Index shorter =
          fallbacks[walk] == kNone ? to : walk_of_arrival[row[rank_at_site[fallbacks[walk]]]];
      const Index longer = walks.child(walk, to);
      if (longer != kNone) fallbacks[longer] = shorter;
      const Index since = steps_since(all, walk, to);
      const bool is_recalled =
          since != kNone && since + steps <= Walks::kOldest && model.is_worth_visiting(to);
      const Arrival arrival{longer != kNone ? longer : shorter, is_recalled ? since + steps : 0};
      if (arrival.walk == to && arrival.age == 0) continue;
      const auto [known, is_new] =
          arrival_of.try_emplace(std::int64_t{arrival.walk} * (Walks::kOldest + 1) + arrival.age, arrivals());
      if (is_new) {
        walk_of_arrival.push_back(arrival.walk);
        arrival_state.push_back(places[to].first_state + rank_at_site[arrival.walk]);
        arrival_visit.push_back(arrival.age * width + to);
        oldest = std::max(oldest, arrival.age);
      }
      row[rank_at_site[walk]] = known->second;
    }
  }
  arrival_state.resize(padded(arrivals()));
  arrival_visit.resize(arrival_state.size());
}

}  // namespace allotter::patrol
