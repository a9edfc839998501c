#pragma once

#include "core/run/pace.hpp"
#include "cover/model/model.hpp"

namespace allotter::cover {

/// The methods `ce` and, with `is_hybrid`, `hybrid-ce` of Gwang Kim, "Multi Agents-Multi Tasks Assignment
/// Problem using Hybrid Cross-Entropy Algorithm". A round scores `draws` plans. The rounds are returned as
/// shortfalls.
std::vector<Round> cross_entropy(const Model& model, const CrossEntropy& settings, bool is_hybrid,
                                 Incumbent& incumbent, Pace& pace);

}  // namespace allotter::cover
