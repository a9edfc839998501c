#include <fmt/format.h>
#include <rapidjson/document.h>
#include <rapidjson/error/en.h>

#include "app/patrol/streets.hpp"
#include "core/text.hpp"
#include "io/bytes/json_input.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

class StreetReader {
 public:
  StreetReader(Source& source, bool is_geographic) : source_(source), is_geographic_(is_geographic) {}

  std::vector<Street> read() {
    source_.start_text();
    JsonInput input(source_);
    rapidjson::Document json;
    json.ParseStream<rapidjson::kParseIterativeFlag | rapidjson::kParseFullPrecisionFlag |
                     rapidjson::kParseValidateEncodingFlag>(input);
    if (json.HasParseError())
      source_.fail(fmt::format("byte {}", json.GetErrorOffset() + 1),
                   fmt::format("this is not GeoJSON. {}", GetParseError_En(json.GetParseError())));
    if (member(json, "features").IsArray()) {
      for (const Json& feature : json["features"].GetArray()) add_feature(feature);
    } else {
      add_feature(json);
    }
    if (streets_.empty()) source_.fail("", "there is no LineString or MultiLineString to be a street");
    if (others_ > 0)
      source_.note(fmt::format("not read, as they are no lines: {}", counted(others_, "feature")));
    return std::move(streets_);
  }

 private:
  using Json = rapidjson::Value;

  /// Null if there is none.
  static const Json& member(const Json& object, const char* key) {
    static const Json kNull;
    return object.IsObject() && object.HasMember(key) ? object[key] : kNull;
  }

  static std::string text_of(const Json& value) {
    if (value.IsString()) return {value.GetString(), value.GetStringLength()};
    return value.IsTrue() ? "1" : value.IsNumber() ? fmt::format("{}", value.GetDouble()) : "";
  }

  [[noreturn]] void fail(std::string_view cause) const {
    source_.fail(fmt::format("feature {}", features_), cause);
  }

  void add_feature(const Json& feature) {
    ++features_;
    const Json& geometry = member(feature, "geometry").IsObject() ? feature["geometry"] : feature;
    const std::string type = text_of(member(geometry, "type"));
    const Json& coordinates = member(geometry, "coordinates");
    if (type != "LineString" && type != "MultiLineString") return (void)++others_;
    if (type == "LineString" || !coordinates.IsArray())
      return add_line(coordinates, member(feature, "properties"));
    for (const Json& line : coordinates.GetArray()) add_line(line, member(feature, "properties"));
  }

  void add_line(const Json& line, const Json& properties) {
    if (!line.IsArray()) fail("a line needs a list of coordinates");
    if (line.Size() < 2) return;
    // OpenStreetMap writes -1 for a street that runs against its line.
    const std::string way = text_of(member(properties, "oneway"));
    Street& street = streets_.emplace_back(Street{{},
                                                  printable(text_of(member(properties, "name"))),
                                                  way == "1" || way == "-1" || is_mark(way, "yes mark")});
    for (const Json& position : line.GetArray()) {
      if (!position.IsArray() || position.Size() < 2 || !position[0].IsNumber() || !position[1].IsNumber())
        fail("a position needs two numbers");
      const Point& point =
          street.points.emplace_back(Point{position[0].GetDouble(), position[1].GetDouble()});
      if (is_geographic_ && (std::abs(point.x) > 180 || std::abs(point.y) > 90))
        fail(fmt::format("{}, {} is no longitude and latitude, as the sites have", point.x, point.y));
      if (std::max(std::abs(point.x), std::abs(point.y)) > kLargestNumber) fail("a coordinate is too large");
    }
    if (way == "-1") std::ranges::reverse(street.points);
  }

  Source& source_;
  bool is_geographic_;
  std::vector<Street> streets_;
  std::size_t features_ = 0;
  std::size_t others_ = 0;
};

}  // namespace

std::vector<Street> read_streets(Source& source, bool is_geographic) {
  return StreetReader(source, is_geographic).read();
}

}  // namespace allotter::app
