#pragma once

#include <zip.h>

#include <array>
#include <functional>
#include <map>
#include <string>

#include "allotter/error.hpp"
#include "app/cover/reader.hpp"
#include "app/match/point_reader.hpp"
#include "app/patrol/reader.hpp"
#include "app/plan_reader.hpp"
#include "app/schedule/draft.hpp"

namespace allotter::app::fuzz {

inline Source source_of(std::string name, std::string bytes) {
  return {std::move(name), std::move(bytes), {}};
}

/// A form feed divides the bytes into the files of a reader that takes several.
inline std::string file_within(const std::string& bytes, std::size_t index) {
  std::size_t begin = 0;
  for (; index > 0; --index) begin = std::min(bytes.find('\f', begin), bytes.size() - 1) + 1;
  return bytes.substr(begin, bytes.find('\f', begin) - begin);
}

/// Mutations of a zip file die at its checksums, so the input is the parts, and they are packed here.
inline std::string workbook_of(const std::string& parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  constexpr auto kNames = std::to_array(
      {"_rels/.rels", "book.xml", "_rels/book.xml.rels", "strings.xml", "styles.xml", "sheet.xml"});
  std::array<std::string, kNames.size()> contents;
  for (std::size_t at = 0; at < kNames.size(); ++at) {
    const std::string& content = contents.at(at) = file_within(parts, at);
    zip_file_add(archive, kNames.at(at), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    zip_set_file_compression(archive, at, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  std::string packed(parts.size() + 4096, '\0');
  zip_source_open(buffer);
  packed.resize(zip_source_read(buffer, packed.data(), packed.size()));
  zip_source_close(buffer);
  zip_source_free(buffer);
  return packed;
}

inline void read_pairs(const std::string& bytes, const char* format) {
  Source source = source_of("a", bytes);
  read_pair_sheet(source, {.format = format, .facts = {kCapacities, kNeeds}});
}

inline void read_schedule_tables(const std::string& bytes) {
  const ScheduleSettings settings;
  const Source book = source_of("a", "");
  ScheduleDraft draft(settings, book);
  std::vector<std::unique_ptr<Source>> sources;
  for (const auto read :
       {&ScheduleDraft::read_settings, &ScheduleDraft::read_resources, &ScheduleDraft::read_jobs,
        &ScheduleDraft::read_durations, &ScheduleDraft::read_workloads, &ScheduleDraft::read_risks,
        &ScheduleDraft::read_seasons, &ScheduleDraft::read_exclusions, &ScheduleDraft::read_holidays,
        &ScheduleDraft::read_predecessors}) {
    const std::string file = file_within(bytes, sources.size());
    sources.push_back(std::make_unique<Source>("a.csv", file, ReadOptions()));
    if (!file.empty()) (draft.*read)(*sources.back());
  }
  (void)draft.finish(*sources[0]);
}

inline void read_places(const std::string& bytes) {
  Source first = source_of("a.csv", file_within(bytes, 0));
  Source second = source_of("b.csv", file_within(bytes, 1));
  SiteFormat format{{}, 10, bytes.size() % 5 == 0};
  format.clock.step = 60;
  if (bytes.size() % 5 == 4) return void(read_points(first, second));
  Table table = open_sites(first);
  SiteTable sites = read_sites(table, format);
  if (bytes.size() % 5 == 0) read_events(second, format, sites);
  if (bytes.size() % 5 == 1) read_agents(second, sites, format.clock, 100, true);
  if (bytes.size() % 5 == 2) travel_by_matrix(second, sites, 1);
  if (bytes.size() % 5 == 3) travel_by_roads(second, sites, [](std::optional<Unit>) { return 1.0; });
}

inline void read_log_and_streets(const std::string& bytes) {
  Source first = source_of("a.csv", file_within(bytes, 0));
  Source second = source_of("b.geojson", file_within(bytes, 1));
  Table table = open_sites(first);
  const IncidentLog log = read_incidents(table, {});
  sites_by_squares(log, 1, true, first);
  const StreetMap streets(read_streets(second, log.is_geographic), log.is_geographic);
  travel_by_streets(streets, sites_by_junctions(log, streets, first), 1, second);
}

inline void read_plans(const std::string& bytes) {
  ScheduleInput input{{}, Calendar(20'000, {.days = 7}, {}, {})};
  input.problem.scenarios = {1, 1};
  input.problem.jobs = {schedule::Job("A", {1, 1})};
  Source source = source_of("a", bytes);
  read_schedule_plan(source, input);
}

/// Every parser of ours, as a function of bytes.
inline const std::map<std::string, std::function<void(const std::string&)>> kParsers{
    {"table", [](const std::string& bytes) { read_pairs(bytes, "csv"); }},
    {"workbook", [](const std::string& bytes) { read_pairs(workbook_of(bytes), "xlsx"); }},
    {"npy", [](const std::string& bytes) { read_pairs(bytes, "npy"); }},
    {"orlib", [](const std::string& bytes) { read_pairs(bytes, "orlib"); }},
    {"dimacs", [](const std::string& bytes) { read_pairs(bytes, "dimacs"); }},
    {"cover",
     [](const std::string& bytes) {
       Source source = source_of("a", bytes);
       Facts facts;
       read_cover(source, {}, facts);
     }},
    {"rte",
     [](const std::string& bytes) {
       Source source = source_of("a.json", bytes);
       read_schedule(source, {.format = "rte"}, {});
     }},
    {"schedule", read_schedule_tables},
    {"psplib",
     [](const std::string& bytes) {
       Source source = source_of("a.sm", bytes);
       read_psplib(source);
     }},
    {"streets", read_log_and_streets},
    {"places", read_places},
    {"plan", read_plans}};

/// Returns whether the bytes were accepted. Any fault but an InputError is a finding.
inline bool parses(const std::string& parser, const std::string& bytes) {
  try {
    kParsers.at(parser)(bytes);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace allotter::app::fuzz
