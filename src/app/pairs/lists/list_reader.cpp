#include "app/pairs/lists/list_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/pairs/sheet/line_roles.hpp"
#include "app/pairs/sheet/matrix_header.hpp"
#include "app/pairs/sheet/value_store.hpp"

namespace allotter::app {
namespace {

/// Remarks, dates, and numbers of rows or of records: neither a name nor a value, in a list with more
/// columns.
bool is_beside_pair(std::string_view cell, const Contents& held) {
  const Title title(cell);
  const bool numbers_records = held.is_distinct && (title.means("id") || title.means("label")) &&
                               !title.mentions("agent") && !title.mentions("task");
  return title.means("remark") || held.is_dates() || numbers_records ||
         (held.is_sequence && (cell.empty() || title.means("serial")));
}

/// The first rows of a table that may be a list.
class ListEvidence {
 public:
  ListEvidence(const Source& source, const Row& header, std::span<const Row* const> body)
      : source_(source), header_(header), body_(body) {
    for (std::size_t at = 0; at < header.cells.size(); ++at) {
      const Contents held(body, at);
      const std::string_view title = header.cells[at];
      if ((title.empty() && held.filled == 0) || (header.cells.size() > 3 && is_beside_pair(title, held)) ||
          means(title, "remark") || source.understanding().ignore.has(title))
        continue;
      columns_.push_back({at, Title(title), held});
    }
  }

  /// No header, and two names and a value in every row, with a first name that repeats.
  [[nodiscard]] bool is_bare_list() const {
    const auto is_word = [&](std::size_t at) { return !may_be_value(header_.cells[columns_[at].at]); };
    return header_.cells.size() == 3 && columns_.size() == 3 && is_word(0) && is_word(1) &&
           Cell{Rows::kind_of(header_.cells[2])}.is_number() && columns_[0].held.is_text() &&
           columns_[1].held.is_text() && !is_corner_title(header_.cells[0]) && repeats_first_name();
  }

  [[nodiscard]] bool is_list() const {
    const auto agent = key("agent");
    const auto task = key("task");
    const auto numeric = std::ranges::count_if(
        columns_, [&](const Column& one) { return &one != agent && &one != task && one.held.numbers > 0; });
    const bool has_value = std::ranges::any_of(columns_, [&](const Column& one) {
      return &one != agent && &one != task && (one.title.means("value") || one.title.means("allowed"));
    });
    if (agent != nullptr && task != nullptr && agent != task && is_key(*agent) && is_key(*task)) {
      if (!agent->held.is_distinct || (has_value && numeric <= 1) ||
          (columns_.size() == 2 && task->held.is_text()))
        return true;
    }
    if (columns_.size() != 3 || !is_key(columns_[0]) || !is_key(columns_[1]) || columns_[2].held.is_text() ||
        columns_[1].title.means("last name") || columns_[0].title.means("last name"))
      return false;
    if (!columns_[1].held.is_text()) return false;
    return has_distinct_pairs() && !columns_[0].held.is_distinct &&
           (!columns_[1].held.is_distinct || columns_[2].title.means("value")) &&
           !columns_[1].title.means("id") && !columns_[1].title.means("name");
  }

  /// Whole numbers in the first two of three columns, in groups, where no pair comes twice.
  [[nodiscard]] bool may_be_numbered_list() const {
    if (columns_.size() != 3 || body_.size() < 4 || columns_[0].title.is_numbered()) return false;
    const auto is_repeating = [&](const Column& one) {
      return one.held.wholes == body_.size() && !one.held.is_distinct;
    };
    const auto is_grouped = [&](const Column& one) {
      return std::ranges::is_sorted(body_, {},
                                    [&](const Row* row) { return parse_cell(row->cells[one.at]).real; });
    };
    return is_repeating(columns_[0]) && columns_[1].held.wholes == body_.size() && has_distinct_pairs() &&
           is_repeating(columns_[1]) && (is_grouped(columns_[0]) || is_grouped(columns_[1]));
  }

 private:
  struct Column {
    std::size_t at;
    Title title;
    Contents held;
  };

  static bool is_key(const Column& one) {
    return one.held.filled > 0 && (one.held.numbers == 0 || one.held.wholes == one.held.numbers) &&
           one.held.ticks < one.held.filled;
  }

  /// Such as "Reviewer" or "Reviewer ID".
  [[nodiscard]] const Column* key(std::string_view role) const {
    const auto found = std::ranges::find_if(columns_, [&](const Column& one) {
      return has_given_role(source_, header_.cells[one.at], role) || one.title.means(role) ||
             (one.title.mentions(role) && (one.title.means("id") || one.title.means("name")));
    });
    if (found == columns_.end() && role == "agent" && !columns_.empty() && columns_[0].title.means("name"))
      return columns_.data();
    return found == columns_.end() ? nullptr : &*found;
  }

  [[nodiscard]] std::string_view cell(const Row& row, std::size_t column) const {
    return columns_[column].at < row.cells.size() ? row.cells[columns_[column].at] : "";
  }

  [[nodiscard]] bool repeats_first_name() const {
    return !columns_[0].held.is_distinct ||
           std::ranges::any_of(body_, [&](const Row* row) { return cell(*row, 0) == header_.cells[0]; });
  }

  [[nodiscard]] bool has_distinct_pairs() const {
    std::set<std::pair<std::string_view, std::string_view>> pairs;
    return std::ranges::all_of(
        body_, [&](const Row* row) { return pairs.emplace(cell(*row, 0), cell(*row, 1)).second; });
  }

  const Source& source_;
  const Row& header_;
  std::span<const Row* const> body_;
  std::vector<Column> columns_;
};

bool is_set(const Rows& rows, std::size_t column) {
  const std::string_view text = rows.text(column);
  const Cell cell = parse_cell(text);
  if ((cell.is_number() && cell.real == 1) || is_mark(text, "yes mark")) return true;
  if (text.empty() || text == "-" || (cell.is_number() && cell.real == 0) || is_mark(text, "no mark"))
    return false;
  rows.fail(column, fmt::format("this must be yes or no, or 1 or 0, not {}; `ignore` leaves out the column",
                                quote(text)));
}

std::vector<const Row*> rows_ahead(Rows& rows) {
  std::vector<const Row*> body;
  for (const Row& row : rows.ahead()) {
    if (filled_cells(row) > 1) body.push_back(&row);
  }
  return body;
}

/// The columns with no role yet that may hold a name or a value.
std::vector<std::size_t> telling_columns(Table& table) {
  std::vector<std::size_t> columns = table.other_columns();
  const std::vector<const Row*> body = rows_ahead(table.rows());
  const auto& titles = table.rows().cells();
  std::erase_if(columns, [&](std::size_t at) {
    return titles.size() > 3 ? is_beside_pair(titles[at], Contents(body, at)) : means(titles[at], "remark");
  });
  return columns;
}

}  // namespace

bool enters_list(Table& table, const PairFormat& format) {
  const bool is_told = format.format == "list";
  if (format.format == "matrix" || format.format == "choices" || (!is_told && format.names)) return false;
  const Source& source = table.rows().source();
  const auto is_plain_header = [&](const Row& row) {
    const auto has = [&](const Titles& titles) {
      return std::ranges::find_first_of(row.cells, titles, is_titled) != row.cells.end();
    };
    return has(kAgentTitles) && has(kTaskTitles);
  };
  if (std::ranges::none_of(table.rows().ahead(), is_plain_header)) {
    constexpr std::size_t kWidestList = 40;
    const std::vector<const Row*> head = rows_ahead(table.rows());
    if (head.empty() && is_told) source.fail("", "a list needs two columns or more");
    if (head.empty() || (!is_told && filled_cells(*head[0]) > kWidestList)) return false;
    const ListEvidence evidence(source, *head[0], std::span(head).subspan(1));
    const bool has_value_on_top =
        head[0]->cells.size() == 3 && Cell{Rows::kind_of(head[0]->cells[2])}.is_number();
    if (is_told ? has_value_on_top : evidence.is_bare_list()) {
      source.note("there is no header, so the columns were taken as agent, task and value");
      table.go_without_header({"agent", "task", "value"});
      return true;
    }
    if (!is_told && !evidence.is_list()) {
      if (!has_value_on_top && evidence.may_be_numbered_list())
        source.fail(source.place(head[0]->line),
                    "each row could be a pair and its value, or an agent's values; say which with "
                    "`format=list` or `format=matrix`");
      return false;
    }
    if (!is_told) source.note("each row was taken for one pair; if that is wrong, give `format=matrix`");
  }
  if (format.transpose)
    source.fail(
        "", "`transpose` is for a matrix; in a list, name the columns with `columns=agent=TITLE,task=TITLE`");
  table.go_to_header({"agent", "worker", "task", "job", "machine"});
  return true;
}

void PairColumns::find_keys(Table& table) {
  const auto find = [&](const Titles& titles) {
    auto found = table.find(titles);
    for (const std::size_t column : found ? std::vector<std::size_t>() : table.other_columns()) {
      if (const Title title(rows_.cells()[column]);
          !found && title.mentions(titles[0]) && (title.means("id") || title.means("name")))
        found = table.take_as(column, titles[0]);
    }
    return found;
  };
  auto agent = find(kAgentTitles);
  auto task = find(kTaskTitles);
  if (!agent) agent = table.find({"agent"}, {"name"});
  const std::vector<std::size_t> others = telling_columns(table);
  const std::size_t missing = (agent ? 0 : 1) + (task ? 0 : 1);
  if (missing > 0 && (others.size() < missing || others.size() > missing + 1 || !table.has_worded_header()))
    rows_.fail(
        "a list needs a header with the titles agent, task and value; name your own with "
        "`columns=agent=TITLE,task=TITLE,value=TITLE`");
  agent_ = agent ? *agent : table.take_as(others[0], "agent");
  task_ = task ? *task : table.take_as(others[missing - 1], "task");
}

PairColumns::PairColumns(Table& table, const PairFormat& format) : rows_(table.rows()) {
  if (table.has_header()) {
    find_keys(table);
    conflict_ = table.find({"conflict"});
    if (conflict_)
      rows_.source().note(
          fmt::format("a pair with a yes or a 1 under {} is forbidden", quote(rows_.cells()[*conflict_])));
    for (const std::size_t column : table.other_columns()) {
      const std::string title(rows_.cells()[column]);
      for (const FactKind& kind : format.facts) {
        if (kind.is_titled_by(rows_.source(), title) && !means(title, "allowed"))
          repeated_.push_back({kind, table.take(column, kind.role), title});
      }
    }
    allowed_ = table.find({"allowed"});
  }
  table.names_rows(agent_);
  table.names_rows(task_);
}

Pair PairColumns::read() {
  const Pair pair{agents.merge(rows_.name(agent_, "agent"), rows_.source()),
                  tasks.merge(rows_.name(task_, "task"), rows_.source())};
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
  const auto is_crossed = [&](std::size_t column) { return lower_case(rows_.text(column)) == "x"; };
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
  std::optional<std::size_t> value = 2;
  // Among chances, a column "value" is the task's.
  if (table.has_header())
    value = rows.holds_chances() ? table.find({"probability", "chance"}, {""}) : std::nullopt;
  if (table.has_header() && !value) value = table.find({"value", "cost", "probability", "chance"}, {""});
  PairColumns pairs(table, format);
  std::vector<std::size_t> others = table.other_columns();
  if (!value && others.size() == 1) value = table.take(others[0], "value");
  if (!value && !others.empty()) value = table.find({"value"});
  if (!value && rows.cells().size() == 3 && others.empty()) value = table.untitled_column("value");
  if (!value) others = telling_columns(table);
  if (!value && !others.empty())
    value = others.size() == 1 ? table.take_as(others[0], "value") : table.require({"value"});
  if (!value) rows.source().note("the list has no values, so each pair in it has the value 1");
  const Contents held = value ? Contents(rows_ahead(rows), *value) : Contents();
  PairList list(rows, held.numbers > held.times ? Notation::numbers
                      : held.times > 0          ? Notation::times
                      : held.ticks > 0          ? Notation::marks
                                                : Notation::numbers);
  while (table.next()) {
    const Pair pair = pairs.read();
    if (pairs.is_forbidden()) {
      list.add(pair, {Cell::Kind::forbidden, kInfinity}, 0);
    } else {
      value ? list.add(pair, *value) : list.add(pair, {Cell::Kind::integer, 1, 1}, 0);
    }
  }
  return {list.table(pairs.agents.size(), pairs.tasks.size(), pairs.agents.all(), pairs.tasks.all()),
          pairs.facts()};
}

}  // namespace allotter::app
