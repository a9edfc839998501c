#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "allotter/patrol.hpp"
#include "core/constants.hpp"
#include "core/incumbent.hpp"

namespace allotter::patrol {

/// A site at a time.
struct Stop {
  Index site;
  Index time;

  friend auto operator<=>(const Stop&, const Stop&) = default;
};

/// By agent, its visits in order.
using Routes = std::vector<std::vector<Stop>>;

/// Where an agent begins, and the stops that it must make: its pins, and its home at the horizon.
/// Staying costs nothing and never loses, so a route that is home early may as well stay until then.
struct Duty {
  Stop start;
  std::vector<Stop> anchors;

  /// The first anchor after this time, or null.
  [[nodiscard]] const Stop* next_anchor(Index time) const {
    const auto next = std::ranges::upper_bound(anchors, time, {}, &Stop::time);
    return next == anchors.end() ? nullptr : &*next;
  }

  /// Whether a move that begins at `time` and ends at `to` keeps to the next anchor, if it gets that far.
  static bool allows(const Stop* anchor, const Stop& to) {
    return anchor == nullptr || to.time < anchor->time || to == *anchor;
  }

  friend auto operator<=>(const Duty&, const Duty&) = default;
};

/// A validated problem, in the form that the methods use.
class Model {
 public:
  /// More than any horizon, and small enough to add a few hundred of.
  static constexpr Index kFar = 1 << 21;

  explicit Model(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Index sites() const { return sites_; }
  [[nodiscard]] Index agents() const { return static_cast<Index>(duties_.size()); }
  [[nodiscard]] Index horizon() const { return problem_.horizon; }
  [[nodiscard]] const Duty& duty(Index agent) const { return duties_[agent]; }
  [[nodiscard]] Index steps(Index from, Index to) const {
    return steps_[static_cast<std::size_t>(from) * sites_ + to];
  }
  [[nodiscard]] bool is_worth_visiting(Index site) const {
    return problem_.sites[site].rate > 0 && problem_.sites[site].weight > 0;
  }
  /// What a visit earns after one at time `last`. Time 0 stands for when the site was last seen.
  [[nodiscard]] double reward(Index site, Index last, Index time) const;

  /// The fewest steps from a site to an anchor's site, by any way.
  [[nodiscard]] Index steps_to_anchor(Index from, Index anchor_site) const {
    return to_anchor_.at(anchor_site)[from];
  }
  /// Whether the agent could go on from `to` and keep its next anchor.
  [[nodiscard]] bool leaves_time_for(const Stop* anchor, const Stop& to) const {
    return anchor == nullptr || to.time + steps_to_anchor(to.site, anchor->site) <= anchor->time;
  }
  /// Why some agent cannot make its stops, if one cannot.
  [[nodiscard]] const std::optional<std::string>& conflict() const { return conflict_; }

  /// Sorted, and without idle stays that earn nothing.
  [[nodiscard]] Plan plan_of(const Routes& routes) const;

 private:
  void add_duty(Index agent, std::span<const Visit> pins);

  const Problem& problem_;
  Index sites_;
  std::vector<Index> steps_;
  std::vector<Duty> duties_;
  std::map<Index, std::vector<Index>> to_anchor_;
  std::optional<std::string> conflict_;
};

/// The fewest steps from any of the sources, or with `is_backward` to them.
std::vector<Index> fewest_steps(const Model& model, std::span<const Stop> sources, bool is_backward);

/// The sites that are worth a visit, but that no agent can get to by the horizon.
std::vector<Index> unreachable_sites(const Problem& problem);

/// The best routes and bound. Its costs are negated utilities.
class Record : public Incumbent<Routes> {
 public:
  Record(const Model& model, Run& run, Listener listener)
      : Incumbent(run, {Sense::maximize, 0}, std::move(listener)), model_(model) {}

  /// Scores valid routes from scratch, keeps them if they are the best, and returns their utility.
  double consider(const Routes& routes);
  void lower_ceiling(double utility) { raise_bound(-utility); }
  [[nodiscard]] double utility() const { return -cost(); }

 private:
  const Model& model_;
};

}  // namespace allotter::patrol
