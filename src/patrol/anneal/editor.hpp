#pragma once

#include "core/base/ragged.hpp"
#include "core/numbers/random.hpp"
#include "patrol/anneal/leg.hpp"
#include "patrol/model/timetable.hpp"

namespace allotter::patrol {

/// Draws random edits of a leg.
class Editor {
 public:
  /// Incomplete if the run stops.
  Editor(const Model& model, Run& run);

  /// Returns false if it came to nothing. The timetable is left as it was.
  bool draw(const Leg& leg, Timetable& timetable, Random& random, Edit& edit) const;

 private:
  Index near(Index site, Random& random) const;
  void wander(const Leg& leg, Random& random, Edit& edit) const;
  bool reverse(const Leg& leg, Random& random, Edit& edit) const;
  bool rotate(const Leg& leg, Random& random, Edit& edit) const;
  bool rebuild(const Leg& leg, Timetable& timetable, Random& random, Edit& edit) const;

  const Model* model_;
  /// By site, the nearest sites that are worth a visit, nearest first.
  Ragged<Index> nearest_;
};

}  // namespace allotter::patrol
