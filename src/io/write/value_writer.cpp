#include "io/write/value_writer.hpp"

#include <fmt/format.h>
#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include <charconv>
#include <cmath>
#include <deque>
#include <memory>
#include <variant>

#include "core/base/platform.hpp"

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
  /// Texts lie one after another, so a step needs only a length.
  struct Text {
    std::size_t size;
    bool is_key;
  };
  /// The halves of an Int128, which would double the size of a step.
  using Whole = std::pair<std::int64_t, std::uint64_t>;

  void put_mark(Mark mark) override { steps.emplace_back(mark); }
  void put_key(std::string_view name) override { add_text(name, true); }
  void put_text(std::string_view text) override { add_text(text, false); }
  void add_text(std::string_view text, bool is_key) {
    texts += text;
    steps.emplace_back(Text{text.size(), is_key});
  }
  void put_number(const Number& number) override {
    if (!number.is_integer()) return void(steps.emplace_back(number.to_double()));
    steps.emplace_back(Whole{static_cast<std::int64_t>(number.integer() >> 64),
                             static_cast<std::uint64_t>(number.integer())});
  }
  void figures(const std::vector<double>& numbers) override {
    steps.emplace_back(&arrays.emplace_back(numbers));
  }

  void replay(ValueWriter& out) const {
    std::string_view rest = texts;
    for (const auto& step : steps) {
      if (const auto* mark = std::get_if<Mark>(&step)) out.put_mark(*mark);
      if (const auto* real = std::get_if<double>(&step)) out.put_number(*real);
      if (const auto* whole = std::get_if<Whole>(&step))
        out.put_number(Int128{whole->first} << 64 | whole->second);
      if (const auto* numbers = std::get_if<std::vector<double>*>(&step)) out.figures(**numbers);
      if (const auto* text = std::get_if<Text>(&step)) {
        text->is_key ? out.put_key(rest.substr(0, text->size)) : out.put_text(rest.substr(0, text->size));
        rest.remove_prefix(text->size);
      }
    }
  }

  std::vector<std::variant<Mark, Text, double, Whole, std::vector<double>*>> steps;
  std::string texts;
  std::deque<std::vector<double>> arrays;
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
  platform::parse_real(text.data(), text.data() + text.size(), value);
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
