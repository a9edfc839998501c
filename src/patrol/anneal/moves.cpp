#include "patrol/anneal/moves.hpp"

namespace allotter::patrol {
namespace {

/// Longer neighbour lists and a longer reach along the leg offer more moves, but each is dearer and less
/// likely.
constexpr Index kNearest = 14;
constexpr Index kReach = 40;
/// The most nodes that ruin and recreate removes, and the most that it inserts. Its cost grows with both.
constexpr Index kMostRuined = 25, kMostRecreated = 4 * kReach;
/// Cumulative shares of the draws, out of 256. The rest are replacements, which are the cheapest to score.
constexpr Index kRuinDraws = 20, kTwoOptDraws = 60, kOrOptDraws = 90;

}  // namespace

Neighbourhood::Neighbourhood(const Model& model, Run& run) : model_(&model) {
  std::vector<Index> order = model.sites_worth_visiting();
  const auto count = std::min<std::ptrdiff_t>(std::ssize(order), kNearest);
  for (Index from = 0; from < model.sites() && !run.should_stop(); ++from) {
    std::ranges::partial_sort(order, order.begin() + count, {}, [&](Index to) {
      return std::tuple(model.steps(from, to), to == from,
                        -model.problem().sites[to].rate * model.problem().sites[to].weight, to);
    });
    for (const Index to : std::span(order).first(count)) nearest_.add(to);
    nearest_.end_list();
  }
}

inline Index Neighbourhood::near(Index site, Random& random) const {
  const std::uint64_t bits = random.bits();
  const auto among = [&](std::uint64_t part, std::size_t count) {
    return static_cast<Index>((part & 0xffff) * count >> 16);
  };
  const std::span<const Index> sites = nearest_[site];
  // One draw in 32 is of any site, so that none is out of reach. The rest favour the nearest.
  if (bits >> 59 == 0) return among(bits, model_->sites());
  return sites[std::min(among(bits, sites.size()), among(bits >> 16, sites.size()))];
}

void Neighbourhood::replace(const Leg& leg, Random& random, Move& move) const {
  // Sixteen equally likely shapes, most of them small: the nodes that are removed, and those inserted.
  static constexpr std::array kRemoved{0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 0, 2, 3, 2, 3};
  static constexpr std::array kInserted{1, 1, 1, 0, 0, 1, 1, 1, 2, 1, 2, 2, 0, 2, 3, 0};
  const std::uint64_t bits = random.bits();
  move.end = std::min(move.first + kRemoved[bits & 15], leg.size() + 1);
  const bool is_backward = (bits & 16) != 0 && leg.nodes[move.end].site != kNone;
  Index site = leg.nodes[is_backward ? move.end : move.first - 1].site;
  for (Index left = kInserted[bits & 15]; left > 0; --left) move.sites.push_back(site = near(site, random));
  if (is_backward) std::ranges::reverse(move.sites);
}

bool Neighbourhood::two_opt(const Leg& leg, Random& random, Move& move) const {
  // The reversed stretch ends at a neighbour of the node before it, so that the first new arc is short.
  const Index wanted = near(leg.nodes[move.first - 1].site, random);
  const Index last = std::min(move.first + kReach, leg.size());
  for (Index at = move.first + 1; at <= last; ++at) {
    if (leg.nodes[at].site != wanted) continue;
    move.end = at + 1;
    for (; at >= move.first; --at) move.sites.push_back(leg.nodes[at].site);
    return true;
  }
  return false;
}

bool Neighbourhood::or_opt(const Leg& leg, Random& random, Move& move) const {
  // Up to four nodes move, earlier or later, to beside a neighbour of the first.
  const std::uint64_t bits = random.bits();
  const Index first = move.first;
  const Index end = first + 1 + static_cast<Index>(bits & bits >> 2 & 3);
  if (end > leg.size() + 1) return false;
  const Index wanted = near(leg.nodes[first].site, random);
  const Index way = (bits & 16) != 0 ? 1 : -1;
  Index at = way > 0 ? end : first - 1;
  while (at >= 1 && at <= leg.size() && std::abs(at - first) < kReach && leg.nodes[at].site != wanted)
    at += way;
  if (at < 1 || at > leg.size() || leg.nodes[at].site != wanted) return false;
  const bool is_after = (bits & 32) != 0;
  const Index place = at + static_cast<Index>(is_after);
  const auto copy = [&](Index from, Index to) {
    for (; from < to; ++from) move.sites.push_back(leg.nodes[from].site);
  };
  if (way > 0) copy(end, place);
  copy(first, end);
  if (!is_after) std::reverse(move.sites.end() - (end - first), move.sites.end());
  if (way < 0) copy(place, first);
  move.first = std::min(first, place);
  move.end = std::max(end, place);
  return true;
}

bool Neighbourhood::ruin_and_recreate(const Leg& leg, Timetable& timetable, Random& random,
                                      Move& move) const {
  // A greedy walk, with each gain a step multiplied by 1 to 2 at random, refills the time that is freed.
  move.end = std::min(move.first + 2 + random.below(1 + random.below(kMostRuined - 1)), leg.size() + 1);
  const auto old = std::span(leg.nodes).subspan(move.first, move.end - move.first);
  const Index goal = leg.nodes[move.end].site;
  Stop at = leg.nodes[move.first - 1];
  const Index deadline =
      leg.nodes[move.end].time + (move.end > leg.size() ? leg.slack() : random.below(leg.slack() + 1));
  for (const Stop& stop : old) timetable.take(stop);
  for (Stop best = at; best.site != kNone && std::ssize(move.sites) < kMostRecreated;) {
    best.site = kNone;
    double best_merit = 0;
    std::uint64_t noise = random.bits();
    for (const Index site : nearest_[at.site]) {
      const Index steps = model_->steps(at.site, site);
      if (at.time + steps + steps_to(*model_, site, goal) > deadline) continue;
      const double merit = timetable.gain({site, at.time + steps}) *
                           (1 + static_cast<double>((noise = std::rotr(noise, 5)) & 31) / 32) / steps;
      if (merit <= best_merit) continue;
      best = {site, at.time + steps};
      best_merit = merit;
    }
    if (best.site == kNone) break;
    timetable.put(at = best);
    move.sites.push_back(at.site);
  }
  at = leg.nodes[move.first - 1];
  for (const Index site : move.sites) timetable.take(at = {site, at.time + model_->steps(at.site, site)});
  for (const Stop& stop : old) timetable.put(stop);
  return true;
}

bool Neighbourhood::draw(const Leg& leg, Timetable& timetable, Random& random, Move& move) const {
  move.sites.clear();
  move.first = 1 + random.below(leg.size() + 1);
  const Index kind = random.below(256);
  if (kind < kRuinDraws) return ruin_and_recreate(leg, timetable, random, move);
  if (kind < kTwoOptDraws) return two_opt(leg, random, move);
  if (kind < kOrOptDraws) return or_opt(leg, random, move);
  replace(leg, random, move);
  return move.end > move.first || !move.sites.empty();
}

}  // namespace allotter::patrol
