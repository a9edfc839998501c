#include "app/pairs/side_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "allotter/error.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/readers.hpp"
#include "core/pairs/pair_storage.hpp"
#include "io/table/totals.hpp"
#include "io/workbook/workbook.hpp"

namespace allotter::app {
namespace {

/// The choices that people made, among all these tasks. A doubtful choice counts if it is one of them.
template <class Cells>
PairTable with_all_tasks(const Cells& cells, PairSheet& sheet, const Names& tasks) {
  using Value = typename Cells::Value;
  std::vector<PairEntry<Value>> entries;
  for (Index agent = 0; agent < cells.rows; ++agent)
    cells.for_row(agent, [&](Index task, Value rank) { entries.push_back({agent, task, rank}); });
  std::set<Pair> added;
  std::erase_if(sheet.doubtful_choices, [&](const PairSheet::DoubtfulChoice& choice) {
    const auto task = tasks.find(choice.task);
    if (task && added.insert({choice.agent, *task}).second)
      entries.push_back({choice.agent, *task, static_cast<Value>(choice.rank)});
    return task.has_value();
  });
  return PairTable::list(cells.rows, tasks.size(), entries)
      .with_names(members_of(sheet.table, Side::agents).all(), tasks.all());
}

/// A title that means something else in another side table.
bool is_own_title(std::string_view cell) {
  return std::ranges::any_of(
      Titles{"count", "capacity", "need", "value", "group", "x", "agent", "task", "min"},
      [&](std::string_view title) { return is_titled(cell, title); });
}

class SideTable {
 public:
  SideTable(Source& source, const PairSheet& sheet, Side side, const std::vector<FactKind>& kinds)
      : source_(source),
        side_(side),
        names_(members_of(sheet.table, side)),
        others_(members_of(sheet.table, other_side(side))),
        table_(source, side == Side::agents ? "agents" : "tasks") {
    const ColumnSpec member = (side == Side::agents ? kAgentColumn : kTaskColumn)
                                  .titled({"name", "id"})
                                  .meaning({kind_of(side), "name", "id"})
                                  .of(names_);
    Schema schema{.columns = {member}, .unread_rules = kUnreadPairRules};
    std::ranges::copy_if(kinds, std::back_inserter(kinds_),
                         [&](const FactKind& kind) { return kind.side == side; });
    schema.columns.insert(schema.columns.end(), kinds_.begin(), kinds_.end());
    table_.go_to_header(schema.columns);
    if (const ColumnSpec first{"first name"}, last{"last name"};
        !table_.offers(ColumnSpec{kind_of(side)}.exact()) && table_.offers(first) && table_.offers(last))
      table_.match({{first, last}});
    if (table_.column("last name") && table_.column("first name"))
      schema.columns.erase(schema.columns.begin());
    table_.match(schema);
    by_place_ = {member, kinds_[0]};
  }

  /// For a sheet that nobody named: it lists this side's members, with a fact under a known title.
  bool is_evident() {
    constexpr std::size_t kWidest = 8;
    const auto is_other = [&](const std::string& title) { return others_.find(title).has_value(); };
    const auto named = table_.column(kind_of(side_));
    if (!named || filled_cells(table_.rows().row()) > kWidest ||
        std::ranges::any_of(table_.titles(), is_other) || !has_fact())
      return false;
    const auto lists = [&](std::size_t at, const Names& names) {
      return table_.profiles()[at].filled > 0 &&
             2 * table_.profiles()[at].names_among(names, source_) >= table_.profiles()[at].filled;
    };
    for (const std::size_t at : table_.other_columns()) {
      if (lists(at, others_)) return false;
    }
    // Numbered agents and tasks look alike, so the title must then tell.
    return lists(*named, names_) &&
           (!lists(*named, others_) || means(table_.titles()[*named], kind_of(side_)));
  }

  void read_into(PairSheet& sheet, bool is_problem_itself) {
    find_columns();
    if (is_problem_itself) table_.pass_over({table_.rows().cells().begin(), table_.rows().cells().end()});
    const Rows& rows = table_.rows();
    const Index known = names_.size();
    std::vector<bool> is_listed(known);
    std::vector<Facts::Column> facts(columns_.size(), Facts::Column(known));
    while (table_.next()) {
      const std::optional<Index> member = member_in_row(sheet);
      if (!member) continue;
      is_listed.resize(names_.size());
      if (is_listed[*member])
        rows.fail(name_,
                  fmt::format("the {} {} is listed twice", kind_of(side_), quote(names_.all()[*member])));
      is_listed[*member] = true;
      for (std::size_t at = 0; at < columns_.size(); ++at) {
        const auto& [kind, column] = columns_[at];
        facts[at].resize(names_.size());
        facts[at][*member] = fact_cell(kind, rows, column);
        if (!facts[at][*member] && kind.role == kinds_[0].role && columns_.size() == 1)
          rows.fail(column, fmt::format("the {} of {} is missing", kind.role, quote(names_.all()[*member])));
      }
    }
    if (sheet.tasks_named == TasksNamed::chosen && side_ == Side::tasks) require_listed(is_listed);
    if (names_.size() > known)
      sheet.table = std::visit([&](const auto& cells) { return with_all_tasks(cells, sheet, names_); },
                               sheet.table.storage().cells);
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      const FactKind& kind = columns_[at].first;
      if (sheet.facts.has(kind) && !is_problem_itself)
        source_.note_omission(fmt::format("its {0} replaces the {0} that was read before", kind.role));
      sheet.facts.set(kind, std::move(facts[at]), source_,
                      [&](Index member) { return names_.all()[member]; });
    }
  }

 private:
  /// A choice that was typed wrongly would otherwise pass for a task with one place. A table that lists only
  /// a few of the tasks, and nothing like those that it lacks, gives exceptions.
  void require_listed(const std::vector<bool>& is_listed) const {
    constexpr std::size_t kMostCompared = 100;
    std::vector<std::string> listed;
    std::vector<std::string> unlisted;
    for (Index task = 0; task < names_.size(); ++task) {
      const std::string& name = names_.all()[task];
      if (is_listed[task] || !source_.understanding().keep.has(name))
        (is_listed[task] ? listed : unlisted).push_back(name);
    }
    for (const std::string& name : unlisted | std::views::take(kMostCompared)) {
      const std::string hint = Title(name).is_numbered() ? "" : did_you_mean(name, listed);
      if (!hint.empty() || unlisted.size() <= listed.size())
        source_.fail(
            "",
            fmt::format("it lacks {0}, which someone chose; `keep={1}` makes that a task with one place, and "
                        "`ignore={1}` leaves it out{2}",
                        quote(name), printable(name), hint));
    }
    std::ranges::transform(unlisted, unlisted.begin(), quote);
    if (!unlisted.empty())
      source_.note_omission(fmt::format(
          "it lacks {}, which someone chose; a task that is not listed has one place", in_words(unlisted)));
  }

  [[nodiscard]] bool has_fact() const {
    return std::ranges::any_of(kinds_,
                               [&](const FactKind& kind) { return table_.column(kind.role).has_value(); });
  }

  void find_columns() {
    last_name_ = table_.column("first name") ? table_.column("last name") : std::nullopt;
    const std::vector<std::size_t> others = table_.other_columns();
    if (has_fact() || (!others.empty() && is_own_title(table_.titles()[others.back()]))) by_place_.pop_back();
    table_.match_by_place(by_place_);
    name_ = table_.require(last_name_ ? "first name" : kind_of(side_));
    for (const FactKind& kind : kinds_) {
      if (const auto column = table_.column(kind.role)) columns_.emplace_back(kind, *column);
    }
    if (columns_.empty()) (void)table_.require(kinds_[0].role);
    table_.refers_to(names_);
    table_.refers_to(others_);
  }

  /// Nothing for a row that is left out.
  std::optional<Index> member_in_row(const PairSheet& sheet) {
    const Rows& rows = table_.rows();
    std::string name(rows.name(name_, kind_of(side_)));
    if (last_name_ && !rows.text(*last_name_).empty()) name.append(" ").append(rows.text(*last_name_));
    if (const auto member = names_.match(name, source_)) return member;
    if (source_.understanding().ignore.has(name)) return std::nullopt;
    if (totals_label(name) == TotalsLabel::certain &&
        skips_totals(source_, source_.place(rows.line(), name_), name, true, true))
      return std::nullopt;
    if (sheet.tasks_named != TasksNamed::all && side_ == Side::tasks) {
      if (!is_mark(name, "missing mark") && !is_mark(name, "no choice mark"))
        source_.note(fmt::format("nobody chose {}{}", quote(name),
                                 parse_cell(name).is_number() ? "" : did_you_mean(name, names_.all())));
      return names_.add(name);
    }
    if (others_.find(name)) {
      rows.fail(name_, fmt::format("the problem has no {} {}, but a {} of that name; if its table is the "
                                   "other way round, give `transpose`",
                                   kind_of(side_), quote(name),
                                   side_ == Side::agents ? "task or column" : "row or agent"));
    }
    rows.fail(name_, fmt::format("the problem has no {} {}{}", kind_of(side_), quote(name),
                                 did_you_mean(name, names_.all())));
  }

  Source& source_;
  Side side_;
  Names names_;
  Names others_;
  Table table_;
  /// The first is the one that a table of two columns gives.
  std::vector<FactKind> kinds_;
  std::vector<ColumnSpec> by_place_;
  std::size_t name_ = 0;
  std::optional<std::size_t> last_name_;
  std::vector<std::pair<FactKind, std::size_t>> columns_;
};

/// A sheet that cannot be read is none, and looking at it leaves no trace.
bool is_side_sheet(Source& book, const std::string& name, const PairSheet& sheet, Side side,
                   const std::vector<FactKind>& kinds) {
  const Understanding before = book.understanding();
  bool is_one = false;
  try {
    Source source(book, name);
    is_one = SideTable(source, sheet, side, kinds).is_evident();
  } catch (const InputError&) {
    is_one = false;
  }
  book.understanding() = before;
  return is_one;
}

}  // namespace

void read_side_tables(const Inputs& inputs, Source& problem, const std::vector<FactKind>& kinds,
                      PairSheet& sheet) {
  std::vector<Side> unnamed;
  for (const Side side : {Side::agents, Side::tasks}) {
    if (std::ranges::count(kinds, side, &FactKind::side) == 0) continue;
    const auto source = inputs.open(side == Side::agents ? "agents" : "tasks");
    if (source)
      SideTable(*source, sheet, side, kinds)
          .read_into(sheet, source->name() == problem.name() && !source->is_workbook());
    if (!source) unnamed.push_back(side);
  }
  for (const Side side : unnamed) {
    for (const std::string& name :
         problem.is_workbook() ? problem.workbook().filled_sheets(problem) : std::vector<std::string>()) {
      if (problem.understanding().sheets[{problem.name(), name}] ||
          problem.understanding().ignore.has(name) || !is_side_sheet(problem, name, sheet, side, kinds))
        continue;
      problem.note(fmt::format("the sheet {} was read as the table of {}s; `ignore={}` leaves it out",
                               quote(name), kind_of(side), printable(name)));
      Source source(problem, name);
      SideTable(source, sheet, side, kinds).read_into(sheet, false);
    }
  }
}

}  // namespace allotter::app
