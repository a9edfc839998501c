#include "patrol/memory_bound/memory_graph.hpp"

namespace allotter::patrol {
namespace {

/// The steps since the walk was last at a site, or none.
Index steps_since(const std::vector<Walks::Walk>& walks, Index walk, Index site) {
  for (Index at = walk; at != kNone; at = walks[at].parent) {
    if (walks[at].site == site) return walks[walk].steps - walks[at].steps;
  }
  return kNone;
}

}  // namespace

Walks::Walks(const Model& model, const Network& network, std::size_t few_moves)
    : model_(&model), keeps_memory_(static_cast<std::size_t>(model.sites()) * model.sites()) {
  for (Index site = 0; site < model.sites(); ++site) {
    walks_.push_back({kNone, site, 0});
    for (const auto& [to, steps] : network.arcs[site]) {
      if (to == site || (network.arcs[site].size() <= few_moves && steps <= kOldest)) keep_memory(site, to);
    }
  }
}

Index Walks::child(Index walk, Index site) const {
  const auto found = children_.find(key_of(walk, site));
  return found == children_.end() ? kNone : found->second;
}

void Walks::note_cycle(std::span<const Stop> cycle, double overpaid) {
  // The agent must remember the cycle up to its last stop but one.
  const std::size_t needed = cycle.size() - 1;
  Index walk = cycle[0].site;
  std::size_t known = 1;
  for (Index next = 0; known < needed && (next = child(walk, cycle[known].site)) != kNone; ++known)
    walk = next;
  const double share = overpaid / static_cast<double>(std::max<std::size_t>(needed - known, 1));
  if (!keeps_memory(cycle[needed - 1].site, cycle[needed].site))
    wanted_moves_[key_of(cycle[needed - 1].site, cycle[needed].site)] += share;
  for (const Stop& stop : cycle.subspan(known, needed - known)) {
    if (wanted_.size() == kMostWanted && !wanted_children_.contains(key_of(walk, stop.site))) return;
    const auto [place, is_new] = wanted_children_.try_emplace(
        key_of(walk, stop.site), static_cast<Index>(walks_.size() + wanted_.size()));
    if (is_new) {
      wanted_.push_back({walk, stop.site, stop.time - cycle[0].time});
      merits_.push_back(0);
    }
    walk = place->second;
    merits_[walk - walks_.size()] += share;
  }
}

void Walks::refine(std::size_t count) {
  const double least = merits_.size() > count ? nth_value(merits_, count, std::greater()) : 0;
  // A parent has at least the merit of its child, so it is added too.
  const auto known = static_cast<Index>(walks_.size());
  std::vector<Index> numbers(wanted_.size());
  for (std::size_t at = 0; at < wanted_.size() && walks_.size() <= known + count; ++at) {
    if (merits_[at] < least) continue;
    Walk walk = wanted_[at];
    if (walk.parent >= known) walk.parent = numbers[walk.parent - known];
    children_[key_of(walk.parent, walk.site)] = numbers[at] = static_cast<Index>(walks_.size());
    keep_memory(walks_[walk.parent].site, walk.site);
    walks_.push_back(walk);
  }
  for (const auto& [key, merit] : wanted_moves_) {
    if (merit >= least) keep_memory(static_cast<Index>(key >> 32), static_cast<Index>(key & 0xffffffff));
  }
  wanted_ = {};
  merits_ = {};
  wanted_children_ = {};
  wanted_moves_ = {};
}

MemoryGraph::MemoryGraph(const Model& model, const Network& network, const Walks& walks, Run& run)
    : places(model.sites()), width(padded(model.sites())), arrival_state(width), arrival_visit(width) {
  const std::vector<Walks::Walk>& all = walks.all();
  std::vector<Index> rank_at_site;
  rank_at_site.reserve(all.size());
  for (const Walks::Walk& walk : all) rank_at_site.push_back(places[walk.site].states++);
  for (Index site = 0, number = 0; site < model.sites(); ++site) {
    SiteStates& place = places[site];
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

  // A walk's failure link is its longest proper suffix in the trie. Shorter walks are linked first.
  std::vector<Index> order = indices_below(all.size());
  std::ranges::stable_sort(order, {}, [&](Index walk) { return all[walk].steps; });
  std::vector<Index> failure_links(all.size(), kNone);
  std::vector<Index> walk_of_arrival = indices_below(width);
  std::unordered_map<std::int64_t, Index> arrival_of;
  for (const Index walk : order) {
    if (walk % 1024 == 0 && run.should_stop()) return;
    const SiteStates& place = places[all[walk].site];
    for (Index move = 0; move < place.nears; ++move) {
      const auto [to, steps] = near[place.first_near + move];
      Index* const row = &next[place.first_next + static_cast<std::size_t>(move) * padded(place.states)];
      const Index shorter =
          failure_links[walk] == kNone ? to : walk_of_arrival[row[rank_at_site[failure_links[walk]]]];
      const Index longer = walks.child(walk, to);
      if (longer != kNone) failure_links[longer] = shorter;
      const Index since = steps_since(all, walk, to);
      const bool is_recalled =
          since != kNone && since + steps <= Walks::kOldest && model.is_worth_visiting(to);
      const Index reached = longer != kNone ? longer : shorter;
      const Index age = is_recalled ? since + steps : 0;
      if (reached == to && age == 0) continue;
      const auto [known, is_new] =
          arrival_of.try_emplace(std::int64_t{reached} * (Walks::kOldest + 1) + age, arrivals());
      if (is_new) {
        walk_of_arrival.push_back(reached);
        arrival_state.push_back(places[to].first_state + rank_at_site[reached]);
        arrival_visit.push_back(age * width + to);
        oldest = std::max(oldest, age);
      }
      row[rank_at_site[walk]] = known->second;
    }
  }
  arrival_state.resize(padded(arrivals()));
  arrival_visit.resize(arrival_state.size());
}

}  // namespace allotter::patrol
