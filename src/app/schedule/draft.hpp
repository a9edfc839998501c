#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"
#include "io/table/names.hpp"
#include "io/table/quantity.hpp"

namespace allotter::app {

/// A row or a cell, for a fault that shows only once all tables are read.
struct Origin {
  const Source* source = nullptr;
  std::size_t line = 0;
  std::optional<std::size_t> column = {};

  [[noreturn]] void fail(std::string_view cause) const {
    source->fail(line > 0 ? source->place(line, column) : "", cause);
  }
};

/// A period as it was typed: a number from 1, or a date.
struct When {
  Origin origin;
  Index number = 0;
  std::optional<WrittenTime> date = {};
};

/// Where a row applies. Each part is a position in the draft's `whens`, and an absent one sets no limit.
struct Scope {
  std::optional<std::size_t> from;
  std::optional<std::size_t> to;
  std::optional<std::size_t> start;
};

struct Rule {
  Origin origin;
  Scope scope;
  /// One number, or a risk for each scenario.
  std::vector<double> values = {};
  /// In a table with a row for each scenario.
  std::optional<Index> scenario = {};
};

/// The tables as they are read. Periods cannot be resolved before the last one.
struct ScheduleDraft {
  struct Job {
    Origin origin;
    std::optional<Index> duration;
    std::optional<std::size_t> earliest;
    std::optional<std::size_t> latest;
    std::optional<std::size_t> deadline;
    std::vector<Rule> durations = {};
    std::vector<Rule> risks = {};
    std::map<Index, std::vector<Rule>> workloads = {};
  };

  struct Resource {
    Origin origin;
    std::vector<Rule> min = {};
    std::vector<Rule> max = {};
  };

  struct Exclusion {
    std::string name;
    Index first_job;
    Index second_job;
    std::vector<Scope> during;
  };

  ScheduleDraft(const ScheduleSettings& given, const Source& source);

  /// Each table must be read after those that it refers to: in this order.
  void read_settings(Source& source);
  void read_resources(Source& source);
  void read_holidays(Source& source);
  void read_jobs(Source& source);
  void read_predecessors(Source& source);
  void read_durations(Source& source);
  void read_workloads(Source& source);
  void read_risks(Source& source);
  void read_seasons(Source& source);
  void read_exclusions(Source& source);

  /// `source` is the workbook or the folder.
  [[nodiscard]] ScheduleInput finish(const Source& source);
  /// Numbers such as 46448 or 20270302 become dates, unless the horizon is that long.
  void find_numbered_dates(const Source& source);
  void set_limits(const Source& source);
  /// Days off make a period a working day.
  void settle_step(const Source& source);
  /// The periods in a duration with a unit, such as "3 days". Nothing for any other text.
  std::optional<Index> periods_in(std::string_view duration, const Origin& origin);

  const ScheduleSettings& settings;
  std::deque<When> whens;
  std::optional<Index> periods;
  std::optional<std::size_t> first;
  std::optional<std::size_t> last;
  std::optional<PeriodLength> step;
  /// Where periods are only numbers, the unit in the title of the durations.
  std::optional<Unit> unit_of_periods;
  std::optional<Weekdays> weekend;
  std::vector<Scope> holidays;
  /// Among the whens. Only the first of them counts.
  std::vector<std::size_t> planned_starts;
  std::optional<double> alpha;
  std::optional<double> quantile;
  Names job_names;
  std::vector<Job> jobs;
  Names resource_names;
  std::vector<Resource> resources;
  Names scenario_names;
  std::map<std::string, std::vector<Scope>, std::less<>> seasons{{"full", {Scope()}}, {"none", {}}};
  std::vector<Exclusion> exclusions;
  std::vector<schedule::Precedence> precedences;
  bool has_told_of_units = false;
};

/// Enough periods for some valid plan, where one exists, if no job may start before `first_free`.
std::int64_t room_for_all(const ScheduleDraft& draft, Index first_free);

/// The draft's periods as numbers from 0, with the horizon and the calendar that they imply.
class Timeline {
 public:
  Timeline(const ScheduleDraft& draft, const Source& source);

  [[nodiscard]] Index periods() const { return periods_; }
  [[nodiscard]] const std::optional<Calendar>& calendar() const { return calendar_; }
  /// It may lie outside the horizon.
  [[nodiscard]] Index at(std::optional<std::size_t> when, Index otherwise) const {
    return when ? resolved_[*when] : otherwise;
  }
  /// The first period that does not begin before this time.
  [[nodiscard]] Index not_before(std::optional<std::size_t> when) const {
    return when ? resolved_[*when] + (is_within_[*when] ? 1 : 0) : 0;
  }
  /// As `at`, but a day off means the period after it.
  [[nodiscard]] Index from(std::optional<std::size_t> when, Index otherwise) const {
    return at(when, otherwise) + (when && is_off_[*when] ? 1 : 0);
  }
  /// The first period of a scope within the horizon, and the one past its last.
  [[nodiscard]] std::pair<Index, Index> range(const Scope& scope) const;
  /// "period 3", or its date.
  [[nodiscard]] std::string in_words(Index period) const;

 private:
  [[nodiscard]] std::vector<Index> days(const Source& source) const;
  void require_step(const std::vector<Index>& days, const Source& source) const;
  void make_calendar(const std::vector<Index>& days, const Source& source);
  void note_rounding(const std::vector<Index>& days, const Source& source) const;
  [[nodiscard]] Index last_planned_start() const;
  [[nodiscard]] Index horizon(const Source& source);

  const ScheduleDraft& draft_;
  std::vector<Index> resolved_;
  /// By when: it falls after its period has begun.
  std::vector<bool> is_within_;
  std::vector<bool> is_off_;
  std::optional<Calendar> calendar_;
  Index periods_ = 0;
};

}  // namespace allotter::app
