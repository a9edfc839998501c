#include "app/patrol/roads.hpp"

#include <queue>

namespace allotter::app {

RoadGraph::RoadGraph(Index junctions, std::vector<Lane> lanes)
    : lanes_(std::move(lanes)), leaving_(junctions) {
  for (Index index = 0; index < std::ssize(lanes_); ++index) leaving_[lanes_[index].from].push_back(index);
}

RoadGraph::Paths RoadGraph::paths_from(Index origin, Index target) const {
  Paths paths{std::vector(leaving_.size(), kInfinity), std::vector(leaving_.size(), kNone)};
  std::priority_queue<std::pair<double, Index>, std::vector<std::pair<double, Index>>, std::greater<>> queue;
  queue.emplace(paths.distances[origin] = 0, origin);
  while (!queue.empty() && queue.top().second != target) {
    const auto [distance, junction] = queue.top();
    queue.pop();
    if (distance > paths.distances[junction]) continue;
    for (const Index index : leaving_[junction]) {
      const auto& [from, to, length] = lanes_[index];
      if (!(distance + length < paths.distances[to])) continue;
      queue.emplace(paths.distances[to] = distance + length, to);
      paths.last_lanes[to] = index;
    }
  }
  return paths;
}

}  // namespace allotter::app
