#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "app/plan_reader.hpp"
#include "app/schedule/draft.hpp"
#include "app/schedule/rte.hpp"
#include "io/table/words.hpp"
#include "io/workbook/workbook.hpp"

namespace allotter::app {
namespace {

using ReadTable = void (ScheduleDraft::*)(Source&);

constexpr auto kTableReaders =
    std::to_array<std::pair<std::string_view, ReadTable>>({{"setting", &ScheduleDraft::read_settings},
                                                           {"resource", &ScheduleDraft::read_resources},
                                                           {"holiday", &ScheduleDraft::read_holidays},
                                                           {"job", &ScheduleDraft::read_jobs},
                                                           {"predecessor", &ScheduleDraft::read_predecessors},
                                                           {"duration", &ScheduleDraft::read_durations},
                                                           {"workload", &ScheduleDraft::read_workloads},
                                                           {"risk", &ScheduleDraft::read_risks},
                                                           {"season", &ScheduleDraft::read_seasons},
                                                           {"exclusion", &ScheduleDraft::read_exclusions}});

/// The name of each table, and of its sheet or file.
using Listing = std::vector<std::pair<std::string, std::string>>;

Listing listing_of(Source& source) {
  Listing listing;
  if (const auto* folder = source.held<Folder>()) {
    for (const auto& [name, table] : *folder) listing.emplace_back(name, name);
    return listing;
  }
  if (!source.is_folder()) {
    for (const std::string& sheet : source.workbook().sheet_names()) {
      if (!source.workbook().is_empty(sheet, source)) listing.emplace_back(sheet, sheet);
    }
    return listing;
  }
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(source.name(), error)) {
    const std::string file = entry.path().filename().string();
    const std::string ending = lower_case(file.substr(std::min(file.find('.'), file.size())));
    const auto has = [&](const char* extension) {
      // A zip file often stays beside what was unpacked from it.
      return ending == extension || ending == std::string(extension) + ".gz" ||
             (ending == std::string(extension) + ".zip" &&
              !std::filesystem::exists(std::filesystem::path(entry.path()).replace_extension()));
    };
    if (has(".csv") || has(".tsv") || has(".txt") || has(".xlsx"))
      listing.emplace_back(file.substr(0, file.find('.')), entry.path().string());
  }
  if (error) source.fail("", "cannot be opened: " + error.message());
  std::ranges::sort(listing);
  return listing;
}

/// Refuses a table whose rules would be broken unnoticed, and notes any other.
void pass_over(const Source& source, const std::string& name, const std::vector<std::string>& missing) {
  const std::string hint = did_you_mean(name, missing);
  const std::string remedy = fmt::format("; to plan without it, give `ignore={}`", printable(name));
  if (!hint.empty())
    source.fail("", fmt::format("the table {} would not be read{}{}", quote(name), remedy, hint));
  source.note_omission(fmt::format("{} is none of a schedule's tables, and was not read", quote(name)));
  if (!means(name, "remark")) source.doubt({name});
}

ScheduleInput read_tables(Source& source, const Opener& open, ScheduleDraft& draft) {
  Listing left = listing_of(source);
  std::erase_if(left, [&](const auto& entry) { return source.understanding().ignore.has(entry.first); });
  std::vector<std::unique_ptr<Source>> sources;
  std::vector<std::pair<ReadTable, std::string>> found;
  std::vector<std::string> missing;
  for (const auto& reader : kTableReaders) {
    const std::string name = std::string(reader.first) + 's';
    const bool has_own_name =
        std::ranges::any_of(left, [&](const auto& entry) { return is_titled(entry.first, reader.first); });
    const auto is_it = [&](const auto& entry) {
      return has_own_name ? is_titled(entry.first, reader.first)
                          : means(entry.first, reader.first) ||
                                (reader.first == "job" && is_titled(entry.first, "task")) ||
                                (reader.first == "predecessor" && means(entry.first, "after"));
    };
    if (std::ranges::count_if(left, is_it) > 1)
      source.fail("", fmt::format("there is more than one table {}", quote(name)));
    const auto entry = std::ranges::find_if(left, is_it);
    if (entry == left.end()) missing.push_back(name);
    if (entry != left.end()) found.emplace_back(reader.second, entry->second);
    if (entry != left.end() && !has_own_name)
      source.note(fmt::format("{} was taken as the table {}", quote(entry->first), quote(name)));
    std::erase_if(left, is_it);
  }
  const bool is_lone_sheet = !source.is_folder() && found.empty() && left.size() == 1;
  if (is_lone_sheet) found.emplace_back(&ScheduleDraft::read_jobs, std::exchange(left, {})[0].second);
  for (const auto& [name, place] : left) pass_over(source, name, missing);
  if (!is_lone_sheet && std::ranges::count(missing, "jobs") > 0)
    source.fail("", source.is_folder() ? "the folder has no jobs.csv" : "there is no sheet 'jobs'");
  for (const auto& [read, place] : found) {
    const auto* folder = source.held<Folder>();
    sources.push_back(folder != nullptr ? std::make_unique<Source>(place, folder->at(place), source.options())
                      : source.is_folder() ? open(place)
                                           : std::make_unique<Source>(source, place));
    (draft.*read)(*sources.back());
  }
  for (const auto& [name, place] : left) source.understanding().sheets.erase({source.name(), name});
  return draft.finish(source);
}

/// For a format that is not tables.
ScheduleInput with_settings(schedule::Problem problem, const ScheduleSettings& settings,
                            const Source& source) {
  for (const auto& [name, most] : settings.limits) {
    const auto resource = std::ranges::find(problem.resources, name, &schedule::Resource::name);
    if (resource == problem.resources.end())
      source.fail("", fmt::format("`limit` names {}, which is none of its resources", quote(name)));
    std::ranges::fill(resource->max, most);
  }
  if (!settings.first) return {std::move(problem)};
  const DateOrder order(source.options().dates);
  if (!order.day_of(*settings.first)) source.fail("", order.doubt_about(*settings.first));
  const Calendar calendar(*order.day_of(*settings.first), settings.step.value_or(PeriodLength()),
                          kUsualWeekend, {});
  problem.date_of = [calendar](Index period) { return calendar.first_date(period); };
  return {std::move(problem), calendar};
}

}  // namespace

ScheduleInput read_schedule(Source& source, const ScheduleSettings& settings, const Opener& open) {
  ScheduleDraft draft(settings, source);
  const std::optional<std::string>& format = settings.format;
  if (format) require_format(*format, {"rte", "psplib", "tables", "xlsx", "csv"});
  if (format != "rte" && (source.is_folder() || source.is_workbook()))
    return read_tables(source, open, draft);
  const bool is_psplib = format ? format == "psplib" : source.extension() == ".sm";
  if (is_psplib ||
      (format ? format == "rte"
              : holds_json(source) || (source.extension() != ".csv" && source.extension() != ".tsv"))) {
    if (settings.periods)
      source.fail("", fmt::format("{} has its own horizon, so it cannot be used with `periods`",
                                  is_psplib ? "a PSPLIB project" : "RTE's JSON"));
    return with_settings(is_psplib ? read_psplib(source) : read_rte(source), settings, source);
  }
  draft.read_jobs(source);
  return draft.finish(source);
}

std::string size_in_words(const ScheduleInput& input) {
  const auto& [problem, calendar] = input;
  const auto periods = static_cast<Index>(problem.scenarios.size());
  return fmt::format(
      "{}, {}{}, up to {}, {}, {}{}", counted(problem.jobs.size(), "job"),
      counted(periods, calendar && calendar->length().kind == PeriodLength::Kind::working_day ? "working day"
                                                                                              : "period"),
      calendar ? fmt::format(" from {} to {}", calendar->first_date(0), calendar->last_date(periods - 1))
               : "",
      counted(std::ranges::max(problem.scenarios), "scenario"), counted(problem.resources.size(), "resource"),
      counted(problem.exclusions.size(), "exclusion"),
      problem.precedences.empty() ? "" : ", " + counted(problem.precedences.size(), "predecessor"));
}

}  // namespace allotter::app
