#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/schedule/draft.hpp"
#include "core/base/constants.hpp"
#include "io/table/cell.hpp"

namespace allotter::app {

ScheduleDraft::ScheduleDraft(const ScheduleSettings& given, const Source& source)
    : settings(given), periods(given.periods), step(given.step) {
  if (!given.first) return;
  whens.push_back({{&source}, 0, given.first});
  first = 0;
}

void ScheduleDraft::settle_step(const Source& source) {
  if ((holidays.empty() && !weekend) || (step && step->kind == PeriodLength::Kind::working_day)) return;
  if (step && (step->kind == PeriodLength::Kind::month || step->days > 1))
    source.fail("", "holidays and weekends can be kept only where the step is a working day");
  step = {PeriodLength::Kind::working_day};
  if (!weekend)
    source.note(
        "with holidays, periods are working days from Monday to Friday; the setting weekend changes that");
}

void ScheduleDraft::find_numbered_dates(const Source& source) {
  // With other numbers beyond this, large ones may be periods too.
  constexpr Index kLongestUsualHorizon = 1000;
  const auto may_be_date = [&](const When& when) {
    return !when.date && when.number > periods.value_or(0) && time_of_number(when.number);
  };
  const auto first_date = std::ranges::find_if(whens, may_be_date);
  if (first_date == whens.end() || std::ranges::any_of(whens, [&](const When& when) {
        return !may_be_date(when) && (when.number > kLongestUsualHorizon || (!when.date && !first));
      }))
    return;
  source.note(
      fmt::format("numbers such as {} were taken as dates, here {}; if they are periods, give `periods`",
                  first_date->number,
                  date_text(*time_of_number(first_date->number, first_date->origin.source)->days[0])));
  for (When& when : whens) {
    if (may_be_date(when)) when.date = time_of_number(when.number, when.origin.source);
  }
}

Timeline::Timeline(const ScheduleDraft& draft, const Source& source) : draft_(draft) {
  const std::vector<Index> day_of = days(source);
  const bool has_first_date = draft.first && draft.whens[*draft.first].date;
  if (draft.first && !has_first_date && draft.whens[*draft.first].number != 1)
    draft.whens[*draft.first].origin.fail("periods count from 1, so the setting first must be a date");
  if (std::ranges::any_of(draft.whens, [](const When& when) { return when.date.has_value(); }))
    make_calendar(day_of, source);
  for (const Scope& days : draft.holidays) {
    for (const std::size_t when : {*days.from, *days.to}) {
      if (!draft.whens[when].date)
        draft.whens[when].origin.fail("a holiday must be a date, such as 2027-03-01");
    }
  }
  for (std::size_t at = 0; at < day_of.size(); ++at) {
    const When& when = draft.whens[at];
    if (calendar_ && !when.date && !has_first_date)
      when.origin.fail(
          "this is a period's number, but others are dates; give the date of period 1 as the setting first");
    resolved_.push_back(when.date ? calendar_->period_of(day_of[at]) : when.number - 1);
    is_within_.push_back(
        when.date && (calendar_->period_of(day_of[at] - 1) == resolved_.back() || when.date->seconds > 0));
    is_off_.push_back(when.date && calendar_->is_off(day_of[at]));
  }
  note_rounding(day_of, source);
  periods_ = horizon(source);
}

void Timeline::make_calendar(const std::vector<Index>& days, const Source& source) {
  constexpr std::size_t kMostHolidays = 1'000'000;
  std::vector<Index> holidays;
  std::vector<Index> of_work = days;
  for (const Scope& scope : draft_.holidays) {
    const Origin& origin = draft_.whens[*scope.to].origin;
    if (!draft_.whens[*scope.from].date || !draft_.whens[*scope.to].date) continue;
    if (days[*scope.to] < days[*scope.from]) origin.fail("to lies before from");
    for (Index day = days[*scope.from]; day <= days[*scope.to]; ++day) holidays.push_back(day);
    if (holidays.size() > kMostHolidays) origin.fail("there are more than a million holidays");
    of_work[*scope.from] = of_work[*scope.to] = std::numeric_limits<Index>::max();
  }
  const Index first_day =
      draft_.first && draft_.whens[*draft_.first].date ? days[*draft_.first] : std::ranges::min(of_work);
  if (first_day == std::numeric_limits<Index>::max())
    source.fail("", "holidays need the date on which work begins; give `first`, or the setting first");
  calendar_.emplace(first_day, draft_.step.value_or(PeriodLength()), draft_.weekend.value_or(kUsualWeekend),
                    std::move(holidays));
  if (!draft_.step) require_step(days, source);
}

void Timeline::note_rounding(const std::vector<Index>& day_of, const Source& source) const {
  const auto rounded = std::ranges::find_if(draft_.jobs, [&](const auto& job) {
    return job.earliest && is_within_[*job.earliest] && !is_off_[*job.earliest];
  });
  if (rounded != draft_.jobs.end()) {
    source.note(fmt::format("a job starts when a period does, so the earliest start within {} means {}",
                            date_text(day_of[*rounded->earliest]),
                            calendar_->first_date(not_before(rounded->earliest))));
  }
  for (const ScheduleDraft::Job& job : draft_.jobs) {
    if (!job.deadline || !draft_.whens[*job.deadline].date) continue;
    if (calendar_->last_day(resolved_[*job.deadline]) <= day_of[*job.deadline]) continue;
    source.note(fmt::format("a deadline counts to the end of its period, so {} means {}",
                            date_text(day_of[*job.deadline]),
                            calendar_->last_date(resolved_[*job.deadline])));
    break;
  }
}

/// By position among the whens. A number gets a day later than any date.
std::vector<Index> Timeline::days(const Source& source) const {
  DateOrder order(source.options().dates);
  for (const When& when : draft_.whens) {
    if (when.date) order.observe(*when.date);
  }
  std::vector<Index> all;
  for (const auto& [origin, number, date] : draft_.whens) {
    const auto day = date ? order.day_of(*date) : std::numeric_limits<Index>::max();
    if (!day) origin.fail(order.doubt_about(*date));
    all.push_back(*day);
  }
  return all;
}

/// Risks for every seventh day are more likely meant for weeks than for days with none between.
void Timeline::require_step(const std::vector<Index>& days, const Source& source) const {
  std::set<Index> listed;
  for (const ScheduleDraft::Job& job : draft_.jobs) {
    for (const Rule& rule : job.risks) {
      if (rule.scope.from && rule.scope.from == rule.scope.to && draft_.whens[*rule.scope.from].date)
        listed.insert(days[*rule.scope.from]);
    }
  }
  const auto is_close = [](Index day, Index next) { return next - day < 7; };
  if (listed.size() > 1 && std::ranges::adjacent_find(listed, is_close) == listed.end())
    source.fail("",
                "the dates of the risks are a week or more apart; say how long a period is with the setting "
                "step: day or week");
}

Index Timeline::last_planned_start() const {
  Index last = 0;
  if (!draft_.settings.planned_starts) return last;
  for (const std::string& start : draft_.settings.planned_starts()) {
    const Cell number = parse_cell(start);
    const auto time = number.is_number() ? time_of_number(number.real) : parse_time(start);
    if (!time && number.is_number())
      last = std::max(last, static_cast<Index>(std::clamp<double>(number.real, 0, kMostPeriods)));
    if (!time || !calendar_) continue;
    // A date such as 3/4/27 is taken at the later of its two usual readings.
    for (const std::optional<Index> day : {time->days[0], time->days[1]})
      last = std::max(last, day ? calendar_->period_of(*day) : 0);
  }
  return last;
}

Index Timeline::horizon(const Source& source) {
  std::int64_t count = draft_.periods.value_or(at(draft_.last, -1) + 1);
  if (draft_.periods && draft_.last && count != at(draft_.last, 0) + 1)
    draft_.whens[*draft_.last].origin.fail(
        fmt::format("this is period {}, but the setting periods is {}", at(draft_.last, 0) + 1, count));
  if (!draft_.periods && !draft_.last) {
    std::vector<Index> named = resolved_;
    for (const std::size_t when : draft_.planned_starts) named[when] = kNone;
    for (const Scope& days : draft_.holidays) named[*days.from] = named[*days.to] = kNone;
    if (draft_.first) named[*draft_.first] = kNone;
    for (const Index period : named) count = std::max<std::int64_t>(count, period + 1);
    for (const ScheduleDraft::Job& job : draft_.jobs) {
      if (!job.deadline && (job.latest || job.earliest))
        count = std::max(count,
                         std::int64_t{at(job.latest, not_before(job.earliest))} + job.duration.value_or(1));
    }
    // Past the last period that has a risk, work would seem to be safe.
    const bool has_dated_risks = std::ranges::any_of(draft_.jobs, [](const ScheduleDraft::Job& job) {
      return std::ranges::any_of(job.risks,
                                 [](const Rule& rule) { return rule.scope.from || rule.scope.to; });
    });
    const bool is_project =
        draft_.settings.soonest || !draft_.precedences.empty() || !draft_.settings.limits.empty();
    if (count == 0 || (is_project && !has_dated_risks)) {
      count = std::max<std::int64_t>(count, last_planned_start());
      count = room_for_all(draft_, static_cast<Index>(std::min<std::int64_t>(count, kMostPeriods)));
    } else if (count <= kMostPeriods) {
      source.note(fmt::format("the horizon was taken to end with {}; the setting {} changes that",
                              in_words(static_cast<Index>(count) - 1), calendar_ ? "last" : "periods"));
    }
  }
  if (count < 1 || count > kMostPeriods) {
    source.fail("", fmt::format("the horizon comes to {} periods, and must be from 1 to {}; give `periods`, "
                                "or the settings first and last",
                                count, kMostPeriods));
  }
  return static_cast<Index>(count);
}

std::pair<Index, Index> Timeline::range(const Scope& scope) const {
  if (scope.from && scope.to && at(scope.to, 0) < at(scope.from, 0))
    draft_.whens[*scope.to].origin.fail("to lies before from");
  return {std::clamp(from(scope.from, 0), 0, periods_), std::clamp(at(scope.to, periods_) + 1, 0, periods_)};
}

std::string Timeline::in_words(Index period) const {
  return calendar_ ? calendar_->first_date(period) : fmt::format("period {}", period + 1);
}

}  // namespace allotter::app
