#pragma once

#include <algorithm>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "allotter/patrol.hpp"
#include "core/base/lists.hpp"
#include "core/base/ragged.hpp"
#include "core/run/incumbent.hpp"

/// The problem in the form that the methods use: travel times, each agent's fixed stops, and rewards. It
/// takes O(sites^2) to build. problem.hpp validates, and evaluate.hpp scores a plan without any of this. The
/// problem is that of Gwang Kim, "Agent-target Detection Problem Considering Change in Probability of Event
/// Occurrence". A visit's spell is the time since the previous visit to its site.
namespace allotter::patrol {

/// Time is set aside at this rate, so that a large plan is scored and listed before the time limit.
inline constexpr double kSecondsToScoreVisit = 3e-7;

/// An upper bound is multiplied by this, to cover the rounding of its sums.
inline constexpr double kBoundRoundUp = 1 + 1e-12;

/// A site at a time.
struct Stop {
  Index site;
  Index time;

  friend auto operator<=>(const Stop&, const Stop&) = default;
};

/// By agent, its visits in order.
using Routes = std::vector<std::vector<Stop>>;

inline double count_visits(const Routes& routes) {
  return static_cast<double>(std::ranges::distance(std::views::join(routes)));
}

/// An agent's start, and its anchors: the stops that it must make, which are its pins and its home at the
/// horizon. Staying never lowers the utility, so a route that is home early can stay until then.
struct Duty {
  Stop start;
  std::vector<Stop> anchors;

  /// The first anchor after this time, or null.
  [[nodiscard]] const Stop* next_anchor(Index time) const {
    const auto next = std::ranges::upper_bound(anchors, time, {}, &Stop::time);
    return next == anchors.end() ? nullptr : &*next;
  }

  /// Whether a stop is compatible with the next anchor: it comes earlier, or is that anchor.
  static bool allows(const Stop* anchor, const Stop& to) {
    return anchor == nullptr || to.time < anchor->time || to == *anchor;
  }

  friend auto operator<=>(const Duty&, const Duty&) = default;
};

class Model {
 public:
  /// The travel time of a missing link: past any horizon, yet a few hundred can be added without overflow.
  static constexpr Index kNoArc = 1 << 21;

  /// The problem must be valid. If the run stops, steps() may not be used, but given_steps() may.
  explicit Model(const Problem& problem, Run* run = nullptr);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Index sites() const { return sites_; }
  [[nodiscard]] Index agents() const { return static_cast<Index>(duties_.size()); }
  [[nodiscard]] Index horizon() const { return problem_.horizon; }
  [[nodiscard]] const Duty& duty(Index agent) const { return duties_[agent]; }
  [[nodiscard]] Index steps(Index from, Index to) const {
    return steps_[static_cast<std::size_t>(from) * sites_ + to];
  }
  /// The same without the table, and slower.
  [[nodiscard]] Index given_steps(Index from, Index to) const {
    return from == to ? 1
                      : std::clamp(problem_.travel[static_cast<std::size_t>(from) * sites_ + to], 1, kNoArc);
  }
  [[nodiscard]] bool is_worth_visiting(Index site) const {
    return problem_.sites[site].rate > 0 && problem_.sites[site].weight > 0;
  }
  [[nodiscard]] std::vector<Index> sites_worth_visiting() const {
    return indices_where(sites_, [&](Index site) { return is_worth_visiting(site); });
  }
  /// What a visit earns after one at time `last`. Time 0 stands for when the site was last seen.
  [[nodiscard]] double reward(Index site, Index last, Index time) const;

  /// By site, the fewest steps to an anchor's site, by any way. Empty if the run stops before they are known.
  /// This and leaves_time_for are for one thread at a time.
  const std::vector<Index>& steps_to_anchor(Index anchor_site, Run* run = nullptr) const;
  /// Whether the agent could go on from `to` and keep its next anchor.
  [[nodiscard]] bool leaves_time_for(const Stop* anchor, const Stop& to) const {
    if (anchor == nullptr) return true;
    const std::vector<Index>& known = to_anchor_[anchor->site];
    if (!known.empty()) return to.time + known[to.site] <= anchor->time;
    return to == *anchor || to.time + given_steps(to.site, anchor->site) <= anchor->time ||
           to.time + steps_to_anchor(anchor->site)[to.site] <= anchor->time;
  }
  /// Why some agent cannot make its stops, if one cannot.
  [[nodiscard]] const std::optional<std::string>& conflict() const { return conflict_; }

  /// Sorted, and without idle stays that earn nothing.
  [[nodiscard]] Plan plan_of(const Routes& routes) const;
  /// The same, and without any stop that earns nothing and is not needed to reach the next in time.
  [[nodiscard]] Plan tidy_plan_of(const Routes& routes) const;

 private:
  void add_duty(Index agent, std::span<const Visit> pins);

  const Problem& problem_;
  Index sites_;
  std::vector<Index> steps_;
  std::vector<Duty> duties_;
  /// By site, once asked for. On a large map each takes a good part of a second.
  mutable std::vector<std::vector<Index>> to_anchor_;
  std::optional<std::string> conflict_;
};

/// Dijkstra's algorithm: the fewest steps from any source, or with `is_backward` to one. A value past the
/// horizon may be too high. Empty if the run stops.
std::vector<Index> fewest_steps(const Model& model, std::span<const Stop> sources, bool is_backward,
                                Run* run = nullptr);

/// The sites that are worth a visit, but that no agent can get to by the horizon.
std::vector<Index> unreachable_sites(const Problem& problem);

/// The lesser of two upper bounds: every site is visited at every step, or every step of every agent earns
/// the greatest reward.
double trivial_bound(const Model& model);

/// The best routes and bound. Its costs are negated utilities.
class Incumbent : public allotter::Incumbent<Routes> {
 public:
  Incumbent(const Model& model, Run& run, Listener listener)
      : allotter::Incumbent<Routes>(run, {Sense::maximize, 0}, std::move(listener)), model_(model) {}

  /// Scores valid routes from scratch, keeps them if they are the best, and returns their utility.
  double consider(const Routes& routes);
  void offer_bound(double utility) { raise_bound(-utility); }
  [[nodiscard]] double utility() const { return -cost(); }

 private:
  const Model& model_;
};

/// The arcs that an optimal plan may need, and the classes of agents with equal duties. An extra visit never
/// lowers the utility, so an arc is left out if a detour through another site is no slower.
struct Network {
  struct Arc {
    Index to;
    Index steps;
  };

  struct AgentClass {
    const Duty* duty;
    std::vector<Index> agents;
  };

  /// Incomplete if the run stops.
  Network(const Model& model, Run& run);

  /// By site, shortest first. Staying is one of them.
  Ragged<Arc> arcs;
  std::vector<AgentClass> classes;
};

}  // namespace allotter::patrol
