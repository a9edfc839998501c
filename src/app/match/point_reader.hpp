#pragma once

#include "app/pairs/sheet/facts.hpp"

namespace allotter::app {

/// A problem whose costs are the distances between two tables of points. Each is a NumPy array, bare numbers,
/// or has the columns lat,lon or x,y,z,w or x1,x2,... It may have names, and the column capacity or needs.
PairSheet read_points(Source& agents, Source& tasks,
                      const std::vector<FactKind>& kinds = {kCapacities, kNeeds});

}  // namespace allotter::app
