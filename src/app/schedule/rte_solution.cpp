#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "app/plan_reader.hpp"
#include "app/schedule/rte.hpp"
#include "io/table/cell.hpp"

namespace allotter::app {
namespace {

/// The start is the last word, so a name may hold spaces.
std::optional<std::vector<std::string>> name_and_start(const std::string& line) {
  const std::size_t gap = line.find_last_of(" \t");
  if (gap == std::string::npos || !parse_cell(line.substr(gap + 1)).is_number()) return std::nullopt;
  return std::vector{std::string(trimmed(line.substr(0, gap))), line.substr(gap + 1)};
}

}  // namespace

std::optional<std::vector<PlanRow>> read_rte_solution(Source& source) {
  if (!source.may_be_text()) return std::nullopt;
  source.start_text();
  std::string text(source.peek_all());
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::erase(text, '\r');
  // A title above a table can look like a name and a number.
  const bool is_table = source.extension() == ".csv" && lower_case(text).find("start") != std::string::npos &&
                        text.find_first_of(",;") != std::string::npos;
  std::istringstream lines(text);
  std::vector<PlanRow> rows;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string place = fmt::format("line {}", ++number);
    line = std::string(trimmed(line));
    if (line.empty()) continue;
    const auto fields = name_and_start(line);
    if (rows.empty() && (!fields || is_table || (line[0] == '{' && source.extension() != ".txt")))
      return std::nullopt;
    if (!fields) source.fail(place, fmt::format("expected a job and its start, not {}", quote(line)));
    rows.push_back({*fields, place});
  }
  return rows;
}

void require_solution_names(const Source& source, const schedule::Problem& problem) {
  std::vector<std::string> spaced;
  for (const schedule::Job& job : problem.jobs) {
    const std::string& name = job.name();
    if (name.find_first_of(" \t") != std::string::npos) spaced.push_back(quote(name));
    if (!name.empty() && name == trimmed(name) && name.find_first_of("\r\n") == std::string::npos) continue;
    source.fail("Interventions",
                fmt::format("a .txt plan cannot hold the name {}; save it as .csv or .json", quote(name)));
  }
  if (spaced.empty()) return;
  source.note(
      fmt::format("RTE's checker splits a line at spaces, so it will misread {} in the .txt plan; Allotter "
                  "reads such names back",
                  in_words(spaced, 3)));
}

std::string to_rte_solution(const Document& document) {
  std::string text;
  for (std::size_t row = 0; row < document.rows; ++row) {
    const std::vector<Field> fields = document.row(row);
    text += fmt::format("{} {}\n", std::get<0>(fields[0]), std::get<1>(fields[1])->to_string());
  }
  return text;
}

}  // namespace allotter::app
