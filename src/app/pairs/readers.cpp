#include "app/pairs/readers.hpp"

#include <fmt/format.h>

#include <bit>
#include <span>
#include <sstream>

#include "app/pairs/value_store.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

constexpr std::size_t kHead = std::size_t{1} << 16;

std::string detect_format(Source& source) {
  if (auto format = evident_format(source)) return *format;
  if (source.extension() == ".asn") return "dimacs";
  std::string head(source.peek(kHead));
  std::ranges::replace(head, '\r', '\n');
  std::istringstream lines(head);
  // A line such as "c-----" is a comment only in DIMACS. Elsewhere it may be a header, such as "cost".
  bool may_have_header = false;
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> words = words_of(line);
    if (words.empty() || words[0] == "c") continue;
    if (words[0].starts_with('c')) {
      may_have_header = true;
      continue;
    }
    if (words.size() > 1 && words[0] == "p" && words[1] == "asn") return "dimacs";
    return !may_have_header && words.size() == 1 && parse_cell(words[0]).kind == Cell::Kind::integer ? "orlib"
                                                                                                     : "csv";
  }
  return "csv";
}

template <class Cells>
std::size_t count_forbidden(const Cells& cells) {
  auto forbidden = static_cast<std::size_t>(cells.rows) * cells.columns;
  for (Index row = 0; row < cells.rows; ++row)
    cells.for_row(row, [&](Index, auto cell) { forbidden -= static_cast<std::size_t>(!std::isinf(cell)); });
  return forbidden;
}

/// In a form that vectorises on any processor, since a plain count takes longer than an easy solve.
std::size_t count_forbidden(const Matrix<double>& given) {
  constexpr std::uint64_t kExponent = std::uint64_t{0x7ff} << 52;
  const Matrix<double> cells = given.column_stride == 1 ? given : given.transposed();
  if (cells.column_stride != 1) return count_forbidden<Matrix<double>>(given);
  std::uint64_t forbidden = 0;
  for (Index row = 0; row < cells.rows; ++row) {
    for (const double cell : std::span(cells.row(row), cells.columns))
      forbidden += ((std::bit_cast<std::uint64_t>(cell) & kExponent) + (std::uint64_t{1} << 52)) >> 63;
  }
  return forbidden;
}

}  // namespace

std::optional<std::string> evident_format(Source& source) {
  const std::string extension = source.extension();
  if (source.peek(6) == "\x93NUMPY" || extension == ".npy") return "npy";
  if (source.is_workbook() || source.held<Columns>() != nullptr) return "csv";
  source.start_text();
  if (extension == ".csv" || extension == ".tsv") return "csv";
  return std::nullopt;
}

bool enters_list(Table& table, std::string_view format, const PairFormat& given) {
  const auto has = [](const Row& row, const Titles& titles) {
    return std::ranges::find_first_of(row.cells, titles, is_titled) != row.cells.end();
  };
  const auto is_header = [&](const Row& row) { return has(row, kAgentTitles) && has(row, kTaskTitles); };
  if (format == "matrix" ||
      (format != "list" && (given.names || std::ranges::none_of(table.rows().ahead(), is_header))))
    return false;
  table.go_to_header({"agent", "worker", "task", "job", "machine"});
  return true;
}

PairTable read_pair_list(Table& table) {
  const Rows& rows = table.rows();
  auto agent = table.find(kAgentTitles);
  auto task = table.find(kTaskTitles);
  if (const auto own = table.other_columns();
      !agent && !task && own.size() == 3 && table.has_worded_header()) {
    agent = table.take_as(own[0], "agent");
    task = table.take_as(own[1], "task");
  }
  const std::vector<std::size_t> others = table.other_columns();
  auto value = table.find({"value", "cost", "probability", "chance"});
  if (!value && others.size() == 1) value = table.take(others[0]);
  if (!value && agent && task && rows.cells().size() == 3) value = 3 - *agent - *task;
  if (!agent || !task || !value) rows.fail("a list needs a header with the titles agent, task and value");
  table.watch_for_totals(*agent);
  table.watch_for_totals(*task);
  Names agents;
  Names tasks;
  PairList list(rows);
  while (table.next()) {
    list.add({agents.add(rows.name(*agent, "agent")), tasks.add(rows.name(*task, "task"))}, *value);
  }
  return list.table(agents.size(), tasks.size(), agents.all(), tasks.all());
}

std::string size_in_words(const PairTable& table, const Source& source) {
  const std::string size =
      fmt::format("{} × {}", counted(table.agents(), "agent"), counted(table.tasks(), "task"));
  if (std::holds_alternative<Distances>(table.storage().cells)) return size + ", as points";
  if (source.held<PairTable>() != nullptr) return size;
  const std::size_t forbidden =
      std::visit([](const auto& cells) { return count_forbidden(cells); }, table.storage().cells);
  return forbidden == 0 ? size : fmt::format("{}, {}", size, counted(forbidden, "forbidden pair"));
}

PairTable read_pair_table(Source& source, const PairFormat& format, std::string_view role) {
  if (const auto* table = source.held<PairTable>()) return *table;
  const std::string name = format.format ? *format.format : detect_format(source);
  require_format(name, {"csv", "xlsx", "matrix", "list", "npy", "orlib", "dimacs"});
  if (name == "npy") return read_npy(source);
  if (name == "orlib" || name == "dimacs") {
    source.start_text();
    return name == "orlib" ? read_or_library(source) : read_dimacs(source);
  }
  Table table(source, role);
  return enters_list(table, name, format) ? read_pair_list(table) : read_matrix(table.rows(), format.names);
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

std::vector<Pair> read_pair_pins(Source& source, std::string_view problem, const PairTable& table) {
  std::vector<Pair> pins = read_pair_plan(source, problem, table);
  std::ranges::sort(pins);
  pins.erase(std::ranges::unique(pins).begin(), pins.end());
  return pins;
}

Option names_option() {
  return option::text("names", "WHICH",
                      "The names that a matrix has, if detection cannot tell: both, agents, tasks, none")
      .one_of({"both", "agents", "tasks", "none"});
}

}  // namespace allotter::app
