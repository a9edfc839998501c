#include "app/pairs/lists/list_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "app/pairs/sheet/line_roles.hpp"
#include "app/pairs/sheet/value_store.hpp"

namespace allotter::app {
namespace {

bool is_set(const Rows& rows, std::size_t column) {
  const std::string_view text = rows.text(column);
  const Cell cell = parse_cell(text);
  if ((cell.is_number() && cell.real == 1) || is_mark(text, "yes mark")) return true;
  if (text.empty() || text == "-" || (cell.is_number() && cell.real == 0) || is_mark(text, "no mark"))
    return false;
  rows.fail(column, fmt::format("this must be yes or no, or 1 or 0, not {}; `ignore` leaves out the column",
                                quote(text)));
}

/// The one column that is left to hold the values, if there is one.
std::optional<std::size_t> value_by_cells(Table& table) {
  const std::vector<std::string>& titles = table.titles();
  std::vector<std::size_t> found = table.other_columns();
  if (found.empty() && titles.size() == 3 && titles[2].empty() && table.profiles()[2].filled > 0 &&
      table.column("task") != 2)
    return table.take(2, "value");
  const bool is_alone = found.size() == 1;
  const auto narrow = [&](auto holds) {
    if (std::ranges::any_of(found, holds)) std::erase_if(found, std::not_fn(holds));
  };
  std::erase_if(found, [&](std::size_t at) {
    const Title title(titles[at]);
    if (title.means("value")) return false;
    return describes_member(title, Side::agents) ||
           (is_alone ? title.means("remark") : is_beside_pair(titles[at], table.profiles()[at]));
  });
  narrow([&](std::size_t at) { return table.profiles()[at].has_values() || means(titles[at], "value"); });
  narrow([&](std::size_t at) { return !means(titles[at], "id"); });
  narrow([&](std::size_t at) { return means(titles[at], "value"); });
  narrow([&](std::size_t at) { return Title(titles[at]).mentions("value"); });
  if (found.empty()) return std::nullopt;
  if (found.size() == 1) return is_alone ? table.take(found[0], "value") : table.take_as(found[0], "value");
  std::vector<std::string> names(found.size());
  std::ranges::transform(found, names.begin(), [&](std::size_t at) { return quote(titles[at]); });
  table.rows().fail(fmt::format(
      "this is a list of pairs, and {} could each be the value; say which with `columns=value=TITLE`",
      in_words(names)));
}

}  // namespace

PairColumns::PairColumns(Table& table, const PairFormat& format)
    : rows_(table.rows()), agent_(table.require("agent")), task_(table.require("task")) {
  if (table.has_header()) {
    table.match({{{"conflict"}}});
    conflict_ = table.column("conflict");
    if (conflict_)
      rows_.source().note(
          fmt::format("a pair with a yes or a 1 under {} is forbidden", quote(rows_.cells()[*conflict_])));
    for (const std::size_t column : table.other_columns()) {
      const std::string& title = table.titles()[column];
      for (const FactKind& kind : format.facts) {
        if (kind.titles_line(rows_.source(), title) && !means(title, "allowed") &&
            suits(kind.holds, title, table.profiles()[column]))
          repeated_.push_back({kind, table.take(column, kind.role), title});
      }
    }
    table.match({{{"allowed"}}});
    allowed_ = table.column("allowed");
  }
  if (task_parts_ = table.columns(kPartOfTask); !task_parts_.empty())
    task_parts_.insert(std::ranges::upper_bound(task_parts_, task_), task_);
  table.refers_to(agents);
  table.refers_to(tasks);
  table.names_rows(agent_);
  table.names_rows(task_);
}

Pair PairColumns::read() {
  const Index agent = agents.merge(rows_.name(agent_, "agent"), rows_.source());
  const std::string_view task = rows_.name(task_, "task");
  std::string joined;
  for (const std::size_t part : task_parts_)
    joined.append(joined.empty() ? "" : " ").append(rows_.text(part));
  const Pair pair{agent, tasks.merge(task_parts_.empty() ? task : trimmed(joined), rows_.source())};
  for (Repeated& one : repeated_) {
    const Index member = one.kind.side == Side::agents ? pair.agent : pair.task;
    if (member == std::ssize(one.facts)) one.facts.emplace_back();
    const auto fact = fact_cell(one.kind, rows_, one.column);
    one.varies = one.varies || (fact && one.facts[member] && fact != one.facts[member]);
    if (fact) one.facts[member] = fact;
  }
  return pair;
}

bool PairColumns::is_forbidden() const {
  const auto is_crossed = [&](std::size_t column) {
    return lower_case(rows_.text(column)) == "x" || means(rows_.text(column), "conflict");
  };
  return (conflict_ && (is_crossed(*conflict_) || is_set(rows_, *conflict_))) ||
         (allowed_ && !is_set(rows_, *allowed_));
}

Facts PairColumns::facts() const {
  const Source& source = rows_.source();
  Facts facts;
  for (const Repeated& one : repeated_) {
    const auto fitting = std::ranges::count_if(
        repeated_, [&](const Repeated& other) { return other.column == one.column && !other.varies; });
    const bool is_given = has_given_role(source, one.title, one.kind.role);
    const bool is_settled = std::ranges::any_of(repeated_, [&](const Repeated& other) {
      return other.column == one.column && has_given_role(source, one.title, other.kind.role);
    });
    if (fitting == 0)
      source.fail("", fmt::format("{} is not the same in all rows of one {}; `ignore={}` leaves it out",
                                  quote(one.title), kind_of(one.kind.side), printable(one.title)));
    if (fitting > 1 && !is_settled) {
      source.fail("", fmt::format("{0} could be the agent's or the task's; say `columns=capacity={1}` or "
                                  "`columns=needs={1}`, or give it in a table of its own",
                                  quote(one.title), printable(one.title)));
    }
    if (one.varies || (fitting > 1 && !is_given)) continue;
    note_fact(source, source.column_place(one.column), one.title, one.kind);
    facts.set(one.kind, one.facts, source,
              [&](Index member) { return (one.kind.side == Side::agents ? agents : tasks).all()[member]; });
  }
  return facts;
}

std::string PairColumns::in_words(Pair pair) const {
  return fmt::format("agent {} and task {}", quote(agents.all()[pair.agent]), quote(tasks.all()[pair.task]));
}

PairSheet read_pair_list(Table& table, const PairFormat& format) {
  Rows& rows = table.rows();
  // Among chances, a column "value" is the task's.
  const ColumnSpec titled = ColumnSpec{"value"}.titled({"cost", "probability", "chance"}).exact();
  if (table.has_header() && rows.holds_chances())
    table.match({{ColumnSpec{"probability"}.titled({"chance"}).exact()}});
  if (table.has_header() && !table.column("probability")) table.match({{titled}});
  std::optional<std::size_t> value = table.column(table.column("probability") ? "probability" : "value");
  PairColumns pairs(table, format);
  if (!value) value = value_by_cells(table);
  if (!value) rows.source().note("the list has no values, so each pair in it has the value 1");
  const Profile held = value ? Profile(rows.source(), full_rows_ahead(rows), *value) : Profile();
  if (held.texts > 0 && held.numbers + held.times == 0) {
    std::vector<std::string> words = held.cells;
    std::erase_if(words, [&](const std::string& word) {
      return may_be_value(word) || given_worth(rows.source(), word);
    });
    refuse_words(rows.source(), rows.source().column_place(*value), words);
  }
  PairList list(rows, notation_of(held));
  while (table.next()) {
    const Pair pair = pairs.read();
    if (pairs.is_forbidden()) {
      list.add(pair, {Cell::Kind::forbidden, kInfinity}, 0);
    } else {
      value ? list.add(pair, *value) : list.add(pair, {Cell::Kind::integer, 1, 1}, 0);
    }
  }
  const bool holds_ranks = value && table.has_header() && Title(table.titles()[*value]).mentions("ranking");
  PairSheet sheet{list.table(pairs.agents.size(), pairs.tasks.size(), pairs.agents.all(), pairs.tasks.all()),
                  pairs.facts()};
  if (holds_ranks) sheet.tasks_named = TasksNamed::ranked;
  return sheet;
}

}  // namespace allotter::app
