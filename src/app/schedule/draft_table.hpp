#pragma once

#include <fmt/format.h>

#include "app/schedule/draft.hpp"
#include "app/schedule/schemas.hpp"
#include "core/base/constants.hpp"
#include "io/roles/table.hpp"
#include "io/table/cell_checks.hpp"

namespace allotter::app {

/// One of the planner's tables, with the columns that they all may have.
class DraftTable : public Table {
 public:
  DraftTable(ScheduleDraft& draft, Source& source, const Schema& schema)
      : Table(source, "", schema),
        draft_(draft),
        period_(column("period")),
        from_(column("from")),
        to_(column("to")),
        start_(column("start")) {
    pass_over({"note", "comment", "remark", "description"});
    refers_to(draft.job_names);
    refers_to(draft.resource_names);
  }

  /// For a list of dates, which may have other titles than a scope has.
  void require_dates() {
    if (period_ || from_ || to_) return;
    match(schemas::kHolidayDates);
    from_ = column("start");
    to_ = column("end");
    if (from_) return;
    match(schemas::further_table({schemas::kHoliday}));
    period_ = require("date");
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
  /// A bare number is in the unit of the column's title.
  [[nodiscard]] Index duration(std::size_t column) const {
    const Cell bare = rows().value(column);
    const auto unit = bare.is_number() ? unit_in_title(titles()[column]) : std::nullopt;
    const std::string text = unit && unit != draft_.unit_of_periods
                                 ? fmt::format("{} {}", bare.real, unit->name)
                                 : std::string(rows().cells()[column]);
    if (const auto periods = draft_.periods_in(text, origin(column))) return *periods;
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
