#include "app/pairs/lists/list_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/pairs/sheet/name_columns.hpp"

namespace allotter::app {
namespace {

/// The first rows of a table that may be a list.
class ListEvidence {
 public:
  /// How surely a title names one side.
  enum class Fit : std::uint8_t { none, bare_name, mention, meaning, exact, given };

  struct Column {
    std::size_t at;
    Title title;
    Profile held;
  };

  struct Key {
    const Column* column = nullptr;
    Fit fit = Fit::none;
  };

  ListEvidence(const Source& source, const Row& header, Body body)
      : source_(source), header_(header), body_(body) {
    for (std::size_t at = 0; at < header.cells.size(); ++at) {
      Profile held(source, body, at);
      const std::string_view title = header.cells[at];
      const bool is_named = std::max(fit_of(title, kAgentColumn), fit_of(title, kTaskColumn)) >= Fit::exact;
      const bool is_aside = (title.empty() && held.filled == 0) || means(title, "remark") ||
                            (header.cells.size() > 3 && is_beside_pair(title, held));
      if ((is_named || !is_aside) && !source.understanding().ignore.has(title))
        columns_.push_back({at, Title(title), std::move(held)});
    }
    agent = key_by_title(kAgentColumn, nullptr);
    task = key_by_title(kTaskColumn, agent.column);
    if (agent.column == nullptr) agent.column = key_by_cells(task.column);
    if (task.column == nullptr) task.column = key_by_cells(agent.column);
  }

  /// No header, and two names and a value in every row, with a first name that repeats.
  [[nodiscard]] bool is_bare_list() const {
    const auto is_word = [&](std::size_t at) { return !may_be_value(header_.cells[columns_[at].at]); };
    return header_.cells.size() == 3 && columns_.size() == 3 && is_word(0) && is_word(1) &&
           Cell{Rows::kind_of(header_.cells[2])}.is_number() && columns_[0].held.is_text() &&
           columns_[1].held.is_text() && !is_corner_title(header_.cells[0]) &&
           (!columns_[0].held.is_distinct() ||
            std::ranges::count(columns_[0].held.cells, header_.cells[0]) > 0);
  }

  [[nodiscard]] bool is_list() const {
    if (agent.column == nullptr || task.column == nullptr || !is_key(*agent.column) || !is_key(*task.column))
      return false;
    const auto count_others = [&](auto holds) {
      return std::ranges::count_if(columns_, [&](const Column& one) {
        return &one != agent.column && &one != task.column && holds(one);
      });
    };
    if (count_others(
            [&](const Column& one) { return has_given_role(source_, header_.cells[one.at], "value"); }) > 0 &&
        task.column->held.is_text())
      return true;
    const auto numeric = count_others([](const Column& one) { return one.held.numbers > 0; });
    const bool has_value = count_others([](const Column& one) {
                             return one.title.means("value") || one.title.means("allowed");
                           }) > 0;
    if (agent.fit != Fit::none && task.fit != Fit::none &&
        (!agent.column->held.is_distinct() || (has_value && numeric <= 1) ||
         (columns_.size() == 2 && task.column->held.is_text())))
      return true;
    // A column of tasks stands beside measures of different kinds, such as a fee and a number of days.
    const auto measures = count_others([](const Column& one) {
      return one.held.numbers > 0 && !one.title.words().empty() && means(one.title.words().back(), "value") &&
             !one.title.mentions("total") && !one.title.mentions("mean");
    });
    if (task.fit != Fit::none && task.column->held.is_text() && !task.column->title.means("homeroom") &&
        is_name_like(*agent.column) && !task.column->held.is_distinct() && 2 * measures >= numeric &&
        (numeric == 1 ? measures == 1 : measures > 1 && measures < numeric))
      return true;
    const auto [first, second] = std::minmax(agent.column, task.column);
    const bool are_one_name = (first->title.means("first name") && second->title.means("last name")) ||
                              (first->title.means("last name") && second->title.means("first name"));
    const bool has_one_value = columns_.size() == 3 && has_value && numeric == 1 && second->held.is_text() &&
                               !second->held.is_distinct();
    if ((first->held.is_distinct() && !has_one_value) || are_one_name || !is_name_like(*first) ||
        !is_name_like(*second) || !has_distinct_pairs(*first, *second))
      return false;
    if (columns_.size() == 3 && !columns_[2].held.is_text() && second == &columns_[1])
      return !second->held.is_distinct() ||
             (has_value && !second->title.means("id") && !second->title.means("name"));
    // In a matrix, some column names each row, and few names come twice.
    const auto names_rows = [](const Column& one) { return one.held.is_text() && one.held.is_distinct(); };
    const auto repeats_often = [](const Column* one) {
      return 3 * one->held.different <= 2 * one->held.filled;
    };
    return repeats_often(first) && !second->held.is_distinct() && count_others(names_rows) == 0;
  }

  /// Whole numbers in the first two of three columns, in groups, where no pair comes twice.
  [[nodiscard]] bool may_be_numbered_list() const {
    if (columns_.size() != 3 || body_.size() < 4 || columns_[0].title.is_numbered()) return false;
    const auto is_repeating = [&](const Column& one) {
      return one.held.wholes == body_.size() && !one.held.is_distinct();
    };
    const auto is_grouped = [&](const Column& one) {
      return std::ranges::is_sorted(body_, {},
                                    [&](const Row* row) { return parse_cell(row->cells[one.at]).real; });
    };
    return is_repeating(columns_[0]) && is_repeating(columns_[1]) &&
           has_distinct_pairs(columns_[0], columns_[1]) &&
           (is_grouped(columns_[0]) || is_grouped(columns_[1]));
  }

  /// The columns that the task's name needs besides, as "Early" completes "Monday".
  [[nodiscard]] std::vector<std::size_t> parts_of_task() const {
    std::vector<std::size_t> keys{agent.column->at, task.column->at};
    const std::vector<std::size_t> task_alone{task.column->at};
    for (std::size_t at = 0; at < header_.cells.size(); ++at) {
      const Title title(header_.cells[at]);
      const bool is_equal = task.fit == Fit::meaning && title.means("task") &&
                            count_different({task.column->at, at}) > count_different(task_alone);
      const bool is_needed = task.fit != Fit::given && count_different(keys) < body_.size() &&
                             (title.means("task") || (title.mentions("time slot") && !title.means("value")));
      if (std::ranges::count(keys, at) == 0 && !source_.understanding().ignore.has(header_.cells[at]) &&
          (is_equal || is_needed))
        keys.push_back(at);
    }
    return count_different(keys) == body_.size() ? std::vector(keys.begin() + 2, keys.end())
                                                 : std::vector<std::size_t>();
  }

  Key agent;
  Key task;

 private:
  static bool is_key(const Column& one) {
    return one.held.filled > 0 && (one.held.numbers == 0 || one.held.wholes == one.held.numbers) &&
           one.held.ticks < one.held.filled;
  }

  /// Text, or whole numbers under a title that says that they name something.
  static bool is_name_like(const Column& one) {
    return one.held.is_text() ||
           (is_key(one) && (one.title.means("id") || one.title.means("agent") || one.title.means("task")));
  }

  [[nodiscard]] Fit fit_of(std::string_view cell, const ColumnSpec& spec) const {
    const Title title(cell);
    if (has_given_role(source_, cell, spec.role)) return Fit::given;
    if (std::ranges::any_of(source_.understanding().titles,
                            [&](const auto& given) { return is_titled(cell, given.second); }))
      return Fit::none;
    if (spec.exact().is_titled_by(source_, cell)) return Fit::exact;
    if (title.means(spec.role)) return Fit::meaning;
    if (title.mentions(spec.role) && (title.means("id") || title.means("name") || title.means("email")))
      return Fit::mention;
    return spec.role == "agent" && title.means("name") && !title.mentions("task") ? Fit::bare_name
                                                                                  : Fit::none;
  }

  [[nodiscard]] Key key_by_title(const ColumnSpec& spec, const Column* taken) const {
    Key best;
    for (const Column& one : columns_) {
      const Fit fit = fit_of(header_.cells[one.at], spec);
      if (&one != taken && fit > best.fit && (fit >= Fit::exact || is_key(one) || body_.empty()))
        best = {&one, fit};
    }
    return best;
  }

  /// The first column of names that makes the pairs distinct, or else the first that is free.
  [[nodiscard]] const Column* key_by_cells(const Column* other) const {
    const Column* first = nullptr;
    for (const Column& one : columns_) {
      if (&one == other || (one.title.mentions("value") && !one.title.means("id") && one.held.numbers > 0))
        continue;
      if (is_name_like(one) && (other == nullptr || has_distinct_pairs(one, *other))) return &one;
      if (first == nullptr) first = &one;
      if (other == nullptr && is_key(one)) break;
    }
    return first;
  }

  /// How many of the rows differ in these columns.
  [[nodiscard]] std::size_t count_different(const std::vector<std::size_t>& columns) const {
    std::set<std::string> seen;
    for (const Row* row : body_) {
      std::string cells;
      for (const std::size_t at : columns) cells.append(cell_at(*row, at)).push_back('\n');
      seen.insert(std::move(cells));
    }
    return seen.size();
  }

  [[nodiscard]] bool has_distinct_pairs(const Column& one, const Column& other) const {
    return count_different({one.at, other.at}) == body_.size();
  }

  const Source& source_;
  const Row& header_;
  Body body_;
  std::vector<Column> columns_;
};

void take_keys(Table& table) {
  Rows& rows = table.rows();
  const std::vector<const Row*> body = full_rows_ahead(rows);
  const ListEvidence evidence(rows.source(), rows.row(), body);
  const bool is_guessed = std::min(evidence.agent.fit, evidence.task.fit) == ListEvidence::Fit::none;
  if (evidence.agent.column == nullptr || evidence.task.column == nullptr ||
      (is_guessed && !table.has_worded_header()))
    rows.fail(
        "a list needs a header with the titles agent, task and value; name your own with "
        "`columns=agent=TITLE,task=TITLE,value=TITLE`");
  for (const auto& [key, spec] : {std::pair(evidence.agent, &kAgentColumn), {evidence.task, &kTaskColumn}}) {
    if (key.fit >= ListEvidence::Fit::exact) {
      table.match({{*spec}});
    } else {
      table.take_as(key.column->at, spec->role);
    }
  }
  for (const std::size_t at : evidence.parts_of_task()) table.take_as(at, kPartOfTask);
}

}  // namespace

bool is_beside_pair(std::string_view title, const Profile& held) {
  const Title words(title);
  const bool numbers_records = held.is_distinct() && (words.means("id") || words.means("label")) &&
                               !words.mentions("agent") && !words.mentions("task");
  return words.means("remark") || words.means("timestamp") || held.is_dates() || numbers_records ||
         (held.is_sequence && (title.empty() || words.means("serial")));
}

bool enters_list(Table& table, const PairFormat& format) {
  const bool is_told = format.format == "list";
  if (format.format == "matrix" || format.format == "choices" || (!is_told && format.names)) return false;
  const Source& source = table.rows().source();
  const auto is_plain_header = [&](const Row& row) {
    const auto has = [&](const ColumnSpec& spec) {
      return std::ranges::find_first_of(row.cells, spec.titles, is_titled) != row.cells.end();
    };
    return has(kAgentColumn) && has(kTaskColumn);
  };
  if (std::ranges::none_of(table.rows().ahead(), is_plain_header)) {
    constexpr std::size_t kWidestList = 40;
    const std::vector<const Row*> head = full_rows_ahead(table.rows());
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
  table.go_to_header({kAgentColumn, kTaskColumn});
  take_keys(table);
  return true;
}

}  // namespace allotter::app
