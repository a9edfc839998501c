// Whether the first row and the first column are names is known only once both have been seen whole. So
// they are kept as text, and their places among the values are filled in last.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "app/pairs/matrix_margins.hpp"
#include "app/pairs/matrix_shape.hpp"
#include "app/pairs/readers.hpp"
#include "app/pairs/value_store.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

constexpr Cell kZero{Cell::Kind::integer};
constexpr std::size_t kMostMatrixRows = 10'000'000;

/// The rows or the columns of a matrix.
struct Lines {
  std::vector<Margin> margin;
  /// From one line to the next, among the values.
  std::size_t stride = 1;
  bool has_names = false;
  std::vector<std::size_t> chosen = {};
};

class MatrixReader {
 public:
  explicit MatrixReader(Rows& rows)
      : rows_(rows), source_(rows.source()), shape_(find_matrix(rows)), values_(source_) {}

  PairTable read(const std::optional<std::string>& names) {
    read_cells();
    const Layout layout = layout_of(source_, tasks_.margin, agents_.margin, names);
    tasks_.has_names = layout.task_names;
    agents_.has_names = layout.agent_names;
    const bool is_bare = !layout.task_names && !layout.agent_names && !source_.is_workbook();
    choose(tasks_, layout.agent_names ? 1 : 0, is_bare && shape_.valueless.empty(), "column");
    choose(agents_, layout.task_names ? 1 : 0, is_bare && shape_.valueless.empty(), "row");
    if (!layout.task_names) fill_in(tasks_, 0);
    if (!layout.agent_names) fill_in(agents_, 1);
    const std::vector<std::size_t> tasks = without_totals(tasks_, agents_);
    agents_.chosen = without_totals(agents_, tasks_);
    tasks_.chosen = tasks;
    require_chances();
    const auto named = [&](const Lines& lines, std::string_view kind) {
      return lines.has_names ? names_of(source_, lines.margin, lines.chosen, kind)
                             : std::vector<std::string>();
    };
    auto task_names = named(tasks_, "task");
    auto agent_names = named(agents_, "agent");
    return values_.matrix(agents_.chosen, tasks_.chosen, agents_.stride)
        .with_names(std::move(agent_names), std::move(task_names));
  }

 private:
  struct Doubt {
    std::size_t agent;
    std::size_t task;
    std::string cause;
  };

  [[nodiscard]] Margin margin_at(std::size_t column) const {
    const Row& row = rows_.row();
    return {std::string(row.cells[column]), row.line, column, !row.is_typed.empty() && row.is_typed[column]};
  }

  void read_cells() {
    const std::size_t width = rows_.cells().size();
    for (const std::size_t column : shape_.columns) {
      tasks_.margin.push_back(margin_at(column));
      values_.add(kZero, 0, 0);
    }
    agents_ = {{tasks_.margin[0]}, shape_.columns.size()};
    agents_.margin[0].is_line_empty = filled_cells(rows_.row()) == 0;
    while (rows_.next() && !(width > 1 && rows_.skips_footer())) {
      if (agents_.margin.size() > kMostMatrixRows) rows_.fail("a matrix may have up to 10 million rows");
      const bool is_empty = std::ranges::all_of(rows_.cells(), &std::string_view::empty);
      rows_.require_width(width, is_empty ? 0 : shape_.least_width);
      for (const std::size_t column : shape_.valueless) {
        if (Cell{Rows::kind_of(rows_.cells()[column])}.is_number())
          rows_.fail(column, "here is a number, in a column that holds none further up");
      }
      agents_.margin.push_back(margin_at(shape_.columns[0]));
      tasks_.margin[0].is_line_empty &= agents_.margin.back().text.empty();
      values_.add(kZero, 0, 0);
      read_values();
    }
  }

  void read_values() {
    bool is_empty = true;
    for (std::size_t task = 1; task < shape_.columns.size(); ++task) {
      const std::size_t column = shape_.columns[task];
      const Cell cell = rows_.value(column);
      if (!cell.is_data() || rows_.holds_chances())
        check(cell, rows_.row(), column, agents_.margin.size() - 1, task);
      values_.add(cell, rows_.line(), column);
      if (!rows_.cells()[column].empty()) is_empty = tasks_.margin[task].is_line_empty = false;
    }
    agents_.margin.back().is_line_empty = is_empty;
  }

  static const char* remedy_for_word(const Cell& cell, std::size_t agent, std::size_t task) {
    if (cell.kind != Cell::Kind::word) return "";
    return agent == 0 || task == 0 ? "; if it is a name, give `names=both`"
                                   : "; a forbidden pair is an empty cell or x";
  }

  /// A number that is no chance is no error until it is known not to be a total.
  void check(const Cell& cell, const Row& row, std::size_t column, std::size_t agent, std::size_t task) {
    if (cell.is_data() && (!rows_.holds_chances() || is_chance(cell))) return;
    if (!cell.is_data()) {
      source_.fail(source_.place(row.line, column),
                   why_not_data(row.cells[column], cell) + remedy_for_word(cell, agent, task));
    }
    // More than a few lines of them cannot all be totals.
    if (doubts_.size() < 8 * (agents_.margin.size() + tasks_.margin.size()))
      doubts_.push_back({agent, task, why_not_data(row.cells[column], cell)});
  }

  void choose(Lines& lines, std::size_t first, bool keeps_empty, std::string_view kind) const {
    bool has_told = false;
    for (std::size_t at = first; at < lines.margin.size(); ++at) {
      const Margin& cell = lines.margin[at];
      const bool is_blank = cell.is_line_empty && cell.text.empty();
      if (is_blank && !keeps_empty) continue;
      lines.chosen.push_back(at);
      if ((is_blank || (cell.is_line_empty && lines.has_names && values_.size() > lines.margin.size())) &&
          !std::exchange(has_told, true))
        source_.note(fmt::format("{}: this {} is empty, so all its pairs are forbidden",
                                 source_.place(cell.line, cell.column), kind));
    }
  }

  /// Makes values of a margin, from this line on.
  void fill_in(const Lines& lines, std::size_t first) {
    Row row;
    for (const std::size_t at : lines.chosen) {
      if (at < first) continue;
      const Margin& margin = lines.margin[at];
      row.line = margin.line;
      row.cells.resize(std::max(row.cells.size(), margin.column + 1));
      row.is_typed.resize(row.cells.size());
      row.cells[margin.column] = margin.text;
      row.is_typed[margin.column] = margin.is_typed;
      const Cell cell = rows_.value(row, margin.column);
      check(cell, row, margin.column, &lines == &agents_ ? at : 0, &lines == &agents_ ? 0 : at);
      values_.put(at * lines.stride, cell, margin.line, margin.column);
    }
  }

  /// Whether this line holds the sum of the `parts` wherever it has a number. `strictly` is for a line that
  /// no name marks, where only exact sums of several numbers count.
  [[nodiscard]] bool is_sum_of(std::size_t line, const std::vector<std::size_t>& parts, const Lines& lines,
                               const Lines& across, bool strictly) const {
    std::size_t agreeing = 0;
    for (const std::size_t at : across.chosen) {
      const double shown = values_.at(line * lines.stride + at * across.stride);
      if (std::isinf(shown) ||
          (across.has_names && totals_label(across.margin[at].text) != TotalsLabel::none))
        continue;
      double sum = 0;
      std::size_t count = 0;
      std::size_t nonzero = 0;
      for (const std::size_t part : parts) {
        const double value = values_.at(part * lines.stride + at * across.stride);
        if (std::isinf(value) || part == line) continue;
        sum += value;
        ++count;
        nonzero += static_cast<std::size_t>(value != 0);
      }
      if (strictly ? std::abs(shown - sum) > 1e-9 * std::abs(sum) : !sums_up(shown, sum, count)) return false;
      agreeing += static_cast<std::size_t>(
          !strictly || nonzero >= (lines.has_names && lines.margin[line].text.empty() ? 2 : 3));
    }
    return agreeing >= (strictly ? 3 : 1) ||
           (agreeing == 2 && lines.has_names && lines.margin[line].text.empty());
  }

  [[nodiscard]] std::vector<std::size_t> without_totals(const Lines& lines, const Lines& across) const {
    const auto label_of = [&](std::size_t at) {
      return lines.has_names ? totals_label(lines.margin[at].text) : TotalsLabel::none;
    };
    std::vector<std::size_t> parts = lines.chosen;
    std::erase_if(parts, [&](std::size_t at) { return label_of(at) != TotalsLabel::none; });
    std::vector<std::size_t> kept;
    std::size_t compared = 0;
    for (const std::size_t at : lines.chosen) {
      const TotalsLabel label = label_of(at);
      const Margin& cell = lines.margin[at];
      const bool is_unmarked = label == TotalsLabel::none;
      // Only so many are summed, lest a table full of such names take cubic time.
      const bool agrees = (is_unmarked ? at == parts.back() : ++compared < 20) &&
                          is_sum_of(at, parts, lines, across, is_unmarked);
      const bool is_sure = agrees && (!is_unmarked || (lines.has_names && cell.text.empty()));
      const bool is_doubtful =
          agrees || label == TotalsLabel::certain || (!is_unmarked && at == lines.chosen.back());
      if (!is_doubtful || !skips_totals(source_, source_.place(cell.line, cell.column),
                                        lines.has_names ? cell.text : "", is_sure, is_doubtful))
        kept.push_back(at);
    }
    return kept;
  }

  void require_chances() const {
    for (const auto& [agent, task, cause] : doubts_) {
      if (std::ranges::binary_search(agents_.chosen, agent) &&
          std::ranges::binary_search(tasks_.chosen, task))
        source_.fail(source_.place(agents_.margin[agent].line, tasks_.margin[task].column), cause);
    }
  }

  Rows& rows_;
  Source& source_;
  MatrixShape shape_;
  ValueStore values_;
  Lines agents_;
  Lines tasks_;
  std::vector<Doubt> doubts_;
};

}  // namespace

PairTable read_matrix(Rows& rows, const std::optional<std::string>& names) {
  return MatrixReader(rows).read(names);
}

}  // namespace allotter::app
