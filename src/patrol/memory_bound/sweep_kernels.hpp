#pragma once

#include <vector>

#include "patrol/memory_bound/memory_graph.hpp"

/// One step in time of the soft longest paths, compiled for each instruction set and chosen at run time.
/// Each gives the same bits on all of them.
namespace allotter::patrol::kernels {

/// The value of a state from which the agent cannot keep its anchors.
inline constexpr float kUnreachable = -1e30F;

/// Values are in units of the temperature, and a path's odds are 2 to the power of its value.
struct Sweep {
  const MemoryGraph* graph = nullptr;
  /// This is subtracted for each step, which keeps the values small enough for floats.
  float drift = 0;
  /// The tables by arrival hold only the latest times, at time & ring_mask.
  Index ring_mask = 0;

  struct FarList {
    Index first;
    Index moves;
  };

  /// By site, the far moves that are in use. Each list is padded to whole blocks.
  std::vector<FarList> far_lists;
  std::vector<Index> far_to;
  std::vector<Index> far_steps;

  /// By time or age, and then by site.
  std::vector<float> prices;
  std::vector<float> rewards;
  std::vector<float> free_gains;
  /// For the current time only, by age and site.
  std::vector<float> gains;

  /// Values to go. Each is by time, and then: by state; by site, over its far moves only; and by arrival,
  /// including the visit's gain.
  std::vector<float> values;
  std::vector<float> far_values;
  std::vector<float> worths;
  /// The worths of the arrivals with no memory, for all times.
  std::vector<float> memoryless_worths;

  /// The expected numbers of agents, laid out as the worths and the gains are.
  std::vector<float> inflows;
  std::vector<float> memoryless_inflows;
  std::vector<float> visit_flows;
  /// Of one time, by state.
  std::vector<float> flows;
  /// As in ClockPrices::Usage.
  std::vector<float> free_flows;
  std::vector<float> endings;

  std::vector<float> scratch;
};

struct Sweeper {
  /// Sets the states' values from the later worths. A move may take at most `room` steps.
  void (*value_states)(Sweep& sweep, Index time, Index room);
  /// Sets the worths from the states' values.
  void (*value_arrivals)(Sweep& sweep, Index time);
  /// Moves the inflows into their states, and counts the spells that they claim.
  void (*arrive)(Sweep& sweep, Index time);
  /// Splits the flows over the moves. The worths of the times within reach must be set.
  void (*depart)(Sweep& sweep, Index time, Index room);
};

const Sweeper& chosen_sweeper();

}  // namespace allotter::patrol::kernels
