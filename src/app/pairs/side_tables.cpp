#include "app/pairs/side_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "allotter/error.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/readers.hpp"
#include "io/table/totals.hpp"
#include "io/workbook/workbook.hpp"

namespace allotter::app {
namespace {

Names members_of(const PairTable& table, Side side) {
  return {side == Side::agents ? table.agents() : table.tasks(),
          [&](Index at) { return member_name(table, side, at); }};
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
        table_(source, side == Side::agents ? "agents" : "tasks") {
    Titles keys = side == Side::agents ? kAgentTitles : kTaskTitles;
    for (const FactKind& kind : kinds) {
      if (kind.side != side) continue;
      kinds_.push_back(kind);
      keys.insert(keys.end(), {kind.role, kind.meaning});
    }
    table_.go_to_header(keys);
  }

  /// For a sheet that nobody named: it lists this side's members, with a fact under a known title.
  bool is_evident(const PairSheet& sheet) {
    constexpr std::size_t kWidest = 8;
    const Names others = members_of(sheet.table, other_side(side_));
    const auto& header = table_.rows().cells();
    if (filled_cells(table_.rows().row()) > kWidest ||
        std::ranges::any_of(header, [&](std::string_view cell) { return others.find(cell).has_value(); }))
      return false;
    if (column_of(others) && column_of(others) != column_of(names_)) return false;
    const auto has_fact =
        std::ranges::any_of(kinds_, [&](const FactKind& kind) { return find(kind).has_value(); });
    const auto named = column_of(names_);
    // Numbered agents and tasks look alike, so the title must then tell.
    return has_fact && named &&
           (named != column_of(others) || means(table_.rows().cells()[*named], kind_of(side_)));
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
    if (sheet.is_ranked && side_ == Side::tasks) note_unlisted(is_listed);
    if (names_.size() > known) sheet.table = with_more_tasks(sheet.table, names_.all());
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      const FactKind& kind = columns_[at].first;
      if (sheet.facts.has(kind) && !is_problem_itself)
        source_.note_omission(fmt::format("its {0} replaces the {0} that was read before", kind.role));
      sheet.facts.set(kind, std::move(facts[at]), source_,
                      [&](Index member) { return names_.all()[member]; });
    }
  }

 private:
  /// A choice that was typed wrongly would otherwise pass for a task with one place.
  void note_unlisted(const std::vector<bool>& is_listed) const {
    std::vector<std::string> unlisted;
    for (std::size_t task = 0; task < is_listed.size(); ++task) {
      if (!is_listed[task]) unlisted.push_back(quote(names_.all()[task]));
    }
    if (!unlisted.empty())
      source_.note_omission(fmt::format(
          "it lacks {}, which someone chose; a task that is not listed has one place", in_words(unlisted)));
  }

  /// The column in which most of the first rows hold one of these names.
  std::optional<std::size_t> column_of(const Names& names) {
    Rows& rows = table_.rows();
    const Source quiet("", std::string(), {});
    quiet.understanding().aliases = source_.understanding().aliases;
    std::optional<std::size_t> best;
    std::ptrdiff_t most = std::ssize(rows.ahead()) / 2;
    for (std::size_t column = 0; column < rows.cells().size(); ++column) {
      const auto hits = std::ranges::count_if(rows.ahead(), [&](const Row& row) {
        return column < row.cells.size() && names.match(row.cells[column], quiet);
      });
      if (hits > most || (hits == most && hits > 0 && !best)) std::tie(best, most) = std::pair(column, hits);
    }
    return best;
  }

  std::optional<std::size_t> find(const FactKind& kind) {
    if (kind.role == "group") return table_.find({"group", "role", "trade"});
    if (kind.role == "min") return table_.find({"min", "minimum"});
    // In a table of its own, a bare "max" is no agent and no row's greatest value.
    const bool is_limit = kind.role == "capacity" || kind.role == "needs";
    const auto column = table_.find({kind.role}, {kind.meaning, kind.other_meaning, is_limit ? "max" : ""});
    return column || !is_limit ? column : table_.find({kind.role, "max", "maximum"}, {""});
  }

  void find_columns() {
    const Rows& rows = table_.rows();
    const std::string_view kind = kind_of(side_);
    auto titled = table_.find(side_ == Side::agents ? kAgentTitles : kTaskTitles, {""});
    for (const FactKind& one : kinds_) {
      if (const auto column = find(one)) columns_.emplace_back(one, *column);
    }
    const auto first_name = titled ? std::nullopt : table_.find({"first name"}, {""});
    last_name_ = first_name ? table_.find({"last name"}) : std::nullopt;
    if (last_name_) titled = first_name;
    if (!titled) titled = table_.find({kind, "name", "id"}, {""});
    const auto is_free = [&](std::size_t column) {
      return std::ranges::count(columns_, column, &std::pair<FactKind, std::size_t>::second) == 0;
    };
    // A first row that holds a name or a number is no header.
    const bool has_header =
        table_.has_worded_header() && std::ranges::none_of(rows.cells(), [&](std::string_view cell) {
          return is_free(0) && cell == rows.cells()[first_filled(rows.row())] && names_.find(cell);
        });
    if (const auto held = column_of(names_);
        !titled && (has_header || !columns_.empty()) && held && is_free(*held))
      titled = table_.take_as(*held, kind);
    if (!titled) titled = table_.find({kind}, {kind, "name", "id"});
    // Two columns leave no doubt, whatever their titles.
    if (filled_cells(rows.row()) <= 2 && has_header) {
      if (!titled && !table_.other_columns().empty())
        titled = table_.take_as(table_.other_columns()[0], kind);
      if (const auto others = table_.other_columns();
          columns_.empty() && others.size() == 1 && !is_own_title(rows.cells()[others[0]]))
        columns_.emplace_back(kinds_[0], table_.take_as(others[0], kinds_[0].role));
    }
    name_ = titled ? *titled : table_.require({kind});
    if (columns_.empty()) table_.require({kinds_[0].role}, {""});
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
    if (sheet.is_ranked && side_ == Side::tasks) {
      source_.note(fmt::format("nobody chose {}{}", quote(name),
                               parse_cell(name).is_number() ? "" : did_you_mean(name, names_.all())));
      return names_.add(name);
    }
    if (members_of(sheet.table, other_side(side_)).find(name)) {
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
  Table table_;
  /// The first is the one that a table of two columns gives.
  std::vector<FactKind> kinds_;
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
    is_one = SideTable(source, sheet, side, kinds).is_evident(sheet);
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
