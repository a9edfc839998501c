// A form's export, in which a row holds a person and their choices in order. They stand in a column each, or
// in one cell with a semicolon after each, as Microsoft Forms writes a ranking.

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <ranges>
#include <set>

#include "app/pairs/lists/choice_reader.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "app/pairs/sheet/matrix_header.hpp"

namespace allotter::app {
namespace {

struct ChoiceColumn {
  std::size_t at;
  /// 0 for a whole ranking in one cell.
  Index rank;
};

std::string_view cell_of(const Row& row, std::size_t column) {
  return column < row.cells.size() ? row.cells[column] : "";
}

std::vector<std::string_view> parts_of_ranking(std::string_view cell) {
  std::vector<std::string_view> parts;
  for (const auto part : std::views::split(cell, ';')) {
    if (const std::string_view name = trimmed({part.begin(), part.end()}); !name.empty())
      parts.push_back(name);
  }
  return parts;
}

/// A ranking lists the same tasks in every row, and not always in one order. A question with ticks does
/// neither.
bool holds_rankings(std::span<const Row* const> body, std::size_t column, bool is_told) {
  std::set<std::vector<std::string_view>> orders;
  std::set<std::set<std::string_view>> sets;
  for (const Row* row : body) {
    const std::vector<std::string_view> parts = parts_of_ranking(cell_of(*row, column));
    if (parts.empty()) continue;
    orders.insert(parts);
    sets.emplace(parts.begin(), parts.end());
  }
  if (is_told) return std::ranges::any_of(sets, [](const auto& set) { return set.size() > 1; });
  return sets.size() == 1 && sets.begin()->size() > 1 && orders.size() > 1;
}

/// Under titles such as "Choice 1", numbers name projects if people share them, and few name one twice.
bool are_costs(const Source& source, const Row& header, std::span<const Row* const> body,
               const std::vector<ChoiceColumn>& columns) {
  std::size_t repeating = 0;
  std::size_t numbers = 0;
  bool has_fractions = false;
  std::set<double> all;
  for (const Row* row : body) {
    std::set<double> seen;
    const std::size_t before = numbers;
    for (const auto [at, rank] : columns) {
      const Cell cell = parse_cell(cell_of(*row, at));
      if (!Cell{Rows::kind_of(cell_of(*row, at))}.is_number()) continue;
      if (!cell.is_number()) return true;
      has_fractions = has_fractions || cell.real != std::floor(cell.real);
      seen.insert(cell.real);
      ++numbers;
    }
    repeating += static_cast<std::size_t>(seen.size() < numbers - before);
    all.merge(seen);
  }
  if (numbers == 0) return false;
  const bool may_be_choices = 2 * repeating <= body.size();
  const bool are_shared = 4 * all.size() <= 3 * numbers || *all.rbegin() <= static_cast<double>(numbers);
  if (may_be_choices && are_shared && !has_fractions) return false;
  if (may_be_choices && 3 * all.size() <= 2 * numbers)
    source.fail(source.place(header.line),
                "the numbers could be costs or the names of tasks; say `format=matrix` or `format=choices`");
  source.note_omission(
      fmt::format("the numbers under {} were taken as costs; if they name tasks, give `format=choices`",
                  quote(header.cells[columns[0].at])));
  return true;
}

/// Two columns of numbers that no title explains are more likely the table's own than a form's other
/// questions.
bool has_costs_beside(const Row& header, std::span<const Row* const> body) {
  const auto holds_costs = [&](std::size_t at) {
    const Title title(header.cells[at]);
    return Contents(body, at).numbers > 0 && !title.means("id") && !describes_member(title, Side::agents);
  };
  return std::ranges::none_of(header.cells, [](std::string_view cell) { return means(cell, "timestamp"); }) &&
         std::ranges::count_if(std::views::iota(std::size_t{0}, header.cells.size()), holds_costs) > 1;
}

/// Ranks stand under titles that can only be the tasks' names.
bool is_grid(const Row& header, std::span<const Row* const> body) {
  std::size_t tasks = 0;
  double last = 0;
  for (std::size_t at = first_filled(header) + 1; at < header.cells.size(); ++at) {
    const Contents held(body, at);
    const Title title(header.cells[at]);
    if (held.numbers == 0 || title.means("id") || describes_member(title, Side::agents)) continue;
    if (may_be_value(header.cells[at]) || (title.is_numbered() && !title.mentions("task"))) return false;
    ++tasks;
    for (const Row* row : body) {
      if (const Cell cell = parse_cell(cell_of(*row, at)); cell.is_number()) last = std::max(last, cell.real);
    }
  }
  return tasks > 1 && last <= static_cast<double>(tasks);
}

/// The choice is the title of another column, which then holds the real values.
bool names_columns(const Row& header, std::span<const Row* const> body, std::size_t column) {
  const auto names_one = [&](const Row* row) {
    return column < row->cells.size() && !row->cells[column].empty() &&
           std::ranges::count(header.cells, row->cells[column]) > 0;
  };
  return 2 * std::ranges::count_if(body, names_one) > std::ssize(body);
}

std::vector<ChoiceColumn> titled_choices(const Source& source, const Row& header,
                                         std::span<const Row* const> body, bool is_told) {
  std::vector<ChoiceColumn> columns;
  for (std::size_t at = 0; at < header.cells.size(); ++at) {
    if (const auto rank = rank_in_title(header.cells[at]);
        rank && !source.understanding().ignore.has(header.cells[at]))
      columns.push_back({at, *rank});
  }
  for (const bool is_lenient : {false, is_told}) {
    const bool has_found = !columns.empty();
    for (std::size_t at = 0; at < header.cells.size() && !has_found; ++at) {
      if (holds_rankings(body, at, is_lenient) && !source.understanding().ignore.has(header.cells[at]))
        columns.push_back({at, 0});
    }
  }
  std::ranges::stable_sort(columns, {}, &ChoiceColumn::rank);
  return columns;
}

class ChoiceReader {
 public:
  ChoiceReader(Rows& rows, const PairFormat& format, const Row& header, std::span<const Row* const> body,
               std::vector<ChoiceColumn> columns)
      : rows_(rows),
        source_(rows.source()),
        titles_(header.cells.begin(), header.cells.end()),
        columns_(std::move(columns)) {
    std::vector<Contents> contents;
    std::vector<std::size_t> others;
    for (std::size_t at = 0; at < titles_.size(); ++at) {
      contents.emplace_back(body, at);
      const bool is_blank = titles_[at].empty() && contents[at].filled == 0;
      if (!is_blank && std::ranges::count(columns_, at, &ChoiceColumn::at) == 0 &&
          !source_.understanding().ignore.has(titles_[at]))
        others.push_back(at);
    }
    if (others.empty())
      source_.fail(source_.place(header.line), "a table of choices needs a column of names");
    names_ = NameColumns(source_, titles_, contents, others, "agent");
    std::erase_if(others, [&](std::size_t at) {
      return at == names_.name || at == names_.second || takes_fact(format, at);
    });
    if (columns_.empty()) take_by_place(others);
    const auto twice = std::ranges::adjacent_find(columns_, {}, &ChoiceColumn::rank);
    if (twice != columns_.end())
      source_.fail(source_.place(header.line, twice[1].at),
                   fmt::format("{} and {} are both {}; leave one out with `ignore`",
                               quote(titles_[twice->at]), quote(titles_[twice[1].at]),
                               twice->rank == 0 ? "rankings" : fmt::format("choice {}", twice->rank)));
    if (!columns_.empty() && columns_.back().rank > std::ssize(columns_) &&
        source_.understanding().ignore.empty())
      source_.fail(
          source_.place(header.line, columns_.back().at),
          fmt::format("this is choice {}, but not all before it have such titles; `format=choices` takes "
                      "the columns in order",
                      columns_.back().rank));
    tell_of_columns(others);
    while (rows_.line() < header.line) rows_.next();
  }

  PairSheet read() {
    std::vector<Margin> people;
    std::vector<std::vector<std::pair<Index, std::string>>> wishes;
    while (rows_.next() && !rows_.skips_footer()) {
      if (rows_.is_blank()) continue;
      rows_.require_width(titles_.size(), names_.name + 1);
      Margin person = names_.read(rows_.row(), source_);
      if (source_.understanding().ignore.has(person.text)) continue;
      people.push_back(std::move(person));
      wishes.push_back(read_wishes());
      for (auto& [kind, at, column] : facts_) column.push_back(fact_cell(kind, rows_, at));
    }
    if (people.empty()) source_.fail("", "the table of choices has no answers");
    std::vector<std::size_t> chosen(people.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    names_.settle_namesakes(source_, people, chosen);
    const std::vector<std::string> agents = names_of(source_, people, chosen, "agent");
    Names tasks;
    std::vector<PairEntry<std::int64_t>> entries;
    for (Index agent = 0; agent < std::ssize(chosen); ++agent) {
      const std::size_t first = entries.size();
      source_.assign(source_.place(people[chosen[agent]].line), agents[agent], "agent");
      for (const auto& [rank, name] : wishes[chosen[agent]]) {
        const Index task = tasks.merge(name, source_);
        if (std::ranges::count(std::span(entries).subspan(first), task, &PairEntry<std::int64_t>::task) ==
            0) {
          entries.push_back({agent, task, rank});
        } else {
          source_.note(fmt::format("{} chose {} twice, and the better rank counts", quote(agents[agent]),
                                   quote(name)));
        }
      }
    }
    PairSheet sheet{PairTable::list(static_cast<Index>(agents.size()), tasks.size(), entries)
                        .with_names(agents, tasks.all()),
                    {},
                    true};
    for (const auto& [kind, at, all] : facts_) {
      Facts::Column column(chosen.size());
      std::ranges::transform(chosen, column.begin(), [&all = all](std::size_t row) { return all[row]; });
      sheet.facts.set(kind, std::move(column), source_, [&](Index agent) { return agents[agent]; });
    }
    return sheet;
  }

 private:
  bool takes_fact(const PairFormat& format, std::size_t at) {
    const auto kind = std::ranges::find_if(format.facts, [&](const FactKind& one) {
      return one.side == Side::agents && one.is_titled_by(source_, titles_[at]);
    });
    if (kind == format.facts.end()) return false;
    facts_.emplace_back(*kind, at, Facts::Column());
    note_fact(source_, source_.column_place(at), titles_[at], *kind);
    return true;
  }

  /// With no titles to go by, the choices are the columns after the names.
  void take_by_place(std::vector<std::size_t>& others) {
    std::erase_if(others, [&](std::size_t at) {
      const Title title(titles_[at]);
      if (at < names_.name || at == names_.identifier || title.means("remark") || title.means("timestamp") ||
          title.means("email") || describes_member(title, Side::agents))
        return false;
      columns_.push_back({at, static_cast<Index>(columns_.size()) + 1});
      return true;
    });
  }

  void tell_of_columns(const std::vector<std::size_t>& others) const {
    source_.assign(source_.column_place(names_.name), titles_[names_.name], "the agents' names");
    for (const auto [at, rank] : columns_)
      source_.assign(source_.column_place(at), titles_[at],
                     rank == 0 ? "choices in order" : fmt::format("choice {}", rank));
    source_.note(
        "the cells were taken as choices, whose value is their rank; if they are costs, give "
        "`format=matrix`");
    std::vector<std::string> unread;
    for (const std::size_t at : others) {
      source_.assign(source_.column_place(at), titles_[at], "not read");
      unread.push_back(titles_[at].empty() ? fmt::format("column {}", at + 1) : quote(titles_[at]));
    }
    if (!unread.empty()) source_.note_omission("not read: " + in_words(unread));
  }

  [[nodiscard]] std::vector<std::pair<Index, std::string>> read_wishes() const {
    std::vector<std::pair<Index, std::string>> wishes;
    const auto add = [&](Index rank, std::string_view name) {
      // A frame with an empty cell has 3.0 for the project 3.
      if (name.ends_with(".0") && parse_cell(name).is_number()) name.remove_suffix(2);
      if (!name.empty() && name != "-" && !is_mark(name, "missing mark") &&
          !is_mark(name, "no choice mark") && !source_.understanding().ignore.has(name))
        wishes.emplace_back(rank, name);
    };
    for (const auto [at, rank] : columns_) {
      if (rows_.text(at).empty()) continue;
      const std::string_view cell = rows_.name(at, "task");
      if (rank > 0) add(rank, cell);
      Index place = 0;
      for (const std::string_view part : parts_of_ranking(rank > 0 ? "" : cell)) add(++place, part);
    }
    return wishes;
  }

  Rows& rows_;
  Source& source_;
  std::vector<std::string> titles_;
  std::vector<ChoiceColumn> columns_;
  NameColumns names_;
  std::vector<std::tuple<FactKind, std::size_t, Facts::Column>> facts_;
};

}  // namespace

std::optional<PairSheet> read_choices(Rows& rows, const PairFormat& format) {
  const bool is_told = format.format == "choices";
  if (!is_told && (format.format == "matrix" || format.format == "list" || format.names || format.transpose ||
                   rows.holds_chances()))
    return std::nullopt;
  constexpr std::size_t kMostCaptions = 10;
  const auto may_title_choices = [](const Row& row) {
    return std::ranges::any_of(row.cells, [](std::string_view cell) {
      return cell.find(';') != std::string_view::npos ||
             (Rows::kind_of(cell) == Cell::Kind::word && rank_in_title(cell));
    });
  };
  if (!is_told && std::ranges::none_of(rows.ahead() | std::views::take(kMostCaptions), may_title_choices))
    return std::nullopt;
  const Head head(rows);
  const auto header = std::ranges::find_if(head.rows, [](const Row* row) { return filled_cells(*row) > 1; });
  if (header == head.rows.end())
    rows.source().fail("", "a table of choices needs a column of names, and one for each choice");
  const std::span body(header + 1, head.rows.end());
  std::vector<ChoiceColumn> columns = titled_choices(rows.source(), **header, body, is_told);
  if (is_told && columns.empty() && is_grid(**header, body)) {
    rows.source().note("the titles were taken as the tasks, and the cells as their ranks");
    return std::nullopt;
  }
  if (is_told && !columns.empty() && columns.back().rank > std::ssize(columns) &&
      rows.source().understanding().ignore.empty())
    columns.clear();
  if (!is_told) {
    if (columns.empty() || names_columns(**header, body, columns[0].at)) return std::nullopt;
    if (columns.size() > 1 ? are_costs(rows.source(), **header, body, columns)
                           : !Contents(body, columns[0].at).is_text())
      return std::nullopt;
    if (columns.size() == 1 && has_costs_beside(**header, body)) return std::nullopt;
  }
  return ChoiceReader(rows, format, **header, body, std::move(columns)).read();
}

}  // namespace allotter::app
