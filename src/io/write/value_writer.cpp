#include "io/write/value_writer.hpp"

#include <fmt/format.h>
#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include <charconv>
#include <cmath>
#include <deque>
#include <memory>
#include <variant>

namespace allotter::io {
namespace {

struct JsonWriter final : ValueWriter {
  void put_mark(Mark mark) override {
    if (mark == Mark::null) writer.Null();
    if (mark == Mark::yes || mark == Mark::no) writer.Bool(mark == Mark::yes);
    if (mark == Mark::begin_object) writer.StartObject();
    if (mark == Mark::end_object) writer.EndObject();
    if (mark == Mark::begin_array) writer.StartArray();
    if (mark == Mark::end_array) writer.EndArray();
  }
  void put_key(std::string_view name) override { put_text(name); }
  void put_text(std::string_view text) override { writer.String(text.data(), text.size()); }
  void put_number(const Number& number) override {
    const std::string text = std::isfinite(number.to_double()) ? number.to_string() : "null";
    writer.RawValue(text.data(), text.size(), rapidjson::kNumberType);
  }

  rapidjson::StringBuffer buffer;
  rapidjson::Writer<rapidjson::StringBuffer> writer{buffer};
};

struct Recording final : ValueWriter {
  struct Key : std::string {};

  void put_mark(Mark mark) override { steps.emplace_back(mark); }
  void put_key(std::string_view name) override { steps.emplace_back(Key{std::string(name)}); }
  void put_text(std::string_view text) override { steps.emplace_back(std::string(text)); }
  void put_number(const Number& number) override { steps.emplace_back(number); }
  void figures(const std::vector<double>& numbers) override { steps.emplace_back(numbers); }

  void replay(ValueWriter& out) const {
    for (const auto& step : steps) {
      if (const auto* mark = std::get_if<Mark>(&step)) out.put_mark(*mark);
      if (const auto* name = std::get_if<Key>(&step)) out.put_key(*name);
      if (const auto* text = std::get_if<std::string>(&step)) out.put_text(*text);
      if (const auto* number = std::get_if<Number>(&step)) out.put_number(*number);
      if (const auto* numbers = std::get_if<std::vector<double>>(&step)) out.figures(*numbers);
    }
  }

  std::deque<std::variant<Mark, Key, std::string, Number, std::vector<double>>> steps;
};

}  // namespace

Number brief(double value) {
  // With an exact power of ten, one division gives the double that the text would.
  if (const double size = std::abs(value); size >= 1e-9 && size < 1e6) {
    double power = 1;
    while (size * power < 1e5) power *= 10;
    return std::nearbyint(value * power) / power;
  }
  const std::string text = fmt::format("{:.6g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::string json_object(const Members& members) {
  JsonWriter json;
  json.object([&] { members(json); });
  return std::string(json.buffer.GetString(), json.buffer.GetSize()) + '\n';
}

Members recorded(const Members& members) {
  if (!members) return {};
  const auto recording = std::make_shared<Recording>();
  members(*recording);
  return [recording](ValueWriter& out) { recording->replay(out); };
}

}  // namespace allotter::io
