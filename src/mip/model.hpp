#pragma once

#include <limits>
#include <span>
#include <vector>

#include "allotter/pair_table.hpp"

namespace allotter::mip {

inline constexpr double kFree = std::numeric_limits<double>::infinity();

/// A coefficient, with the column that it stands in for a row, or the row for a column.
struct Term {
  Index index;
  double value;
};

/// A linear model with integer columns, to be minimised. No row may name a column twice.
struct Model {
  Index add_column(double cost, double low, double high, bool is_integer = false) {
    costs.push_back(cost);
    column_low.push_back(low);
    column_high.push_back(high);
    integer.push_back(is_integer ? 1 : 0);
    return columns() - 1;
  }

  Index add_binary(double cost) { return add_column(cost, 0, 1, true); }

  void add_row(double low, std::span<const Term> terms, double high) {
    for (const auto& [column, value] : terms) {
      if (value == 0) continue;
      entry_column.push_back(column);
      entry_value.push_back(value);
    }
    row_start.push_back(static_cast<Index>(entry_column.size()));
    row_low.push_back(low);
    row_high.push_back(high);
  }

  [[nodiscard]] std::vector<Term> terms_of(Index row) const {
    std::vector<Term> terms;
    for (Index entry = row_start[row]; entry < row_start[row + 1]; ++entry)
      terms.push_back({entry_column[entry], entry_value[entry]});
    return terms;
  }

  [[nodiscard]] Index columns() const { return static_cast<Index>(costs.size()); }
  [[nodiscard]] Index rows() const { return static_cast<Index>(row_low.size()); }
  [[nodiscard]] std::size_t entries() const { return entry_value.size(); }

  double constant = 0;
  std::vector<double> costs;
  std::vector<double> column_low;
  std::vector<double> column_high;
  std::vector<Index> integer;
  std::vector<double> row_low;
  std::vector<double> row_high;
  std::vector<Index> row_start{0};
  std::vector<Index> entry_column;
  std::vector<double> entry_value;
};

}  // namespace allotter::mip
