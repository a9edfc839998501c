#include "io/plan_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <rapidjson/document.h>
#include <rapidjson/error/en.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/cell.hpp"
#include "io/document.hpp"
#include "io/rows.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kHead = 4096;

std::vector<PlanRow> read_csv_plan(Source& source, const std::vector<std::string>& columns) {
  Rows rows(source, detect_delimiter(source.peek(kHead)));
  rows.next();
  std::vector<std::size_t> positions;
  for (const std::string& column : columns) {
    const auto position = rows.find_title({column});
    if (!position)
      rows.fail(fmt::format("a plan needs a header with the titles {}", fmt::join(columns, ", ")));
    positions.push_back(*position);
  }
  const std::size_t width = rows.cells().size();
  std::vector<PlanRow> plan;
  while (rows.next()) {
    if (std::ranges::all_of(rows.cells(), &std::string_view::empty)) continue;
    rows.require_width(width);
    PlanRow& row = plan.emplace_back(PlanRow{{}, fmt::format("line {}", rows.line())});
    for (const std::size_t position : positions)
      row.fields.emplace_back(without_formula_guard(rows.cells()[position]));
  }
  return plan;
}

/// A string or a number, as text.
std::optional<std::string> text_member(const rapidjson::Value& object, const char* key) {
  if (!object.IsObject()) return std::nullopt;
  const auto member = object.FindMember(key);
  if (member == object.MemberEnd() || !member->value.IsString()) return std::nullopt;
  return std::string(member->value.GetString(), member->value.GetStringLength());
}

std::vector<PlanRow> read_json_plan(Source& source, std::string_view problem,
                                    const std::vector<std::string>& columns) {
  const std::string text(source.peek_all());
  rapidjson::Document result;
  result.Parse<rapidjson::kParseIterativeFlag | rapidjson::kParseNumbersAsStringsFlag>(text.c_str());
  if (result.HasParseError()) {
    const bool cut = result.GetErrorOffset() >= text.size();
    source.fail(
        fmt::format("byte {}", result.GetErrorOffset() + 1),
        cut ? "the JSON ends early; the file is truncated" : GetParseError_En(result.GetParseError()));
  }
  if (const auto format = text_member(result, "format"); format && *format != "1") {
    source.fail("format", fmt::format("this version reads format 1, not {}", quote(*format)));
  }
  if (const auto stored = text_member(result, "problem"); stored && *stored != problem) {
    source.fail("problem", fmt::format("this is a plan for {}, not for '{}'", quote(*stored), problem));
  }
  const auto rows = result.FindMember("plan");
  if (rows == result.MemberEnd() || !rows->value.IsArray()) source.fail("plan", "there is no such list");
  std::vector<PlanRow> plan;
  for (const auto& entry : rows->value.GetArray()) {
    PlanRow row{{}, fmt::format("plan[{}]", plan.size())};
    for (const std::string& column : columns) {
      const auto field = text_member(entry, column.c_str());
      if (!field) source.fail(row.place, fmt::format("there is no '{}'", column));
      row.fields.push_back(*field);
    }
    plan.push_back(std::move(row));
  }
  return plan;
}

}  // namespace

std::vector<PlanRow> read_plan(Source& source, std::string_view problem,
                               const std::vector<std::string>& columns) {
  source.start_text();
  const std::string_view head = source.peek(kHead);
  const std::size_t first = head.find_first_not_of(" \t\r\n");
  const bool json = first != std::string_view::npos && head[first] == '{';
  return json ? read_json_plan(source, problem, columns) : read_csv_plan(source, columns);
}

Index resolve(const Source& source, const PlanRow& row, std::size_t field, const Names& names,
              std::string_view kind) {
  const auto index = names.find(row.fields[field]);
  if (!index) source.fail(row.place, fmt::format("the problem has no {} {}", kind, quote(row.fields[field])));
  return *index;
}

Index whole_field(const Source& source, const PlanRow& row, std::size_t field, std::string_view kind) {
  const Cell cell = parse_cell(row.fields[field]);
  if (!cell.is_number() || cell.real != std::floor(cell.real) || std::abs(cell.real) > 1e9) {
    source.fail(row.place,
                fmt::format("the {} must be a whole number, not {}", kind, quote(row.fields[field])));
  }
  return static_cast<Index>(cell.real);
}

std::vector<Pair> read_pair_plan(Source& source, std::string_view problem, const PairTable& table) {
  const Names agents(table.agents(), [&](Index agent) { return table.agent_name(agent); });
  const Names tasks(table.tasks(), [&](Index task) { return table.task_name(task); });
  std::vector<Pair> pairs;
  for (const PlanRow& row : read_plan(source, problem, {"agent", "task"})) {
    pairs.push_back({resolve(source, row, 0, agents, "agent"), resolve(source, row, 1, tasks, "task")});
  }
  return pairs;
}

}  // namespace allotter::io
