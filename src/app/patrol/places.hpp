#pragma once

#include <optional>
#include <string>
#include <vector>

#include "allotter/pair_table.hpp"
#include "core/base/constants.hpp"

namespace allotter::app {

/// East and north, or longitude and latitude.
struct Point {
  double x;
  double y;

  friend auto operator<=>(const Point&, const Point&) = default;
};

/// A straight line, or on the globe a great circle in kilometres.
double distance_between(const Point& a, const Point& b, bool is_geographic);

/// Such as "37.7841 -122.4083", with the latitude first. `detail` is the distance that it must tell apart.
std::string place_name(const Point& point, bool is_geographic, double detail);

/// "LAT,LON" or "X,Y".
std::optional<Point> parse_place(std::string_view text, bool is_geographic);

/// A flat map of a town, in the units of distance_between.
class FlatMap {
 public:
  /// On the globe, it is true to scale at the whole degree of latitude nearest to the point.
  FlatMap(const Point& near, bool is_geographic);

  [[nodiscard]] Point flat(const Point& point) const;
  [[nodiscard]] Point unflat(const Point& point) const;

 private:
  Point scale_{1, 1};
  /// On the globe, the longitude at which x is 0.
  std::optional<double> meridian_;
};

/// Finds the nearest of many line segments, through a tree of bounding boxes.
class SegmentTree {
 public:
  struct Segment {
    Point from;
    Point to;
    Index id;
  };

  struct Nearest {
    Index id = kNone;
    double distance = kInfinity;
  };

  SegmentTree() = default;
  explicit SegmentTree(std::vector<Segment> segments);

  [[nodiscard]] Nearest nearest(const Point& point) const;

 private:
  struct Box {
    Point low;
    Point high;
  };

  /// A node holds the segments from `begin` to before `end`. Its halves are the nodes 2n and 2n + 1.
  void build(std::size_t node, std::size_t begin, std::size_t end);
  /// The distance in `best` is squared.
  void search(std::size_t node, std::size_t begin, std::size_t end, const Point& point, Nearest& best) const;

  std::vector<Segment> segments_;
  std::vector<Box> boxes_;
};

}  // namespace allotter::app
