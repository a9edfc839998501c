#include "patrol/memory_bound/walks.hpp"

namespace allotter::patrol {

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

void Walks::note_loop(std::span<const Stop> loop, double overpaid) {
  // The agent must remember the loop up to its last stop but one.
  const std::size_t needed = loop.size() - 1;
  Index walk = loop[0].site;
  std::size_t known = 1;
  for (Index next = 0; known < needed && (next = child(walk, loop[known].site)) != kNone; ++known)
    walk = next;
  const double share = overpaid / static_cast<double>(std::max<std::size_t>(needed - known, 1));
  if (!keeps_memory(loop[needed - 1].site, loop[needed].site))
    wanted_moves_[key_of(loop[needed - 1].site, loop[needed].site)] += share;
  for (const Stop& stop : loop.subspan(known, needed - known)) {
    if (wanted_.size() == kMostWanted && !wanted_children_.contains(key_of(walk, stop.site))) return;
    const auto [place, is_new] = wanted_children_.try_emplace(
        key_of(walk, stop.site), static_cast<Index>(walks_.size() + wanted_.size()));
    if (is_new) {
      wanted_.push_back({walk, stop.site, stop.time - loop[0].time});
      merits_.push_back(0);
    }
    walk = place->second;
    merits_[walk - walks_.size()] += share;
  }
}

void Walks::learn(std::size_t count) {
  double least = 0;
  if (merits_.size() > count) {
    std::vector<double> ranked = merits_;
    std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count), std::greater());
    least = ranked[count];
  }
  // A parent has at least the merit of its child, so it is learnt too.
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

}  // namespace allotter::patrol
