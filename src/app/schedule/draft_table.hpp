#pragma once

#include <fmt/format.h>

#include "app/schedule/draft.hpp"
#include "core/base/constants.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/table.hpp"

namespace allotter::app {

inline const Titles kJobTitles{"job", "intervention", "task", "name"};

/// "weeks" for "Duration (weeks)", or nothing.
std::string unit_in_title(std::string_view title);

/// One of the planner's tables, with the columns that they all may have.
class DraftTable : public Table {
 public:
  DraftTable(ScheduleDraft& draft, Source& source, const Titles& keys)
      : Table(source, "", keys), draft_(draft) {
    pass_over({"note", "comment", "remark", "description"});
  }

  void find_scope(bool has_start) {
    period_ = find({"period", "date", "day", "week"}, {"event_date"});
    from_ = find({"from"});
    to_ = find({"to", "until"});
    if (has_start) start_ = find({"start"});
  }

  [[nodiscard]] bool has_scope() const { return period_ || from_ || to_; }
  /// For a list of dates under some other title.
  void find_dates() {
    from_ = find({"start", "start date", "first"});
    to_ = find({"end", "end date", "finish", "last"});
    if (!from_) period_ = require({"date", "holiday"});
  }

  void refuse_mistyped(const std::vector<std::string>& titles) const {
    for (const std::size_t column : other_columns()) {
      const std::string_view title = rows().cells()[column];
      const std::string hint = title.size() > 3 ? did_you_mean(title, titles) : "";
      if (!hint.empty())
        rows().fail(column, fmt::format("the column {} would not be read{}", quote(title), hint));
    }
  }

  [[nodiscard]] bool has(std::optional<std::size_t> column) const {
    return column && !rows().cells()[*column].empty();
  }
  [[nodiscard]] Origin origin(std::optional<std::size_t> column = {}) const {
    return {&rows().source(), rows().line(), column};
  }
  [[nodiscard]] double number(std::size_t column, std::string_view what) const {
    return number_cell(rows(), column, what, -kLargestNumber, kLargestNumber);
  }
  [[nodiscard]] Index duration(std::size_t column) const {
    if (const auto periods = draft_.periods_in(rows().cells()[column], origin(column))) return *periods;
    return static_cast<Index>(integer_cell(rows(), column, "a duration", 0, 1'000'000'000));
  }

  [[nodiscard]] std::string_view name(std::size_t column, std::string_view kind) const {
    (void)rows().name(column, kind);
    return as_saved(rows(), column);
  }

  [[nodiscard]] Index known(std::size_t column, const Names& names, std::string_view kind) const {
    return resolve(rows().source(),
                   {{std::string(name(column, kind))}, rows().source().place(rows().line(), column)}, 0,
                   names, kind);
  }

  std::optional<std::size_t> when(std::optional<std::size_t> column) {
    if (!has(column)) return std::nullopt;
    const std::string_view text = rows().cells()[*column];
    if (is_mark(text, "missing mark")) return std::nullopt;
    When typed{origin(column), 0, parse_time(text)};
    if (typed.date && !typed.date->has_date()) typed.date.reset();
    if (!typed.date && Rows::kind_of(text) == Cell::Kind::word)
      rows().fail(*column,
                  fmt::format("{} is neither a period's number nor a date such as 2027-03-01", quote(text)));
    if (!typed.date)
      typed.number = static_cast<Index>(integer_cell(rows(), *column, "a period", 0, 1'000'000'000));
    draft_.whens.push_back(typed);
    return draft_.whens.size() - 1;
  }

  Scope scope() {
    if (has(period_) && (has(from_) || has(to_)))
      rows().fail(*period_, "give a period, or from and to, but not both");
    const auto period = when(period_);
    return {period ? period : when(from_), period ? period : when(to_), when(start_)};
  }

 private:
  ScheduleDraft& draft_;
  std::optional<std::size_t> period_;
  std::optional<std::size_t> from_;
  std::optional<std::size_t> to_;
  std::optional<std::size_t> start_;
};

}  // namespace allotter::app
