#pragma once

#include "core/run/pace.hpp"
#include "patrol/model/timetable.hpp"

/// The method `greedy` of Gwang Kim, "Agent-target Detection Problem Considering Change in Probability of
/// Event Occurrence", and our variant `greedy-rate`. Each takes O(sites) for each visit. mip.hpp has the
/// paper's other method, the exact model.
namespace allotter::patrol {

enum class Rule : std::uint8_t {
  /// The paper's: the site of greatest gain. An agent retires if it would get there after the horizon.
  gain,
  /// The greatest gain for each step of travel, among the sites within reach by the horizon.
  gain_rate
};

/// At each time, each free agent in turn heads for the best site by the rule. Each route begins with as
/// much of `given` as is possible. If the run stops, agents go straight on to their anchors.
Routes greedy_routes(const Model& model, const Chances& chances, Rule rule, Plan given, Run& run);

/// The utilities of simple ways to patrol, for a result to be compared with.
struct Baselines {
  double greedy;
  double greedy_rate;
  /// All agents follow one nearest-neighbour tour, from evenly spaced places in it.
  double round;
};

/// Nothing if there is no valid plan, or if the options' limit comes first.
std::optional<Baselines> baselines_of(const Problem& problem, const Options& options);

}  // namespace allotter::patrol
