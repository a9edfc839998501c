#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <algorithm>
#include <utility>

#include "app/plan_reader.hpp"
#include "io/bytes/json_input.hpp"

namespace allotter::app {
namespace {

/// A SAX handler that collects the rows of "plan" from a result, and skips the rest.
class PlanHandler : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, PlanHandler> {
 public:
  PlanHandler(const Source& source, std::string_view problem, const Titles& columns, std::size_t required)
      : source_(source), problem_(problem), columns_(columns), required_(required) {}

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
  bool Default() { return begin_value(false); }

  bool String(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    const std::string_view value(text, size);
    if (depth_ == kInResult && key_ == "format" && value != "1") {
      source_.fail("format", fmt::format("this version reads format 1, not {}", quote(value)));
    }
    if (depth_ == kInResult && key_ == "problem" && value != problem_) {
      source_.fail("problem", fmt::format("this is a plan for {}, not for '{}'", quote(value), problem_));
    }
    const auto column = std::ranges::find(columns_, key_);
    if (in_plan_ && depth_ == kInRow && column != columns_.end()) fields_[column - columns_.begin()] = value;
    return Default();
  }

  bool Key(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    key_.assign(text, size);
    return true;
  }

  bool StartObject() { return begin_value(true) && descend(); }

  bool EndObject(rapidjson::SizeType /*members*/) {
    --depth_;
    if (in_plan_ && depth_ == kInPlan) end_row();
    return true;
  }

  bool StartArray() {
    begin_value(false);
    if (depth_ == kInResult && key_ == "plan") {
      if (plan_) source_.fail("plan", "the key is repeated");
      plan_.emplace();
      in_plan_ = true;
    }
    return descend();
  }

  bool EndArray(rapidjson::SizeType /*items*/) {
    if (--depth_ == kInResult) in_plan_ = false;
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

  std::vector<PlanRow> take() {
    if (!plan_) source_.fail("plan", "there is no such list");
    return std::move(*plan_);
  }

 private:
  /// Values of depth_.
  static constexpr std::size_t kInResult = 1;
  static constexpr std::size_t kInPlan = 2;
  static constexpr std::size_t kInRow = 3;

  [[nodiscard]] std::string place() const { return fmt::format("plan[{}]", plan_->size()); }

  bool begin_value(bool is_object) {
    if (!in_plan_ || depth_ != kInPlan) return true;
    if (!is_object) source_.fail(place(), "a row must be an object");
    fields_.assign(columns_.size(), std::nullopt);
    return true;
  }

  bool descend() {
    if (++depth_ > kDeepestJson)
      source_.fail("", fmt::format("the JSON is nested more than {} deep", kDeepestJson));
    return true;
  }

  void end_row() {
    PlanRow row{{}, place()};
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (!fields_[k] && k < required_) source_.fail(row.place, fmt::format("there is no '{}'", columns_[k]));
      row.fields.push_back(std::move(fields_[k]).value_or(""));
    }
    plan_->push_back(std::move(row));
  }

  const Source& source_;
  std::string_view problem_;
  const Titles& columns_;
  std::size_t required_;
  std::size_t depth_ = 0;
  bool in_plan_ = false;
  std::string key_;
  std::vector<std::optional<std::string>> fields_;
  std::optional<std::vector<PlanRow>> plan_;
};

}  // namespace

std::vector<PlanRow> read_json_plan(Source& source, std::string_view problem, const Titles& columns,
                                    std::size_t required) {
  JsonInput input(source);
  PlanHandler handler(source, problem, columns, required);
  const rapidjson::ParseResult parsed =
      rapidjson::Reader().Parse<rapidjson::kParseNumbersAsStringsFlag>(input, handler);
  if (parsed.IsError()) {
    source.fail(
        fmt::format("byte {}", parsed.Offset() + 1),
        input.is_at_end() ? "the JSON ends early; the file is truncated" : GetParseError_En(parsed.Code()));
  }
  return handler.take();
}

}  // namespace allotter::app
