#include "app/patrol/places.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/text.hpp"
#include "core/pairs/distances.hpp"
#include "io/table/cell.hpp"

namespace allotter::app {
namespace {

constexpr double kRadiansADegree = std::numbers::pi / 180;
constexpr double kKilometresADegree = kEarthRadius * kRadiansADegree;
constexpr std::size_t kSegmentsInALeaf = 8;

double squared_length(double east, double north) { return east * east + north * north; }

}  // namespace

double distance_between(const Point& a, const Point& b, bool is_geographic) {
  if (!is_geographic) return std::sqrt(squared_length(a.x - b.x, a.y - b.y));
  const double north = std::sin((b.y - a.y) * kRadiansADegree / 2);
  const double east = std::sin((b.x - a.x) * kRadiansADegree / 2);
  const double narrowing = std::cos(a.y * kRadiansADegree) * std::cos(b.y * kRadiansADegree);
  return 2 * kEarthRadius * std::asin(std::min(std::sqrt(north * north + narrowing * east * east), 1.0));
}

std::string place_name(const Point& point, bool is_geographic, double detail) {
  const double unit = is_geographic ? detail / kKilometresADegree : detail;
  const int decimals = static_cast<int>(std::clamp(std::ceil(1 - std::log10(unit)), 0.0, 12.0));
  return fmt::format("{:.{}f} {:.{}f}", is_geographic ? point.y : point.x, decimals,
                     is_geographic ? point.x : point.y, decimals);
}

std::optional<Point> parse_place(std::string_view text, bool is_geographic) {
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  const io::Cell first = io::parse_cell(trimmed(text.substr(0, comma)));
  const io::Cell second = io::parse_cell(trimmed(text.substr(comma + 1)));
  if (!first.is_number() || !second.is_number()) return std::nullopt;
  return is_geographic ? Point{second.real, first.real} : Point{first.real, second.real};
}

FlatMap::FlatMap(const Point& near, bool is_geographic) {
  if (!is_geographic) return;
  constexpr double kHighestLatitude = 89;
  const double latitude = std::min(std::abs(std::round(near.y)), kHighestLatitude);
  scale_ = {kKilometresADegree * std::cos(latitude * kRadiansADegree), kKilometresADegree};
  // The map's edge lies on the far side of the globe.
  meridian_ = std::abs(near.x) > 150 ? 180 : 0;
}

Point FlatMap::flat(const Point& point) const {
  return {(meridian_ ? std::remainder(point.x - *meridian_, 360) : point.x) * scale_.x, point.y * scale_.y};
}

Point FlatMap::unflat(const Point& point) const {
  return {meridian_ ? std::remainder(point.x / scale_.x + *meridian_, 360) : point.x, point.y / scale_.y};
}

SegmentTree::SegmentTree(std::vector<Segment> segments) : segments_(std::move(segments)) {
  if (!segments_.empty()) build(1, 0, segments_.size());
}

void SegmentTree::build(std::size_t node, std::size_t begin, std::size_t end) {
  Box box{segments_[begin].from, segments_[begin].from};
  for (std::size_t at = begin; at < end; ++at) {
    for (const auto& [x, y] : {segments_[at].from, segments_[at].to})
      box = {{std::min(box.low.x, x), std::min(box.low.y, y)},
             {std::max(box.high.x, x), std::max(box.high.y, y)}};
  }
  boxes_.resize(std::max(boxes_.size(), node + 1));
  boxes_[node] = box;
  if (end - begin <= kSegmentsInALeaf) return;
  const auto axis = box.high.x - box.low.x > box.high.y - box.low.y ? &Point::x : &Point::y;
  const std::size_t middle = (begin + end) / 2;
  std::ranges::nth_element(&segments_[begin], &segments_[middle], segments_.data() + end, {},
                           [&](const Segment& segment) { return segment.from.*axis + segment.to.*axis; });
  build(2 * node, begin, middle);
  build(2 * node + 1, middle, end);
}

void SegmentTree::search(std::size_t node, std::size_t begin, std::size_t end, const Point& point,
                         Nearest& best) const {
  if (end - begin <= kSegmentsInALeaf) {
    for (std::size_t at = begin; at < end; ++at) {
      const auto& [from, to, id] = segments_[at];
      const Point along{to.x - from.x, to.y - from.y};
      const Point away{point.x - from.x, point.y - from.y};
      const double length = squared_length(along.x, along.y);
      const double share =
          length > 0 ? std::clamp((along.x * away.x + along.y * away.y) / length, 0.0, 1.0) : 0;
      const double distance = squared_length(away.x - share * along.x, away.y - share * along.y);
      if (std::pair(distance, id) < std::pair(best.distance, best.id)) best = {id, distance};
    }
    return;
  }
  const auto distance_to = [&](std::size_t half) {
    const auto& [low, high] = boxes_[2 * node + half];
    return squared_length(point.x - std::clamp(point.x, low.x, high.x),
                          point.y - std::clamp(point.y, low.y, high.y));
  };
  const std::size_t middle = (begin + end) / 2;
  const std::size_t nearer = distance_to(1) < distance_to(0) ? 1 : 0;
  for (const std::size_t half : {nearer, 1 - nearer}) {
    if (distance_to(half) <= best.distance)
      search(2 * node + half, half == 0 ? begin : middle, half == 0 ? middle : end, point, best);
  }
}

SegmentTree::Nearest SegmentTree::nearest(const Point& point) const {
  Nearest best;
  search(1, 0, segments_.size(), point, best);
  return {best.id, std::sqrt(best.distance)};
}

}  // namespace allotter::app
