#include "app/pairs/readers.hpp"

#include <fmt/format.h>

#include <bit>
#include <ranges>
#include <span>
#include <sstream>

#include "app/inputs.hpp"
#include "app/pairs/formats/formats.hpp"
#include "app/pairs/lists/choice_reader.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/sheet/value_reader.hpp"
#include "core/pairs/pair_storage.hpp"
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
std::uint64_t count_forbidden(const Cells& cells) {
  auto forbidden = static_cast<std::uint64_t>(cells.rows) * cells.columns;
  for (Index row = 0; row < cells.rows; ++row)
    cells.for_row(row, [&](Index, auto cell) { forbidden -= static_cast<std::size_t>(!std::isinf(cell)); });
  return forbidden;
}

/// In a form that vectorises on any processor, since a plain count takes longer than an easy solve.
std::uint64_t count_forbidden(const Matrix<double>& given) {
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

PairSheet read_any_format(Source& source, const PairFormat& format, std::string_view role) {
  if (const auto* table = source.held<PairTable>()) return read_held_matrix(source, *table, format);
  const std::string name = format.format ? *format.format : detect_format(source);
  require_format(name, {"csv", "xlsx", "matrix", "list", "choices", "npy", "orlib", "dimacs"});
  if (name == "npy" || name == "orlib" || name == "dimacs") {
    if (name != "npy") source.start_text();
    const PairTable table = name == "npy"     ? read_npy(source)
                            : name == "orlib" ? read_or_library(source)
                                              : read_dimacs(source);
    return {format.transpose ? transposed(table) : table};
  }
  Table table(source, role);
  if (auto choices = read_choices(table.rows(), format)) return *std::move(choices);
  return enters_list(table, format) ? read_pair_list(table, format) : read_matrix(table.rows(), format);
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

std::string size_in_words(const PairTable& table, const Source& source) {
  // The last name is shown too, since that is where a stray row or column would be.
  const auto first_names = [&](Side side, Index count) {
    constexpr Index kMostShown = 6;
    std::string text;
    for (Index at = 0; at < count; ++at) {
      const bool skips = count > kMostShown && at == kMostShown - 2;
      if (skips) at = count - 1;
      text.append(at == 0 ? ""
                  : skips ? ", ..., "
                          : ", ")
          .append(printable(clipped(member_name(table, side, at), 30)));
    }
    return text;
  };
  const auto is_named = [&](Side side, Index count) {
    return count > 0 && member_name(table, side, count - 1) != std::to_string(count);
  };
  std::string size = fmt::format("{} × {}", counted(table.agents(), "agent"), counted(table.tasks(), "task"));
  if (is_named(Side::agents, table.agents()) || is_named(Side::tasks, table.tasks()))
    size = fmt::format("{} on {}: {}", first_names(Side::agents, table.agents()),
                       first_names(Side::tasks, table.tasks()), size);
  if (std::holds_alternative<Distances>(table.storage().cells)) return size + ", as points";
  if (source.held<PairTable>() != nullptr) return size;
  const std::uint64_t forbidden =
      std::visit([](const auto& cells) { return count_forbidden(cells); }, table.storage().cells);
  return forbidden == 0 ? size : fmt::format("{}, {}", size, counted(forbidden, "forbidden pair"));
}

void require_members(const Source& source, const PairTable& table) {
  const std::vector<Note>& notes = source.understanding().notes.pending();
  const auto omission = std::ranges::find_if(std::views::reverse(notes), &Note::is_omission);
  if ((table.agents() > 0 && table.tasks() > 0) ||
      (omission == notes.rend() && source.understanding().ignore.empty()))
    return;
  source.fail(
      "", fmt::format(
              "no {} are left{}. See `format`, `keep` and `columns`", table.tasks() == 0 ? "tasks" : "agents",
              omission == notes.rend()
                  ? ""
                  : ": " + omission->text.substr(std::min(source.name().size() + 2, omission->text.size()))));
}

PairSheet read_pair_sheet(Source& source, const PairFormat& format, std::string_view role) {
  PairSheet sheet = read_any_format(source, format, role);
  require_members(source, sheet.table);
  return sheet;
}

std::vector<Pair> read_pair_plan(Source& source, std::string_view problem, const PairTable& table) {
  const Names agents = members_of(table, Side::agents);
  const Names tasks = members_of(table, Side::tasks);
  std::vector<Pair> pairs;
  for (const PlanRow& row : read_plan(source, problem, {"agent", "task"})) {
    if (!agents.match(row.fields[0], source) && tasks.find(row.fields[0]) && agents.find(row.fields[1]))
      source.fail(row.place, fmt::format("the problem has {} as a task, not as an agent; if its table has "
                                         "the tasks down, give `transpose`",
                                         quote(row.fields[0])));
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

std::string meaning_of_title(std::string_view title) {
  const Title words(title);
  if (rank_in_title(title)) return "choice";
  for (const char* role : {"agent", "task"}) {
    if (words.means(role) || (words.mentions(role) && (words.means("id") || words.means("name"))))
      return role;
  }
  return words.means("name") ? "agent" : words.means("id") || words.means("serial") ? "id" : "";
}

bool means_no_answer(std::string_view cell) {
  return cell.empty() || cell == "-" || is_mark(cell, "missing mark") || is_mark(cell, "no choice mark");
}

OptionTable pair_options() {
  return {option::text("names", "WHICH",
                       "The names that a matrix has, if detection cannot tell: both, agents, tasks, none")
              .one_of({"both", "agents", "tasks", "none"}),
          option::toggle("transpose", "The tasks are down and the agents across"),
          option::table("forbid", "A table agent,task of pairs that no plan may hold")};
}

PairFormat pair_format(const Request& request, std::vector<FactKind> facts) {
  return {request.text("format"), request.text("names"), request.has("transpose"), false, std::move(facts)};
}

}  // namespace allotter::app
