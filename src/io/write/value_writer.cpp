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
  void put_token(Token token) override {
    if (token == Token::null) writer.Null();
    if (token == Token::yes || token == Token::no) writer.Bool(token == Token::yes);
    if (token == Token::begin_object) writer.StartObject();
    if (token == Token::end_object) writer.EndObject();
    if (token == Token::begin_array) writer.StartArray();
    if (token == Token::end_array) writer.EndArray();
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
  /// The next `size` bytes of `texts`.
  struct Text {
    std::size_t size;
    bool is_key;
  };
  /// The high and low halves of an Int128. The type itself is aligned to 16 bytes, and would enlarge every
  /// step.
  using Integer = std::pair<std::int64_t, std::uint64_t>;

  void put_token(Token token) override { steps.emplace_back(token); }
  void put_key(std::string_view name) override { add_text(name, true); }
  void put_text(std::string_view text) override { add_text(text, false); }
  void add_text(std::string_view text, bool is_key) {
    texts += text;
    steps.emplace_back(Text{text.size(), is_key});
  }
  void put_number(const Number& number) override {
    if (!number.is_integer()) return void(steps.emplace_back(number.to_double()));
    steps.emplace_back(Integer{static_cast<std::int64_t>(number.integer() >> 64),
                               static_cast<std::uint64_t>(number.integer())});
  }
  void chart_values(const std::vector<double>& numbers) override {
    steps.emplace_back(&arrays.emplace_back(numbers));
  }

  void replay(ValueWriter& out) const {
    std::string_view rest = texts;
    for (const auto& step : steps) {
      if (const auto* token = std::get_if<Token>(&step)) out.put_token(*token);
      if (const auto* real = std::get_if<double>(&step)) out.put_number(*real);
      if (const auto* integer = std::get_if<Integer>(&step))
        out.put_number(Int128{integer->first} << 64 | integer->second);
      if (const auto* numbers = std::get_if<std::vector<double>*>(&step)) out.chart_values(**numbers);
      if (const auto* text = std::get_if<Text>(&step)) {
        text->is_key ? out.put_key(rest.substr(0, text->size)) : out.put_text(rest.substr(0, text->size));
        rest.remove_prefix(text->size);
      }
    }
  }

  std::vector<std::variant<Token, Text, double, Integer, std::vector<double>*>> steps;
  std::string texts;
  std::deque<std::vector<double>> arrays;
};

}  // namespace

Number chart_rounded(double value) {
  constexpr double kLeastOfSixDigits = 1e5;
  constexpr double kLeastOnFastPath = 1e-9;
  // In this range the power of ten is exact, so one division does the work of printing and parsing.
  if (const double size = std::abs(value); size >= kLeastOnFastPath && size < 10 * kLeastOfSixDigits) {
    double power = 1;
    while (size * power < kLeastOfSixDigits) power *= 10;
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
