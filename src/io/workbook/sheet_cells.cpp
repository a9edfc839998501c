#include "io/workbook/sheet_cells.hpp"

#include <algorithm>
#include <span>

#include "io/table/words.hpp"

namespace allotter::io {
namespace {

class SheetRows final : public RowReader {
 public:
  SheetRows(SheetCells sheet, const Source& source)
      : sheet_(std::move(sheet)), source_(source), is_titled_(sheet_.width) {
    std::ranges::sort(sheet_.merges, {}, &SheetCells::Merge::cell);
    if (!sheet_.merges.empty()) spans_.resize(sheet_.width);
  }

  bool read(Row& row) override {
    const auto& cells = sheet_.cells;
    if (next_ == cells.size()) return false;
    const std::size_t first = next_;
    row.line = cells[first].row;
    row.after_gap = first > 0 && cells[first - 1].row + 1 < row.line;
    row.outline_level = sheet_.outline_levels[rows_read_++];
    row.cells.assign(sheet_.width, "");
    row.is_typed.assign(sheet_.width, false);
    row.indents.assign(sheet_.width, 0);
    row.summaries.clear();
    for (; next_ < cells.size() && cells[next_].row == row.line; ++next_) {
      const SheetCells::Stored& cell = cells[next_];
      row.cells[cell.column] = sheet_.text_of(cell);
      row.is_typed[cell.column] = cell.is_typed;
      row.indents[cell.column] = cell.indent;
      if (cell.is_summary) row.summaries.push_back(cell.column);
    }
    if (!spans_.empty()) apply_merges(row, std::span(cells).subspan(first, next_ - first));
    return true;
  }

 private:
  /// A merged text that stands in a column down to some row.
  struct Span {
    const SheetCells::Stored* cell = nullptr;
    std::size_t last_row = 0;
  };

  /// Spreading a caption or a header would make titles into data. So a merge counts only under a title, and
  /// in a row that has a number or is no fuller than one above it.
  void apply_merges(Row& row, std::span<const SheetCells::Stored> own) {
    const std::size_t first_merge = next_merge_;
    std::size_t fullness = own.size();
    for (; next_merge_ < sheet_.merges.size() && sheet_.merges[next_merge_].cell < next_; ++next_merge_) {
      const auto& [cell, last] = sheet_.merges[next_merge_];
      fullness += std::min(last.second, sheet_.width - 1) - sheet_.cells[cell].column;
    }
    const bool is_body = fullness <= fullest_ || std::ranges::count(row.is_typed, true) > 0;
    for (std::size_t at = first_merge; is_body && at < next_merge_; ++at) begin_span(sheet_.merges[at]);
    for (std::size_t column = 0; column < spans_.size(); ++column) {
      const auto& [cell, last_row] = spans_[column];
      if (last_row < row.line || !row.cells[column].empty()) continue;
      sheet_.count_shown(cell->size, {row.line, column}, source_);
      row.cells[column] = sheet_.text_of(*cell);
      row.indents[column] = cell->indent;
    }
    if (own.size() < 2) return;
    fullest_ = std::max(fullest_, fullness);
    for (const SheetCells::Stored& cell : own) is_titled_[cell.column] = true;
  }

  /// Text across columns is a heading or a remark, and stays in the first. Only a "yes" is said of each.
  void begin_span(const SheetCells::Merge& merge) {
    const SheetCells::Stored& cell = sheet_.cells[merge.cell];
    if (!is_titled_[cell.column]) return;
    const bool is_yes = merge.last.second > cell.column && is_mark(sheet_.text_of(cell), "yes mark");
    const std::size_t last_column = is_yes ? std::min(merge.last.second, sheet_.width - 1) : cell.column;
    source_.poll_now_and_then(last_column - cell.column + 1);
    for (std::size_t column = cell.column; column <= last_column; ++column)
      spans_[column] = {&cell, merge.last.first};
  }

  SheetCells sheet_;
  const Source& source_;
  std::size_t next_ = 0;
  std::size_t rows_read_ = 0;
  std::size_t next_merge_ = 0;
  /// By column. Empty if the sheet has no merges.
  std::vector<Span> spans_;
  /// Of the rows so far with several cells: the columns that they fill, and the most that one covers.
  std::vector<bool> is_titled_;
  std::size_t fullest_ = 0;
};

}  // namespace

void SheetCells::count_shown(std::size_t size, Address at, const Source& source) {
  shown_bytes += size;
  if (shown_bytes > (std::uint64_t{64} << 20) + std::uint64_t{1000} * cells.size())
    source.fail(source.place(at.first, at.second),
                "the cells average more than 1,000 bytes, which is the limit");
}

std::unique_ptr<RowReader> rows_of_cells(SheetCells sheet, const Source& source) {
  return std::make_unique<SheetRows>(std::move(sheet), source);
}

}  // namespace allotter::io
