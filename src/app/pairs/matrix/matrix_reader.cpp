// Whether the first row and the first column are names is known only once both have been seen whole. So
// they are kept as text, and their places among the values are filled in last.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/matrix/matrix_margins.hpp"
#include "app/pairs/matrix/matrix_shape.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "app/pairs/sheet/value_store.hpp"

namespace allotter::app {
namespace {

constexpr Cell kZero{Cell::Kind::integer};
constexpr std::size_t kMostMatrixRows = 10'000'000;

class MatrixReader {
 public:
  MatrixReader(Rows& rows, const PairFormat& format)
      : rows_(rows),
        source_(rows.source()),
        format_(format),
        shape_(find_matrix(rows, format)),
        reader_(rows, shape_.notation),
        values_(source_),
        down_{format.transpose ? Side::tasks : Side::agents, true},
        across_{other_side(down_.side), false},
        labels_(shape_.labels.size()) {}

  PairSheet read() {
    read_cells();
    const Layout layout = chosen_layout();
    if (!layout.top) require_row_count(down_.margin.size(), down_.margin.back().line);
    across_.has_names = layout.top;
    down_.has_names = layout.left;
    const bool is_bare = !layout.top && !layout.left && !source_.is_workbook() && shape_.valueless.empty();
    choose(across_, layout.left ? 1 : 0, is_bare);
    choose(down_, layout.top ? 1 : 0, is_bare);
    if (layout.top && down_.chosen.empty())
      source_.fail(source_.place(across_.margin[0].line), "the table has a header, but no rows");
    if (layout.left && layout.top) drop_headings();
    note_empty(across_);
    note_empty(down_);
    if (!layout.top) fill_in(across_, 0);
    if (!layout.left) fill_in(down_, 1);
    if (layout.left) shape_.names.resolve_namesakes(source_, down_.margin, down_.chosen);
    if (layout.left && layout.top) tell_of_corner();
    Facts facts = sort_out_lines(source_, format_, down_, across_,
                                 [&](std::size_t row, std::size_t column) { return value_at(row, column); });
    require_data();
    read_labels(facts);
    const auto named = [&](const Lines& lines) {
      return lines.has_names ? names_of(source_, lines.margin, lines.chosen, kind_of(lines.side)) : Names();
    };
    const Names column_names = named(across_);
    const Names row_names = named(down_);
    if (!format_.has_places)
      shape_.leftovers.judge(source_, kUnreadPairRules, std::array{&row_names, &column_names});
    const PairTable table = values_.matrix(down_.chosen, across_.chosen, shape_.columns.size())
                                .with_names(row_names.all(), column_names.all());
    return {format_.transpose ? transposed(table) : table, std::move(facts), false,
            shape_.asks_for_ranks || format_.format == "choices" || reader_.has_met_ranks()};
  }

 private:
  /// A cell that is an error if its row and its column turn out to be an agent and a task.
  struct Doubt {
    std::size_t row;
    std::size_t column;
    std::string cause;
  };

  [[nodiscard]] double value_at(std::size_t row, std::size_t column) const {
    return values_.at(row * shape_.columns.size() + column);
  }

  /// The first row counts only once it is known to be no header.
  void require_row_count(std::size_t count, std::size_t line) const {
    if (count > kMostMatrixRows) source_.fail(source_.place(line), "a matrix may have up to 10 million rows");
  }

  void read_cells() {
    const std::size_t width = shape_.titles.size();
    const std::vector<std::string> header(rows_.cells().begin(), rows_.cells().end());
    for (const std::size_t column : shape_.columns) {
      across_.margin.push_back(margin_at(rows_.row(), column));
      across_.margin.back().text = shape_.titles[column];
      across_.margin.back().after_gap = false;
      values_.add(kZero, 0, 0);
    }
    down_.margin = {across_.margin[0]};
    down_.margin[0].is_line_empty = filled_cells(rows_.row()) == 0;
    const bool is_worded = shape_.least_width.has_value();
    while (rows_.next() && !(width > 1 && rows_.skips_footer())) {
      require_row_count(down_.margin.size(), rows_.line());
      rows_.require_width(width, rows_.is_blank() ? 0 : shape_.least_width);
      // A report repeats its header on each page, and pandas may put the title of the index under it.
      if (is_worded && std::ranges::equal(rows_.cells(), header)) continue;
      Margin name = shape_.names.read(rows_.row(), source_);
      if (is_worded && down_.margin.size() == 1 && filled_cells(rows_.row()) == 1 && width > 2 &&
          is_corner_title(name.text))
        continue;
      if (is_worded && !name.text.empty() && source_.understanding().ignore.has(name.text)) {
        source_.assign(source_.place(name.line), name.text, "ignored");
        continue;
      }
      down_.margin.push_back(std::move(name));
      read_row();
      shape_.leftovers.sample(rows_);
    }
  }

  void read_row() {
    const Row& row = rows_.row();
    for (const std::size_t column : shape_.valueless) {
      if (Cell{Rows::kind_of(row.cells[column])}.is_number())
        rows_.fail(column, "here is a number, in a column that holds none further up");
    }
    for (std::size_t at = 0; at < labels_.size(); ++at)
      labels_[at].push_back(fact_cell(shape_.labels[at].first, rows_, shape_.labels[at].second));
    Margin& margin = down_.margin.back();
    across_.margin[0].is_line_empty &= margin.text.empty();
    has_quoted_cells_ = has_quoted_cells_ || row.quoted.size() > (margin.is_quoted ? 1 : 0);
    values_.add(kZero, 0, 0);
    const bool holds_chances = rows_.holds_chances();
    const bool may_be_plain = !holds_chances && reader_.takes_numbers_as_written() && row.numbers.empty();
    for (std::size_t at = 1; at < shape_.columns.size(); ++at) {
      const std::size_t column = shape_.columns[at];
      if (double value = 0; may_be_plain && parse_plain(row.cells[column], rows_.has_decimal_point(),
                                                        value) != Cell::Kind::word) {
        values_.add(value);
        margin.is_line_empty = across_.margin[at].is_line_empty = false;
        continue;
      }
      Cell cell = reader_.read(row, column);
      if (!cell.is_data() || holds_chances) cell = checked(cell, row, column, down_.margin.size() - 1, at);
      values_.add(cell, row.line, column);
      if (row.cells[column].empty()) {
        has_empty_cells_ = true;
      } else {
        margin.is_line_empty = across_.margin[at].is_line_empty = false;
      }
    }
    for (const std::size_t column : row.summaries) {
      const auto at = std::lower_bound(shape_.columns.begin() + 1, shape_.columns.end(), column);
      if (at == shape_.columns.end() || *at != column) continue;
      ++margin.summaries;
      ++across_.margin[at - shape_.columns.begin()].summaries;
    }
  }

  /// A number that is no chance, or that stands among marks, may yet be a total or a capacity.
  Cell checked(const Cell& cell, const Row& row, std::size_t column, std::size_t down, std::size_t across) {
    if (cell.is_data() && (!rows_.holds_chances() || is_chance(cell))) return cell;
    const Cell plain = cell.is_data() ? cell : rows_.value(row, column);
    const std::string cause = why_no_value(row.cells[column], cell);
    if (!plain.is_number()) {
      const char* remedy =
          cell.kind != Cell::Kind::word ? ""
          : down == 0 || across == 0
              ? "; if it is a name, give `names=both`"
              : "; a forbidden pair is an empty cell or x, and `ignore` leaves out a row or a column";
      source_.fail(source_.place(row.line, column), cause + remedy);
    }
    // More than a few lines of them cannot all be such.
    if (doubts_.size() < 8 * (down_.margin.size() + across_.margin.size()))
      doubts_.push_back({down, across, cause});
    return plain;
  }

  [[nodiscard]] Layout chosen_layout() const {
    if (const auto& names = format_.names) {
      const auto has = [&](const Lines& lines) {
        return names == "both" || names == fmt::format("{}s", kind_of(lines.side));
      };
      return {has(across_), has(down_)};
    }
    if (shape_.has_no_names) return {true, false};
    if (shape_.names.is_certain ||
        (shape_.notation.kind != Notation::Kind::numbers && !may_be_value(down_.margin.back().text)))
      return {true, true};
    return detect_layout(source_, across_.margin, down_.margin, [&] {
      Interior all{kInfinity, -kInfinity, false, has_empty_cells_, has_quoted_cells_};
      for (std::size_t row = 1; row < down_.margin.size(); ++row) {
        source_.poll_now_and_then(across_.margin.size());
        for (std::size_t column = 1; column < across_.margin.size(); ++column) {
          const double value = value_at(row, column);
          if (std::isinf(value)) continue;
          all = {std::min(all.least, value), std::max(all.greatest, value),
                 all.has_fractions || value != std::floor(value), has_empty_cells_, has_quoted_cells_};
        }
      }
      return all;
    });
  }

  void tell_of_corner() const {
    const Margin& corner = across_.margin[0];
    source_.assign(source_.column_place(corner.column), corner.text,
                   fmt::format("the {}s' names", kind_of(down_.side)));
    if (!format_.transpose && !format_.has_places &&
        (is_titled(corner.text, "task") || is_titled(corner.text, "shift") || corner.text == "작업" ||
         corner.text == "업무"))
      source_.note(
          fmt::format("the rows under {} were taken as the agents; if they are the tasks, give `transpose`",
                      quote(corner.text)));
  }

  static void choose(Lines& lines, std::size_t first, bool keeps_empty) {
    lines.chosen.reserve(lines.margin.size());
    for (std::size_t at = first; at < lines.margin.size(); ++at) {
      if (keeps_empty || !lines.margin[at].is_line_empty || !lines.margin[at].text.empty())
        lines.chosen.push_back(at);
    }
  }

  void note_empty(const Lines& lines) const {
    const auto first = std::ranges::find_if(lines.chosen, [&](std::size_t at) {
      const Margin& cell = lines.margin[at];
      return cell.is_line_empty &&
             (cell.text.empty() || (lines.has_names && values_.size() > lines.margin.size()));
    });
    if (first != lines.chosen.end())
      source_.note(fmt::format("{}: this {} is empty, so all its pairs are forbidden",
                               lines.place(source_, *first), lines.are_rows ? "row" : "column"));
  }

  /// Makes values of a margin, from this line on.
  void fill_in(const Lines& lines, std::size_t first) {
    Row row;
    for (const std::size_t at : lines.chosen) {
      if (at < first) continue;
      source_.poll_now_and_then();
      const Margin& margin = lines.margin[at];
      row.line = margin.line;
      row.cells.resize(std::max<std::size_t>(row.cells.size(), margin.column + 1));
      row.is_typed.resize(row.cells.size());
      row.cells[margin.column] = margin.text;
      row.is_typed[margin.column] = margin.is_typed;
      const Cell cell = checked(reader_.read(row, margin.column), row, margin.column, lines.are_rows ? at : 0,
                                lines.are_rows ? 0 : at);
      values_.put(lines.are_rows ? at * shape_.columns.size() : at, cell, margin.line, margin.column);
    }
  }

  void require_data() const {
    for (const auto& [row, column, cause] : doubts_) {
      if (std::ranges::binary_search(down_.chosen, row) && std::ranges::binary_search(across_.chosen, column))
        source_.fail(source_.place(down_.margin[row].line, across_.margin[column].column), cause);
    }
    const auto is_filled = [](const Margin& line) { return !line.is_line_empty; };
    const auto has_value = [&](std::size_t row) {
      return std::ranges::any_of(across_.chosen,
                                 [&](std::size_t column) { return std::isfinite(value_at(row, column)); });
    };
    if (down_.has_names && across_.has_names && has_empty_cells_ &&
        std::any_of(down_.margin.begin() + 1, down_.margin.end(), is_filled) && !across_.chosen.empty() &&
        std::ranges::none_of(down_.chosen, has_value))
      source_.fail("",
                   "the table has no numbers, and x means a forbidden pair; if x marks who is available, "
                   "give `keep=x`");
  }

  /// A name alone at the top of each of several blocks of rows heads a group.
  void drop_headings() {
    const auto begins_block = [&](std::size_t at) {
      return at == down_.chosen[0] || down_.margin[at].after_gap;
    };
    const auto is_heading = [&](std::size_t at) {
      return begins_block(at) && down_.margin[at].is_line_empty && at + 1 < down_.margin.size() &&
             !down_.margin[at + 1].is_line_empty && !source_.understanding().keep.has(down_.name(at));
    };
    const auto headings = std::ranges::count_if(down_.chosen, is_heading);
    if (headings < 2 || headings + 1 < std::ranges::count_if(down_.chosen, begins_block)) return;
    std::vector<std::size_t> kept;
    for (const std::size_t at : down_.chosen) {
      if (!is_heading(at)) {
        kept.push_back(at);
        continue;
      }
      source_.assign(source_.place(down_.margin[at].line), down_.name(at), "a heading, not read");
      source_.note_omission(
          fmt::format("{} was taken for a heading; `keep` reads it anyway", quote(down_.name(at))));
    }
    down_.chosen = std::move(kept);
  }

  void read_labels(Facts& facts) const {
    for (std::size_t at = 0; at < labels_.size(); ++at) {
      Facts::Column column;
      for (const std::size_t row : down_.chosen)
        column.push_back(row > 0 ? labels_[at][row - 1] : std::nullopt);
      facts.set(shape_.labels[at].first, std::move(column), source_,
                [&](Index row) { return std::string(down_.name(down_.chosen[row])); });
    }
  }

  Rows& rows_;
  Source& source_;
  const PairFormat& format_;
  MatrixShape shape_;
  ValueReader reader_;
  ValueStore values_;
  Lines down_;
  Lines across_;
  /// For each of the shape's labels, by row under the first.
  std::vector<Facts::Column> labels_;
  std::vector<Doubt> doubts_;
  bool has_empty_cells_ = false;
  bool has_quoted_cells_ = false;
};

}  // namespace

PairSheet read_matrix(Rows& rows, const PairFormat& format) { return MatrixReader(rows, format).read(); }

}  // namespace allotter::app
