#pragma once

#include "core/run/pace.hpp"
#include "patrol/model/timetable.hpp"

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

/// What a planner might do by hand: all agents go round one nearest-neighbour tour of the sites, and begin at
/// evenly spaced places in it. Pins and homes are kept. Incomplete if the run stops.
Routes plain_round(const Model& model, Run& run);

}  // namespace allotter::patrol
