#include "app/match/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/pairs/pair_storage.hpp"
#include "io/roles/notation.hpp"

namespace allotter::app {
namespace {

template <class Value>
PairTable with_unranked(const PairTable& ranks, Value unranked) {
  std::vector<Value> values(static_cast<std::size_t>(ranks.agents()) * ranks.tasks(), unranked);
  for_cells(ranks, [&](Index agent, Index task, auto rank) {
    if (!std::isinf(static_cast<double>(rank)))
      values[static_cast<std::size_t>(agent) * ranks.tasks() + task] = static_cast<Value>(rank);
  });
  return PairTable::matrix(ranks.agents(), ranks.tasks(), std::move(values))
      .with_names(members_of(ranks, Side::agents).all(), members_of(ranks, Side::tasks).all());
}

/// Most of one side's names are days, times or shifts.
bool are_time_slots(const PairTable& table, Side side) {
  const Index count = std::min<Index>(side == Side::agents ? table.agents() : table.tasks(), 200);
  Index slots = 0;
  for (Index at = 0; at < count; ++at) slots += is_time_slot(member_name(table, side, at)) ? 1 : 0;
  return 3 * slots > 2 * count;
}

/// A table of nothing but 1 and 0 says who is free when, if it is over times. Otherwise it may hold scores.
PairTable with_zeros_understood(const PairTable& table, const Source& source) {
  constexpr Index kFewestCells = 9;
  const auto is_named = [&](Side side) { return !parse_cell(member_name(table, side, 0)).is_number(); };
  if (1.0 * table.agents() * table.tasks() < kFewestCells ||
      (!is_named(Side::agents) && !is_named(Side::tasks)) || given_worth(source, "0") ||
      std::holds_alternative<Distances>(table.storage().cells))
    return table;
  std::vector<PairEntry<std::int64_t>> ones;
  bool has_zeros = false;
  const bool is_binary = std::visit(
      [&](const auto& cells) {
        bool has_others = false;
        for (Index agent = 0; agent < cells.rows && !has_others; ++agent) {
          cells.for_row(agent, [&](Index task, auto cell) {
            if (cell == 1) ones.push_back({agent, task, 1});
            has_zeros = has_zeros || cell == 0;
            has_others = has_others || (cell != 0 && cell != 1 && !std::isinf(static_cast<double>(cell)));
          });
        }
        return !has_others;
      },
      table.storage().cells);
  if (!is_binary || !has_zeros || ones.empty()) return table;
  if (!are_time_slots(table, Side::tasks) && !are_time_slots(table, Side::agents)) {
    source.note_omission(
        "the cells are all 1 or 0; say `values=0=x` if 0 forbids a pair, or `values=0=0` if it is a value");
    source.doubt({"0", "a value"});
    return table;
  }
  source.note_omission(
      "the cells are all 1 or 0, so 0 was read as not available; if it is a value, give `values=0=0`");
  return PairTable::list(table.agents(), table.tasks(), ones)
      .with_names(members_of(table, Side::agents).all(), members_of(table, Side::tasks).all());
}

/// Without a note, those who chose nothing would be the unnamed cause of "no plan exists".
void note_empty_answers(const PairSheet& sheet, const Request& request, const Source& source) {
  std::set<std::string_view> codes;
  for (const PairSheet::DoubtfulChoice& choice : sheet.doubtful_choices) {
    if (choice.task.size() == 2 && choice.task != "--" && codes.insert(choice.task).second)
      source.note_omission(fmt::format("{} was taken for no answer; if it is a task, give `keep={}`",
                                       quote(choice.task), printable(choice.task)));
  }
  if (!sheet.is_ranked || request.has("unranked")) return;
  std::vector<bool> has_chosen(sheet.table.agents());
  for_cells(sheet.table, [&](Index agent, Index, auto) { has_chosen[agent] = true; });
  std::vector<std::string> names;
  for (Index agent = 0; agent < sheet.table.agents(); ++agent) {
    if (!has_chosen[agent]) names.push_back(quote(sheet.table.agent_name(agent)));
  }
  if (!names.empty())
    source.note_omission(
        fmt::format("{} chose nothing, and so can get nothing; `unranked=VALUE` allows the tasks that were "
                    "not chosen, and "
                    "`partial` leaves people out",
                    in_words(names)));
}

}  // namespace

std::optional<Number> number_option(const Request& request, std::string_view name) {
  const auto text = request.text(name);
  if (!text) return std::nullopt;
  const Cell cell = parse_cell(*text);
  if (!cell.is_number()) throw InputError(fmt::format("`{}` needs a number, not {}", name, quote(*text)));
  return cell.kind == Cell::Kind::integer ? Number(cell.integer) : Number(cell.real);
}

PairTable values_of(const PairSheet& sheet, const Request& request, const Source& source) {
  if (sheet.is_ranked && request.has("maximize"))
    source.fail("", "the values are ranks, in which 1 is best, so `maximize` would seek the last choices");
  note_empty_answers(sheet, request, source);
  const auto unranked = number_option(request, "unranked");
  if (!unranked) return with_zeros_understood(sheet.table, source);
  if (!sheet.is_ranked && !sheet.is_grid_of_ranks)
    source.fail("", "`unranked` is for choices or ranks; if this table holds those, give `format=choices`");
  constexpr double kMostPairs = 1e8;
  if (1.0 * sheet.table.agents() * sheet.table.tasks() > kMostPairs)
    source.fail("", "`unranked` allows every pair, and takes at most 100 million");
  bool is_whole = unranked->is_integer();
  for_cells(sheet.table, [&](Index, Index, auto rank) { is_whole = is_whole && std::floor(rank) == rank; });
  return is_whole ? with_unranked(sheet.table, static_cast<std::int64_t>(unranked->integer()))
                  : with_unranked(sheet.table, unranked->to_double());
}

std::optional<PairTable> ranks_of(const PairSheet& sheet, const Request& request) {
  if (request.has("maximize") || (!sheet.is_ranked && !sheet.is_grid_of_ranks)) return std::nullopt;
  bool are_ranks = true;
  for_cells(sheet.table, [&](Index, Index, auto cell) {
    constexpr double kLastRank = 1000;
    const auto rank = static_cast<double>(cell);
    are_ranks =
        are_ranks && (std::isinf(rank) || (rank >= 1 && rank <= kLastRank && rank == std::floor(rank)));
  });
  return are_ranks ? std::optional(sheet.table) : std::nullopt;
}

}  // namespace allotter::app
