#pragma once

#include "core/run/pace.hpp"
#include "patrol/anneal/editor.hpp"

namespace allotter::patrol {

/// What a cooling sets for one round of sweeps.
struct CoolingState {
  double temperature;
  /// What a leg earns for each step that it leaves spare. Without it, a shortcut would gain nothing
  /// until some other edit used the time.
  double step_price;
  /// The most that one visit is likely to add.
  double greatest_gain;
};

/// Metropolis sweeps over some legs of the routes. An edit is scored by the visits that it changes. If it
/// takes more or less time, the rest of its leg shifts: that is first estimated, and scored only if the edit
/// then stands a chance.
class Annealer {
 public:
  Annealer(const Model& model, const Chances& chances, const Editor& editor, Random random)
      : model_(model), editor_(editor), random_(random), timetable_(chances) {}

  /// Changes `legs`, which are some of those of `routes`. Returns the work that it took.
  double improve(const Routes& routes, std::span<Leg> legs, const CoolingState& state, int sweeps,
                 const Pace& pace);

 private:
  void attempt(Leg& leg);
  void exchange_tails(Leg& one, Leg& other);
  [[nodiscard]] Index shift_of(const Leg& leg) const;
  [[nodiscard]] double charge(Index spare, Index shift) const;
  double swap_in(const Leg& leg);
  void swap_back(const Leg& leg);
  double shift_calls(std::span<Leg::Call> calls, Index shift);
  void shift_back(std::span<Leg::Call> calls, Index shift);
  void splice(Leg& leg);
  void measure_delay_slopes(Leg& leg) const;

  const Model& model_;
  const Editor& editor_;
  Random random_;
  Timetable timetable_;
  CoolingState state_{};
  double work_ = 0;
  Edit edit_;
  std::vector<Stop> added_;
};

}  // namespace allotter::patrol
