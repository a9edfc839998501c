#include "io/pair_readers.hpp"

#include <fmt/format.h>

#include <sstream>

#include "core/text.hpp"
#include "io/cell.hpp"
#include "io/names.hpp"
#include "io/value_store.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kHead = std::size_t{1} << 16;

std::string detect_format(Source& source) {
  const std::string extension = source.extension();
  if (source.peek(6) == "\x93NUMPY" || extension == ".npy") return "npy";
  source.start_text();
  if (extension == ".asn") return "dimacs";
  if (extension == ".csv" || extension == ".tsv") return "csv";
  std::string head(source.peek(kHead));
  std::ranges::replace(head, '\r', '\n');
  std::istringstream lines(head);
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> words = words_of(line);
    if (words.empty() || words[0] == "c") continue;
    if (words.size() > 1 && words[0] == "p" && words[1] == "asn") return "dimacs";
    return words.size() == 1 && parse_cell(words[0]).kind == Cell::Kind::integer ? "orlib" : "csv";
  }
  return "csv";
}

}  // namespace

std::optional<std::size_t> agent_column(const Rows& rows) { return rows.find_title({"agent", "worker"}); }
std::optional<std::size_t> task_column(const Rows& rows) {
  return rows.find_title({"task", "job", "machine"});
}

bool is_list_header(const Rows& rows) { return agent_column(rows) && task_column(rows); }

PairTable read_pair_list(Table& table) {
  const Rows& rows = table.rows();
  const std::size_t width = rows.cells().size();
  const auto agent = agent_column(rows);
  const auto task = task_column(rows);
  auto value = rows.find_title({"value", "cost", "probability", "chance"});
  if (agent && task && width == 3) value = 3 - *agent - *task;
  if (!agent || !task || !value) rows.fail("a list needs a header with the titles agent, task and value");
  Names agents;
  Names tasks;
  PairList list(rows);
  while (table.next()) {
    list.add({agents.add(rows.name(*agent, "agent")), tasks.add(rows.name(*task, "task"))}, *value);
  }
  return list.table(agents.size(), tasks.size(), agents.all(), tasks.all());
}

std::string size_in_words(const PairTable& table) {
  const std::string size =
      fmt::format("{} × {}", counted(table.agents(), "agent"), counted(table.tasks(), "task"));
  if (std::holds_alternative<Distances>(table.storage().cells)) return size + ", as points";
  auto forbidden = static_cast<std::size_t>(table.agents()) * table.tasks();
  for_cells(table,
            [&](Index, Index, double cell) { forbidden -= static_cast<std::size_t>(!std::isinf(cell)); });
  return forbidden == 0 ? size : fmt::format("{}, {}", size, counted(forbidden, "forbidden pair"));
}

PairTable read_pair_table(Source& source, const PairFormat& format) {
  const std::string name = format.format ? *format.format : detect_format(source);
  if (name == "npy") return read_npy(source);
  source.start_text();
  if (name == "orlib") return read_or_library(source);
  if (name == "dimacs") return read_dimacs(source);
  if (name != "csv" && name != "matrix" && name != "list") {
    throw InputError(fmt::format(
        "unknown format {}; the formats are csv, matrix, list, npy, orlib and dimacs", quote(name)));
  }
  Table table(source);
  Rows& rows = table.rows();
  const bool as_list = name == "list" || (name == "csv" && !format.names && is_list_header(rows));
  return as_list ? read_pair_list(table) : read_matrix(rows, format.names);
}

}  // namespace allotter::io
