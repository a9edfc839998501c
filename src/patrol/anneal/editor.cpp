#include "patrol/anneal/editor.hpp"

namespace allotter::patrol {
namespace {

constexpr Index kNearest = 14;
/// How far along a leg an edit may reach.
constexpr Index kReach = 40;

}  // namespace

Editor::Editor(const Model& model, Run& run) : model_(&model) {
  std::vector<Index> order;
  for (Index site = 0; site < model.sites(); ++site) {
    if (model.is_worth_visiting(site)) order.push_back(site);
  }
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

inline Index Editor::near(Index site, Random& random) const {
  const std::uint64_t bits = random.bits();
  const auto among = [&](std::uint64_t part, std::size_t count) {
    return static_cast<Index>((part & 0xffff) * count >> 16);
  };
  const std::span<const Index> sites = nearest_[site];
  // One draw in 32 is of any site, so that none is out of reach. The rest favour the nearest.
  if (bits >> 59 == 0) return among(bits, model_->sites());
  return sites[std::min(among(bits, sites.size()), among(bits >> 16, sites.size()))];
}

void Editor::wander(const Leg& leg, Random& random, Edit& edit) const {
  // How many calls go, and how many come.
  static constexpr std::array<std::pair<Index, Index>, 16> kShapes{{{0, 1},
                                                                    {0, 1},
                                                                    {0, 1},
                                                                    {1, 0},
                                                                    {1, 0},
                                                                    {1, 1},
                                                                    {1, 1},
                                                                    {1, 1},
                                                                    {1, 2},
                                                                    {2, 1},
                                                                    {2, 2},
                                                                    {0, 2},
                                                                    {2, 0},
                                                                    {3, 2},
                                                                    {2, 3},
                                                                    {3, 0}}};
  const std::uint64_t bits = random.bits();
  const auto [going, coming] = kShapes[bits & 15];
  edit.end = std::min(edit.first + going, leg.size() + 1);
  const bool is_backward = (bits & 16) != 0 && leg.calls[edit.end].site != kNone;
  Index site = leg.calls[is_backward ? edit.end : edit.first - 1].site;
  for (Index count = 0; count < coming; ++count) edit.sites.push_back(site = near(site, random));
  if (is_backward) std::ranges::reverse(edit.sites);
}

bool Editor::reverse(const Leg& leg, Random& random, Edit& edit) const {
  // It ends at a site that the call before could go to instead.
  const Index wanted = near(leg.calls[edit.first - 1].site, random);
  const Index last = std::min(edit.first + kReach, leg.size());
  for (Index at = edit.first + 1; at <= last; ++at) {
    if (leg.calls[at].site != wanted) continue;
    edit.end = at + 1;
    for (; at >= edit.first; --at) edit.sites.push_back(leg.calls[at].site);
    return true;
  }
  return false;
}

bool Editor::rotate(const Leg& leg, Random& random, Edit& edit) const {
  // A few calls move to beside a site near them, earlier or later.
  const std::uint64_t bits = random.bits();
  const Index first = edit.first;
  const Index end = first + 1 + static_cast<Index>(bits & bits >> 2 & 3);
  if (end > leg.size() + 1) return false;
  const Index wanted = near(leg.calls[first].site, random);
  const Index way = (bits & 16) != 0 ? 1 : -1;
  Index at = way > 0 ? end : first - 1;
  while (at >= 1 && at <= leg.size() && std::abs(at - first) < kReach && leg.calls[at].site != wanted)
    at += way;
  if (at < 1 || at > leg.size() || leg.calls[at].site != wanted) return false;
  const bool is_after = (bits & 32) != 0;
  const Index place = at + static_cast<Index>(is_after);
  const auto copy = [&](Index from, Index to) {
    for (; from < to; ++from) edit.sites.push_back(leg.calls[from].site);
  };
  if (way > 0) copy(end, place);
  copy(first, end);
  if (!is_after) std::reverse(edit.sites.end() - (end - first), edit.sites.end());
  if (way < 0) copy(place, first);
  edit.first = std::min(first, place);
  edit.end = std::max(end, place);
  return true;
}

bool Editor::rebuild(const Leg& leg, Timetable& timetable, Random& random, Edit& edit) const {
  // A noisy greedy walk fills about the time that the old calls took.
  edit.end = std::min(edit.first + 2 + random.below(1 + random.below(24)), leg.size() + 1);
  const auto old = std::span(leg.calls).subspan(edit.first, edit.end - edit.first);
  const Index goal = leg.calls[edit.end].site;
  Stop at = leg.calls[edit.first - 1];
  const Index deadline =
      leg.calls[edit.end].time + (edit.end > leg.size() ? leg.spare() : random.below(leg.spare() + 1));
  for (const Stop& stop : old) timetable.take(stop);
  for (Stop best = at; best.site != kNone && std::ssize(edit.sites) < 4 * kReach;) {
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
    edit.sites.push_back(at.site);
  }
  at = leg.calls[edit.first - 1];
  for (const Index site : edit.sites) timetable.take(at = {site, at.time + model_->steps(at.site, site)});
  for (const Stop& stop : old) timetable.put(stop);
  return true;
}

bool Editor::draw(const Leg& leg, Timetable& timetable, Random& random, Edit& edit) const {
  edit.sites.clear();
  edit.first = 1 + random.below(leg.size() + 1);
  // Most edits wander, which changes only a few calls and so is cheap to score.
  const Index kind = random.below(256);
  if (kind < 20) return rebuild(leg, timetable, random, edit);
  if (kind < 60) return reverse(leg, random, edit);
  if (kind < 90) return rotate(leg, random, edit);
  wander(leg, random, edit);
  return edit.end > edit.first || !edit.sites.empty();
}

}  // namespace allotter::patrol
