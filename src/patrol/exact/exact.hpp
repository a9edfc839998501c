#pragma once

#include "patrol/exact/bound.hpp"

namespace allotter::patrol {

/// Whether the agents' joint positions are few enough for search_exactly to stand a chance.
bool suits_exact_search(const Model& model, const Network& network);

/// Dynamic programming through time, over where the agents are heading and when each site was last seen.
/// A state is dropped if the fees show that it cannot beat the record, or if another with the same
/// positions is ahead by more than its fresher sites could cost it. Past `width` states a layer, the least
/// promising are dropped too, and the bound is then the best of those.
void search_exactly(const Model& model, const Network& network, const Grid& fees, std::size_t width,
                    Record& record, Pace& pace);

}  // namespace allotter::patrol
