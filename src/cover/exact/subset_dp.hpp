#pragma once

#include "cover/model/model.hpp"

/// Exact dynamic programming over the set of copies that the tasks so far have used, in O(tasks * 3^copies)
/// at worst. A state is dropped if even the best teams of each size could not complete it to beat a heuristic
/// plan.
namespace allotter::cover {

/// Whether the copies are few enough for solve_by_subsets, and the tasks' shortfalls add up.
bool suits_subsets(const Model& model);

Teams solve_by_subsets(const Model& model);

}  // namespace allotter::cover
