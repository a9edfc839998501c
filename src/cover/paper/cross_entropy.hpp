#pragma once

#include "core/run/pace.hpp"
#include "cover/model/model.hpp"

namespace allotter::cover {

/// The methods `ce` and, with `is_hybrid`, `hybrid-ce` of Gwang Kim, "Multi Agents-Multi Tasks Assignment
/// Problem using Hybrid Cross-Entropy Algorithm". The rounds that it returns are in shortfalls.
std::vector<Round> cross_entropy(const Model& model, const CrossEntropy& settings, bool is_hybrid,
                                 Record& record, Pace& pace);

}  // namespace allotter::cover
