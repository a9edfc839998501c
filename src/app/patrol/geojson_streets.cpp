#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <utility>

#include "app/patrol/streets.hpp"
#include "core/base/text.hpp"
#include "io/bytes/json_input.hpp"
#include "io/table/cell.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

/// A value of one feature. RapidJSON 1.1's own tree does not compile with current compilers.
struct JsonNode {
  /// An empty node if there is none.
  [[nodiscard]] const JsonNode& member(std::string_view name) const {
    static const JsonNode kAbsent;
    const auto found = std::ranges::find(items, name, &JsonNode::key);
    return found != items.end() ? *found : kAbsent;
  }

  std::string key;
  std::string text = {};
  std::optional<double> number = {};
  std::vector<JsonNode> items = {};
};

/// Holds one feature at a time.
class StreetReader : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, StreetReader> {
 public:
  StreetReader(Source& source, bool is_geographic) : source_(source), is_geographic_(is_geographic) {}

  std::vector<Street> read() {
    source_.start_text();
    JsonInput input(source_);
    const rapidjson::ParseResult result = rapidjson::Reader().Parse < rapidjson::kParseValidateEncodingFlag |
                                          rapidjson::kParseNumbersAsStringsFlag > (input, *this);
    if (result.IsError())
      source_.fail(fmt::format("byte {}", result.Offset() + 1),
                   fmt::format("this is not GeoJSON. {}", GetParseError_En(result.Code())));
    if (features_ == 0) add_feature(open_[0].items[0]);
    if (streets_.empty()) source_.fail("", "there is no LineString or MultiLineString to be a street");
    if (others_ > 0)
      source_.note(fmt::format("not read, as they are no lines: {}", counted(others_, "feature")));
    return std::move(streets_);
  }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
  bool Null() { return add({key_}); }
  bool Bool(bool value) { return add({key_, value ? "1" : "0"}); }
  bool String(const char* text, rapidjson::SizeType size, bool /*copy*/) { return add({key_, {text, size}}); }
  bool RawNumber(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    const Cell cell = parse_cell({text, size});
    return add({key_, {text, size}, cell.is_number() ? std::optional(cell.real) : std::nullopt});
  }
  bool Key(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    key_.assign(text, size);
    return true;
  }
  bool StartObject() { return StartArray(); }
  bool StartArray() {
    if (open_.size() > kDeepestJson) source_.fail("", "this is nested too deeply to be GeoJSON");
    open_.push_back({std::exchange(key_, "")});
    return true;
  }
  bool EndObject(rapidjson::SizeType count) { return EndArray(count); }
  bool EndArray(rapidjson::SizeType /*count*/) {
    JsonNode node = std::move(open_.back());
    open_.pop_back();
    if (open_.size() != 3 || open_.back().key != "features") return add(std::move(node));
    add_feature(node);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  bool add(JsonNode node) {
    open_.back().items.push_back(std::move(node));
    key_.clear();
    return true;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    source_.fail(fmt::format("feature {}", features_), cause);
  }

  void add_feature(const JsonNode& feature) {
    ++features_;
    const JsonNode& geometry =
        feature.member("geometry").items.empty() ? feature : feature.member("geometry");
    const std::string& type = geometry.member("type").text;
    if (type != "LineString" && type != "MultiLineString") return (void)++others_;
    if (type == "LineString") return add_line(geometry.member("coordinates"), feature.member("properties"));
    for (const JsonNode& line : geometry.member("coordinates").items)
      add_line(line, feature.member("properties"));
  }

  void add_line(const JsonNode& line, const JsonNode& properties) {
    // OpenStreetMap writes -1 for a street that runs against its line.
    const std::string& way = properties.member("oneway").text;
    Street street{
        {}, printable(properties.member("name").text), way == "1" || way == "-1" || is_mark(way, "yes mark")};
    for (const JsonNode& position : line.items) {
      if (position.items.size() < 2 || !position.items[0].number || !position.items[1].number)
        fail("a position needs two numbers");
      const Point& point =
          street.points.emplace_back(Point{*position.items[0].number, *position.items[1].number});
      if (is_geographic_ && (std::abs(point.x) > 180 || std::abs(point.y) > 90))
        fail(fmt::format("{}, {} is no longitude and latitude, as the sites have", point.x, point.y));
      if (std::max(std::abs(point.x), std::abs(point.y)) > kLargestNumber) fail("a coordinate is too large");
    }
    if (way == "-1") std::ranges::reverse(street.points);
    street.points.size() > 1 ? streets_.push_back(std::move(street)) : (void)++others_;
  }

  /// The objects and arrays that have begun, under one that holds the whole.
  std::vector<JsonNode> open_ = std::vector<JsonNode>(1);
  std::string key_;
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
