#include "app/cover/reader.hpp"

#include <fmt/format.h>

#include <sstream>

#include "app/pairs/formats/formats.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/sheet/value_store.hpp"
#include "cover/model/problem.hpp"

namespace allotter::app {
namespace {

/// Both benchmark formats have whole numbers on the first line, and one task's value on the second.
std::string detect_cover_format(Source& source) {
  if (auto format = evident_format(source)) return *format;
  std::istringstream lines{std::string(source.peek(4096))};
  std::array<std::vector<std::string>, 2> words;
  for (auto& of_line : words) {
    for (std::string line; of_line.empty() && std::getline(lines, line);) of_line = words_of(line);
  }
  const bool has_sizes = std::ranges::all_of(
      words[0], [](const auto& word) { return parse_cell(word).kind == Cell::Kind::integer; });
  if (has_sizes && words[0].size() == 3 && words[1].size() == 1) return "andersen";
  return has_sizes && words[0].size() == 1 && !words[1].empty() && words[0][0] != "0" ? "sonuc" : "csv";
}

cover::Problem read_benchmark(Source& source, bool is_andersen) {
  source.start_text();
  Rows rows(source, kWhitespace);
  if (!rows.next() || rows.cells().size() != (is_andersen ? 3 : 1)) {
    rows.fail(is_andersen ? "the first line must hold the numbers of agents, tasks and copies"
                          : "the first line must hold the number of agents alone");
  }
  const auto size_at = [&](std::size_t column, std::string_view what) {
    return static_cast<Index>(integer_cell(rows, column, what, 1, cover::kMostCopies));
  };
  const Index agents = size_at(0, "the number of agents");
  const Index tasks = is_andersen ? size_at(1, "the number of tasks") : agents;
  const Index copies = is_andersen ? size_at(2, "the number of copies") : 1;
  const auto pairs = static_cast<std::uint64_t>(agents) * tasks;
  std::vector<double> values;
  PairList list(rows);
  std::size_t last_line = rows.line();
  while (rows.next()) {
    last_line = rows.line();
    if (is_andersen && std::ssize(values) == tasks) {
      rows.require_width(3);
      list.add({static_cast<Index>(integer_cell(rows, 0, "the agent", 0, agents - 1)),
                static_cast<Index>(integer_cell(rows, 1, "the task", 0, tasks - 1))},
               2);
      continue;
    }
    for (std::size_t column = 0; column < rows.cells().size(); ++column) {
      const std::size_t read = list.pairs().size();
      if (read == pairs) rows.fail(column, fmt::format("there are more than the {} chances promised", pairs));
      if (std::ssize(values) == tasks) {
        list.add({static_cast<Index>(read / tasks), static_cast<Index>(read % tasks)}, column);
        continue;
      }
      values.push_back(amount_cell(rows, column, "a task's value"));
      if (std::ssize(values) == tasks) rows.expect_chances();
    }
  }
  if (list.pairs().size() < pairs) {
    source.fail(
        fmt::format("line {}", last_line),
        fmt::format("the file ends after {} of {} chances; it is truncated", list.pairs().size(), pairs));
  }
  return {list.table(agents, tasks, {}, {}), std::move(values), std::vector(agents, copies)};
}

}  // namespace

cover::Problem read_cover(Source& source, const PairFormat& format, Facts& facts) {
  const auto problem_of = [&](PairSheet sheet) {
    facts = std::move(sheet.facts);
    return cover::Problem{sheet.table};
  };
  if (const auto* table = source.held<PairTable>())
    return problem_of(read_held_matrix(source, *table, format));
  if (format.transpose &&
      (source.held<cover::Ranges>() != nullptr || source.held<cover::Scenarios>() != nullptr))
    source.fail("", "`transpose` is for one matrix; transpose each of these yourself");
  if (const auto* ranges = source.held<cover::Ranges>()) return {*ranges};
  if (const auto* scenarios = source.held<cover::Scenarios>()) return {*scenarios};
  const std::string name = format.format ? *format.format : detect_cover_format(source);
  require_format(name, {"csv", "xlsx", "matrix", "list", "npy", "andersen", "sonuc"});
  if (name == "npy") return {format.transpose ? transposed(read_npy(source)) : read_npy(source)};
  if (name == "andersen" || name == "sonuc") {
    if (format.transpose) source.fail("", "`transpose` is for a matrix, which this format is not");
    return read_benchmark(source, name == "andersen");
  }
  Table table(source, "");
  Rows& rows = table.rows();
  rows.expect_chances();
  if (!enters_list(table, format)) return problem_of(read_matrix(rows, format));
  if (table.offers({"scenario"})) return {read_scenarios(table, format, facts)};
  if (table.offers({"low"}) || table.offers({"high"})) return {read_ranges(table, format, facts)};
  return problem_of(read_pair_list(table, format));
}

}  // namespace allotter::app
