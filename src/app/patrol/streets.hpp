#pragma once

#include <string>
#include <vector>

#include "app/layers.hpp"
#include "app/patrol/places.hpp"
#include "app/patrol/roads.hpp"

namespace allotter::app {

/// A line of a street map.
struct Street {
  std::vector<Point> points;
  std::string name;
  bool is_one_way = false;
};

/// The LineStrings and MultiLineStrings of a GeoJSON file.
std::vector<Street> read_streets(Source& source, bool is_geographic);

/// A street map. Its junctions are the ends of lines, and the points that lines share.
class StreetMap {
 public:
  /// There must be a street. Distances are those of distance_between.
  StreetMap(std::vector<Street> streets, bool is_geographic);

  /// Each runs from one junction to the next.
  [[nodiscard]] const std::vector<Street>& blocks() const { return blocks_; }
  [[nodiscard]] const RoadGraph& roads() const { return roads_; }
  [[nodiscard]] const Point& place_of(Index junction) const { return junctions_[junction]; }
  /// Such as "Main St & 3rd Ave", or nothing if its streets have no names.
  [[nodiscard]] const std::string& name_of(Index junction) const { return names_[junction]; }

  [[nodiscard]] Index nearest_junction(const Point& point) const {
    return junction_tree_.nearest(map_.flat(point)).id;
  }
  [[nodiscard]] double distance_to_street(const Point& point) const {
    return street_tree_.nearest(map_.flat(point)).distance;
  }
  /// A place further than this from every street is off the map.
  [[nodiscard]] double reach() const { return reach_; }

  /// The points of the shortest way between two junctions. It is a straight line where there is none.
  [[nodiscard]] std::vector<Point> way(Index from, Index to) const;

 private:
  void index(const std::vector<double>& lengths);

  FlatMap map_;
  std::vector<Street> blocks_;
  std::vector<Point> junctions_;
  std::vector<std::string> names_;
  RoadGraph roads_;
  /// By lane, its block and whether it runs against that.
  std::vector<std::pair<Index, bool>> block_of_lane_;
  SegmentTree junction_tree_;
  SegmentTree street_tree_;
  double reach_ = 0;
};

}  // namespace allotter::app
