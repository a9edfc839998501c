#include <cmath>

#include "io/table/row_reader.hpp"

namespace allotter::io {
namespace {

class ColumnRows final : public RowReader {
 public:
  explicit ColumnRows(const Columns& columns) : columns_(columns) {}

  bool read(Row& row) override {
    if (columns_.empty() ||
        line_ > std::visit([](const auto& cells) { return cells.size(); }, columns_[0].cells))
      return false;
    row.cells.assign(columns_.size(), "");
    row.numbers.assign(columns_.size(), {});
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      if (line_ == 0) row.cells[at] = columns_[at].title;
      if (line_ > 0)
        std::visit([&](const auto& cells) { put(row, at, cells[line_ - 1]); }, columns_[at].cells);
    }
    row.line = ++line_;
    row.after_gap = false;
    return true;
  }

 private:
  static void put(Row& row, std::size_t at, const std::string& text) { row.cells[at] = text; }
  static void put(Row& row, std::size_t at, std::int64_t whole) {
    row.numbers[at] = {Cell::Kind::integer, static_cast<double>(whole), whole};
  }
  static void put(Row& row, std::size_t at, double real) {
    if (std::isinf(real)) row.cells[at] = real > 0 ? "inf" : "-inf";
    if (std::isfinite(real)) row.numbers[at] = {Cell::Kind::real, real};
  }

  const Columns& columns_;
  std::size_t line_ = 0;
};

}  // namespace

std::unique_ptr<RowReader> column_rows(const Columns& columns) {
  return std::make_unique<ColumnRows>(columns);
}

}  // namespace allotter::io
