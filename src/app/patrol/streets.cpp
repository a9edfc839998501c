#include "app/patrol/streets.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace allotter::app {

StreetMap::StreetMap(std::vector<Street> streets, bool is_geographic)
    : map_(streets[0].points[0], is_geographic) {
  // Points that differ only by the rounding of a change of projection are the same.
  const auto key_of = [&](const Point& point) {
    const double fineness = is_geographic ? 1e7 : 1e6;
    return Point{std::round(point.x * fineness), std::round(point.y * fineness)};
  };
  struct Vertex {
    Index uses = 0;
    Index junction = kNone;
  };
  std::map<Point, Vertex> vertices;
  for (const Street& street : streets) {
    for (const Point& point : street.points) ++vertices[key_of(point)].uses;
    for (const Point& end : {street.points.front(), street.points.back()}) ++vertices[key_of(end)].uses;
  }
  const auto junction_at = [&](const Point& point, const std::string& street) {
    Index& junction = vertices[key_of(point)].junction;
    if (junction == kNone) {
      junction = static_cast<Index>(junctions_.size());
      junctions_.push_back(point);
      names_.emplace_back();
    }
    std::string& name = names_[junction];
    if (name.find(" & ") == std::string::npos && !street.empty() && name != street)
      name += (name.empty() ? "" : " & ") + street;
    return junction;
  };
  std::vector<RoadGraph::Lane> lanes;
  std::vector<double> lengths;
  for (const auto& [points, name, is_one_way] : streets) {
    double length = 0;
    for (auto first = points.begin(), last = first + 1; last != points.end(); ++last) {
      length += distance_between(last[-1], *last, is_geographic);
      if (vertices[key_of(*last)].uses < 2) continue;
      const Index from = junction_at(*first, name);
      const Index to = junction_at(*last, name);
      for (const bool is_reversed : {false, true}) {
        if (is_reversed && is_one_way) break;
        lanes.push_back({is_reversed ? to : from, is_reversed ? from : to, length});
        block_of_lane_.emplace_back(blocks_.size(), is_reversed);
      }
      blocks_.push_back({{std::exchange(first, last), last + 1}, {}, is_one_way});
      lengths.push_back(std::exchange(length, 0));
    }
  }
  roads_ = RoadGraph(static_cast<Index>(junctions_.size()), std::move(lanes));
  std::ranges::sort(lengths);
  index(lengths);
}

void StreetMap::index(const std::vector<double>& lengths) {
  // No place among blocks of the usual size is anything like this far from a street.
  constexpr double kBlocksOfReach = 2;
  reach_ = kBlocksOfReach * lengths[lengths.size() / 2];
  std::vector<SegmentTree::Segment> segments;
  segments.reserve(junctions_.size());
  for (const Point& point : junctions_)
    segments.push_back({map_.flat(point), map_.flat(point), static_cast<Index>(segments.size())});
  junction_tree_ = SegmentTree(std::exchange(segments, {}));
  for (const Street& block : blocks_) {
    for (std::size_t at = 1; at < block.points.size(); ++at)
      segments.push_back({map_.flat(block.points[at - 1]), map_.flat(block.points[at]), 0});
  }
  street_tree_ = SegmentTree(std::move(segments));
}

std::vector<Point> StreetMap::way(Index from, Index to) const {
  const std::vector<Index> last_lanes = roads_.paths_from(from, to).last_lanes;
  std::vector<Point> points{junctions_[to]};
  for (Index lane = last_lanes[to]; lane != kNone; lane = last_lanes[roads_.lane(lane).from]) {
    const auto [block, is_reversed] = block_of_lane_[lane];
    const std::vector<Point>& own = blocks_[block].points;
    for (std::size_t at = 1; at < own.size(); ++at)
      points.push_back(own[is_reversed ? at : own.size() - 1 - at]);
  }
  if (from != to && points.size() == 1) points.push_back(junctions_[from]);
  std::ranges::reverse(points);
  return points;
}

}  // namespace allotter::app
