#include <algorithm>
#include <numeric>

#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "core/pairs/pair_storage.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

std::vector<std::string> all_names(const PairTable& table, Side side) {
  std::vector<std::string> names(side == Side::agents ? table.agents() : table.tasks());
  for (Index at = 0; at < std::ssize(names); ++at) names[at] = member_name(table, side, at);
  return names;
}

/// The places are those that the frame would have as a file.
Lines lines_of(const PairTable& table, bool are_rows, Side side) {
  Lines lines{side, are_rows, {}, true};
  for (std::string& name : all_names(table, are_rows ? Side::agents : Side::tasks)) {
    const std::size_t at = lines.margin.size();
    lines.margin.push_back(
        {std::move(name), are_rows ? at + 2 : 1, static_cast<std::uint32_t>(are_rows ? 0 : at + 1)});
    lines.chosen.push_back(at);
  }
  return lines;
}

/// Each stored cell goes to `moved(row, column)`, or nowhere if that is nothing.
template <class Moved>
PairTable rearranged(const PairTable& table, Index agents, Index tasks, Moved moved) {
  return std::visit(
      [&]<class Cells>(const Cells& cells) {
        using Value = typename Cells::Value;
        std::vector<PairEntry<Value>> entries;
        std::vector<Value> dense(kIsDense<Cells> ? static_cast<std::size_t>(agents) * tasks : 0);
        for (Index row = 0; row < cells.rows; ++row) {
          cells.for_row(row, [&](Index column, Value value) {
            const std::optional<Pair> pair = moved(row, column);
            if (pair && kIsDense<Cells>)
              dense[static_cast<std::size_t>(pair->agent) * tasks + pair->task] = value;
            if (pair && !kIsDense<Cells>) entries.push_back({pair->agent, pair->task, value});
          });
        }
        return kIsDense<Cells> ? PairTable::matrix(agents, tasks, std::move(dense))
                               : PairTable::list(agents, tasks, entries);
      },
      table.storage().cells);
}

}  // namespace

PairTable transposed(const PairTable& table) {
  const PairTable bare = std::visit(
      [&]<class Cells>(const Cells& cells) {
        if constexpr (kIsDense<Cells> && !kIsComputed<Cells>) {
          return PairTable::view(cells.data, cells.columns, cells.rows, cells.column_stride, cells.row_stride,
                                 std::make_shared<const PairTable>(table));
        } else {
          return rearranged(table, table.tasks(), table.agents(),
                            [](Index row, Index column) { return Pair{column, row}; });
        }
      },
      table.storage().cells);
  return bare.with_names(all_names(table, Side::tasks), all_names(table, Side::agents));
}

PairSheet read_held_matrix(const Source& source, const PairTable& table, const PairFormat& format) {
  const Understanding& said = source.understanding();
  // An array's names are positions, which say nothing.
  const bool is_numbered =
      table.agents() == 0 || table.tasks() == 0 || (table.agent_name(0) == "0" && table.task_name(0) == "0");
  if (is_numbered && said.ignore.empty() && !said.wants_roles)
    return {format.transpose ? transposed(table) : table};
  Lines rows = lines_of(table, true, format.transpose ? Side::tasks : Side::agents);
  Lines columns = lines_of(table, false, other_side(rows.side));
  Facts facts = sort_out_lines(source, format, rows, columns, [&](std::size_t row, std::size_t column) {
    return table.value(static_cast<Index>(row), static_cast<Index>(column)).value_or(kInfinity).to_double();
  });
  std::vector<std::string> row_names = names_of(source, rows.margin, rows.chosen, kind_of(rows.side)).all();
  std::vector<std::string> column_names =
      names_of(source, columns.margin, columns.chosen, kind_of(columns.side)).all();
  PairTable kept = table;
  if (rows.chosen.size() < rows.margin.size() || columns.chosen.size() < columns.margin.size()) {
    const auto positions = [](const Lines& lines) {
      std::vector<Index> now(lines.margin.size(), kNone);
      for (Index at = 0; at < std::ssize(lines.chosen); ++at) now[lines.chosen[at]] = at;
      return now;
    };
    const auto moved = [down = positions(rows), across = positions(columns)](Index row, Index column) {
      return down[row] == kNone || across[column] == kNone ? std::nullopt
                                                           : std::optional(Pair{down[row], across[column]});
    };
    kept = rearranged(table, static_cast<Index>(row_names.size()), static_cast<Index>(column_names.size()),
                      moved);
    kept = kept.with_names(std::move(row_names), std::move(column_names));
  }
  return {format.transpose ? transposed(kept) : kept, std::move(facts)};
}

}  // namespace allotter::app
