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

namespace allotter::app {

/// A row or a cell, for a fault that shows only once all tables are read.
struct Origin {
  const Source* source = nullptr;
  std::size_t line = 0;
  std::optional<std::size_t> column = {};

  [[noreturn]] void fail(std::string_view cause) const { source->fail(source->place(line, column), cause); }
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

  /// Each table must be read after those that it refers to: in this order.
  void read_settings(Source& source);
  void read_resources(Source& source);
  void read_jobs(Source& source);
  void read_durations(Source& source);
  void read_workloads(Source& source);
  void read_risks(Source& source);
  void read_seasons(Source& source);
  void read_exclusions(Source& source);

  /// `source` is the workbook or the folder.
  [[nodiscard]] ScheduleInput finish(const Source& source);
  /// Numbers such as 46448 or 20270302 become dates, unless the horizon is that long.
  void find_numbered_dates(const Source& source);

  std::deque<When> whens;
  std::optional<Index> periods;
  std::optional<std::size_t> first;
  std::optional<std::size_t> last;
  std::optional<Index> days_a_period;
  std::optional<double> alpha;
  std::optional<double> quantile;
  Names job_names;
  std::vector<Job> jobs;
  Names resource_names;
  std::vector<Resource> resources;
  Names scenario_names;
  std::map<std::string, std::vector<Scope>, std::less<>> seasons{{"full", {Scope()}}, {"none", {}}};
  std::vector<Exclusion> exclusions;
};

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
  /// The first period of a scope within the horizon, and the one past its last.
  [[nodiscard]] std::pair<Index, Index> range(const Scope& scope) const;
  /// "period 3", or its date.
  [[nodiscard]] std::string in_words(Index period) const;

 private:
  [[nodiscard]] std::vector<Index> days(const Source& source) const;
  void require_step(const std::vector<Index>& days, const Source& source) const;
  [[nodiscard]] Index horizon(const Source& source) const;

  const ScheduleDraft& draft_;
  std::vector<Index> resolved_;
  /// By when: it falls after its period has begun.
  std::vector<bool> is_within_;
  std::optional<Calendar> calendar_;
  Index periods_ = 0;
};

}  // namespace allotter::app
