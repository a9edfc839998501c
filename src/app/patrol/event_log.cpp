#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/patrol/reader.hpp"
#include "io/table/cell_checks.hpp"

namespace allotter::app {
namespace {

const ColumnSpec kEventCount =
    ColumnSpec{"event_count"}.titled({"count", "events", "incidents"}).meaning({"count"});
/// A log says much else of each event, and none of that bears on the routes.
const Schema kEventTimes{
    .columns = {kEventTime, kEventDate, kEventCount}, .may_be_empty = true, .may_hold_rules = false};
const ColumnSpec kEventSite = ColumnSpec{"event_site"}.titled({"site"}).meaning({"site"});

/// The first and the last time of a log, under each order that its dates could have.
class LogSpan {
 public:
  explicit LogSpan(const Source& source) : source_(source), order_(source.options().dates) {}

  void add(const WrittenTime& time, std::size_t line, std::size_t column) {
    if (!order_.observe(time)) source_.fail(source_.place(line, column), order_.doubt_about(time));
    for (std::size_t order = 0; order < time.days.size(); ++order) {
      if (!time.days[order]) continue;
      const Entry entry{time, line, column, seconds_of(time, *time.days[order])};
      auto& [first, last] = ends_[order];
      if (!first || entry.seconds < first->seconds) first = entry;
      if (!last || entry.seconds > last->seconds) last = entry;
    }
  }

  /// In seconds.
  [[nodiscard]] double length() const {
    std::vector<double> times;
    for (const auto& [first, last] : ends_) {
      for (const std::optional<Entry>& entry : {first, last}) {
        if (!entry) continue;
        const auto day = order_.day_of(entry->time);
        if (!day) source_.fail(source_.place(entry->line, entry->column), order_.doubt_about(entry->time));
        times.push_back(seconds_of(entry->time, *day));
      }
    }
    return times.empty() ? 0 : std::ranges::max(times) - std::ranges::min(times);
  }

 private:
  struct Entry {
    WrittenTime time;
    std::size_t line;
    std::size_t column;
    double seconds;
  };

  static double seconds_of(const WrittenTime& time, Index day) {
    return day * kSecondsADay + time.seconds.value_or(0) - time.offset.value_or(0);
  }

  const Source& source_;
  DateOrder order_;
  std::array<std::pair<std::optional<Entry>, std::optional<Entry>>, 3> ends_;
};

/// Numbers are steps, unless steps are real durations and the first rows all look like dates.
bool holds_steps(Rows& rows, std::size_t column, const Clock& clock) {
  const std::string title(rows.cells()[column]);
  bool are_dates = clock.step && !rows.source().understanding().keep.has(title);
  std::string first;
  for (const Row& row : rows.ahead()) {
    const Cell cell = column < row.cells.size() ? rows.value(row, column) : Cell();
    if (first.empty() && filled_cells(row) > 1 && !cell.is_number()) return false;
    if (!cell.is_number()) continue;
    if (first.empty()) first = row.cells[column];
    are_dates = are_dates && time_of_number(cell.real);
  }
  if (are_dates && !first.empty()) {
    rows.source().note(
        fmt::format("numbers such as {} were taken as dates; if they are steps, give `keep={}`", first,
                    printable(title)));
  } else if (clock.step) {
    rows.source().note(fmt::format("numbers such as {} were taken as steps", first));
  }
  return !are_dates;
}

/// Some row ahead has a time of day with no date.
bool holds_clock_times(Rows& rows, std::size_t column) {
  return std::ranges::any_of(rows.ahead(), [&](const Row& row) {
    const auto time = column < row.cells.size() ? parse_time(row.cells[column]) : std::nullopt;
    return time && !time->has_date();
  });
}

WrittenTime date_cell(const Rows& rows, std::size_t column) {
  const Cell number = rows.value(column);
  const auto time =
      number.is_number() ? time_of_number(number.real, &rows.source()) : parse_time(rows.text(column));
  if (time && time->has_date()) return *time;
  rows.fail(
      column,
      fmt::format("the times must all be numbers of steps, or all dates such as 2025-03-01 08:30, not {}",
                  quote(rows.text(column))));
}

/// Beside a date, a number is hhmm or a spreadsheet's share of a day.
void add_time_of_day(const Rows& rows, std::size_t column, WrittenTime& time) {
  const Cell number = rows.value(column);
  const auto written = number.is_number() ? std::nullopt : parse_time(rows.text(column));
  const bool is_digits = number.is_number() && number.real == std::floor(number.real) && number.real >= 0 &&
                         number.real < 2400 && std::fmod(number.real, 100) < 60;
  if (written && written->has_date()) {
    time = *written;
  } else if (written) {
    time.seconds = written->seconds;
    time.offset = written->offset;
  } else if (is_digits) {
    time.seconds = 3600 * std::floor(number.real / 100) + 60 * std::fmod(number.real, 100);
  } else if (number.is_number() && number.real >= 0 && number.real < 1) {
    time.seconds = std::round(number.real * kSecondsADay);
  } else if (!rows.text(column).empty()) {
    rows.fail(column,
              fmt::format("beside a date, a time is like 22:10 or 2210, not {}; `ignore` leaves out a column",
                          quote(rows.text(column))));
  }
}

/// The columns that say when each event was and how many there were, and the span of their times.
class LogTimes {
 public:
  LogTimes(Table& table, const SiteFormat& format)
      : rows_(table.rows()), format_(format), span_(rows_.source()) {
    table.match(kEventTimes);
    const auto time_column = table.column("event_time");
    auto date_column = table.column("event_date");
    const bool has_dates = date_column || (time_column && !holds_clock_times(table.rows(), *time_column));
    for (const std::size_t column : table.other_columns()) {
      if (!has_dates && !date_column && holds_any_date(table.rows(), column))
        date_column = table.take_as(column, "event_date");
    }
    count_column_ = table.column("event_count");
    has_times_ = time_column || date_column;
    if (!has_times_ && format.period) return;
    if (!has_times_)
      rows_.fail(
          "the header has no column 'event_time'; name it with `columns=event_time=TITLE`, or say what time "
          "the log covers with `period`");
    main_column_ = date_column ? *date_column : *time_column;
    if (date_column) clock_column_ = time_column;
    are_steps_ = holds_steps(table.rows(), main_column_, format.clock);
    if (are_steps_ && clock_column_)
      rows_.fail(main_column_,
                 "beside a column of times, this must hold dates; `ignore` leaves out a column");
  }

  /// Notes the time of the current row, and returns its number of events.
  double add_row() {
    const double count = count_column_ ? amount_cell(rows_, *count_column_, "a count") : 1;
    if (!has_times_) return count;
    if (are_steps_) {
      const double step =
          number_cell(rows_, main_column_, "like the first, this time", -kLargestNumber, kLargestNumber);
      first_ = std::min(first_, step);
      last_ = std::max(last_, step);
      return count;
    }
    WrittenTime time = date_cell(rows_, main_column_);
    if (!format_.clock.step)
      rows_.fail(main_column_, "these are real times, so say how long a step is, as in `step=5min`");
    if (clock_column_) add_time_of_day(rows_, *clock_column_, time);
    span_.add(time, rows_.line(), main_column_);
    return count;
  }

  /// In steps.
  [[nodiscard]] double period() const {
    const double length = are_steps_ ? last_ - first_ : span_.length() / format_.clock.step.value_or(1);
    const double period = format_.period.value_or(length);
    if (!(period > 0)) rows_.source().fail("", "the log spans no time; give its period with `period`");
    if (length > period * (1 + 1e-9))
      rows_.source().fail("", fmt::format("the log spans {:g} steps, which is more than `period`", length));
    return period;
  }

 private:
  const Rows& rows_;
  const SiteFormat& format_;
  std::size_t main_column_ = 0;
  std::optional<std::size_t> clock_column_;
  std::optional<std::size_t> count_column_;
  bool has_times_ = true;
  bool are_steps_ = false;
  LogSpan span_;
  double first_ = kInfinity;
  double last_ = -kInfinity;
};

}  // namespace

double read_events(Source& source, const SiteFormat& format, SiteTable& sites) {
  Table table(source, "events", {{kEventSite, kEventTime, kEventDate}});
  const Rows& rows = table.rows();
  const std::size_t site_column = table.require("event_site");
  LogTimes times(table, format);
  while (table.next()) {
    if (source.understanding().ignore.has(rows.text(site_column))) continue;
    const Index site = site_cell(rows, site_column, sites);
    sites.sites[site].rate += times.add_row();
  }
  const double period = times.period();
  for (patrol::Site& site : sites.sites) site.rate /= period;
  return period;
}

IncidentLog read_incidents(Table& table, const SiteFormat& format) {
  const Rows& rows = table.rows();
  const auto places = PlaceColumns::find(table);
  if (!places)
    rows.fail("a log needs the columns lat,lon or x,y; name them with `columns=lat=TITLE,lon=TITLE`");
  LogTimes times(table, format);
  for (const std::size_t column : table.other_columns()) table.take(column, "not needed");
  IncidentLog log{{}, places->is_geographic};
  std::size_t unplaced = 0;
  while (table.next()) {
    const double count = times.add_row();
    const auto is_missing = [&](std::size_t column) {
      return !rows.value(column).is_number() &&
             (rows.text(column).empty() || is_mark(rows.text(column), "missing mark"));
    };
    // Police logs write 0, 0 for a place that is withheld.
    if (is_missing(places->x) || is_missing(places->y) ||
        (log.is_geographic && places->point(rows) == Point{0, 0})) {
      ++unplaced;
    } else if (count > 0) {
      log.events.push_back({places->point(rows), count});
    }
  }
  if (log.events.empty()) rows.source().fail("", "the log has no event with a place");
  if (unplaced > 0)
    rows.source().note_omission(fmt::format("left out, with no place: {}", counted(unplaced, "row")));
  log.period = times.period();
  if (!format.period && format.clock.step)
    rows.source().note(
        fmt::format("the rates are taken over {}, from the first event to the last; `period` changes that",
                    duration_in_words(log.period * *format.clock.step)));
  return log;
}

}  // namespace allotter::app
