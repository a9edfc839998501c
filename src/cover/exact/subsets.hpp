#pragma once

#include "cover/model/model.hpp"

namespace allotter::cover {

/// Whether the copies are few enough for solve_by_subsets, and the tasks' shortfalls add up.
bool suits_subsets(const Model& model);

/// The optimum, by dynamic programming over the set of copies that the tasks so far have used. A state is
/// dropped if the best teams of the right sizes could not complete it to beat a greedy plan.
Teams solve_by_subsets(const Model& model);

}  // namespace allotter::cover
