#include <algorithm>
#include <cmath>
#include <vector>

#include "match/costs/costs.hpp"

namespace allotter::match {
namespace {

using kernels::kGroupSize;

/// `RowOf` gives a row's cells, which stay valid until its next call.
template <class T, class RowOf>
class MatrixScan final : public RowScan {
 public:
  MatrixScan(RowOf row_of, Index width, const Window<T>& window)
      : row_of_(std::move(row_of)),
        width_(width),
        window_(window),
        minima_(kernels::padded_groups(width), kInfinity),
        groups_(minima_.size() + kernels::kBuckets),
        columns_(minima_.size() * kGroupSize),
        gathered_(columns_.size()) {}

  double read(Index row, const double* price, double offset) override {
    row_ = row;
    cells_ = row_of_(row);
    const double least =
        kernels_.for_cells<T>().group_minima({cells_, width_, window_}, price, offset, minima_.data());
    if (std::isnan(least)) throw InvalidCell();
    return least;
  }

  [[nodiscard]] double cutoff() const override {
    // On random costs, about 17 columns are at or under the bucket of this rank.
    constexpr Index kRank = 13;
    return kernels_.bucket_rank(minima_.data(), static_cast<Index>(minima_.size()), kRank);
  }

  Cells cells_up_to(double limit, Index ties) override {
    const std::span columns(columns_.data(), list_columns(limit, ties));
    const T* cells = cells_;
    const Window<T> window = window_;
    double* cost = gathered_.data();
    for (const Index column : columns) *cost++ = window.cost(cells[column]);
    return {columns, {gathered_.data(), columns.size()}};
  }

 private:
  std::size_t list_columns(double limit, Index ties) {
    const auto padded = static_cast<Index>(minima_.size());
    const double finite_limit = std::min(limit, std::numeric_limits<double>::max());
    const Index found = kernels_.groups_up_to(minima_.data(), padded, finite_limit, groups_.data());
    const Index width = width_;
    std::size_t count = 0;
    const auto take = [&](std::int64_t group) {
      const Index first = kernels::first_column(static_cast<Index>(group));
      for (Index member = 0; member < kGroupSize; ++member) {
        columns_[count] = first + member * kernels::kGroupStride;
        count += static_cast<std::size_t>(columns_[count] < width);
      }
    };
    if (found <= ties) {
      for (Index k = 0; k < found; ++k) take(groups_[k]);
      return count;
    }
    auto k = static_cast<Index>(std::uint64_t{scrambled(row_)} * found >> 32);
    for (Index left = found; left > 0; --left, k = k + 1 == found ? 0 : k + 1) {
      if (minima_[groups_[k]] < limit || ties-- > 0) take(groups_[k]);
    }
    return count;
  }

  RowOf row_of_;
  Index width_;
  Window<T> window_;
  const kernels::Table& kernels_ = kernels::chosen();
  Index row_ = 0;
  const T* cells_ = nullptr;
  std::vector<double> minima_;
  std::vector<std::int64_t> groups_;
  std::vector<Index> columns_;
  std::vector<double> gathered_;
};

template <class T>
class MatrixCosts final : public DenseCosts {
 public:
  MatrixCosts(const Matrix<T>& matrix, const Window<T>& window)
      : DenseCosts(matrix.rows, matrix.columns), matrix_(matrix), window_(window) {}

  [[nodiscard]] std::unique_ptr<RowScan> scan() const override {
    const auto row_of = [matrix = matrix_](Index index) { return matrix.row(index); };
    return std::make_unique<MatrixScan<T, decltype(row_of)>>(row_of, columns(), window_);
  }

  const double* row(Index index, double* buffer) const override {
    if constexpr (std::is_same_v<T, double>) {
      if (window_.is_open() && !window_.negate) return matrix_.row(index);
    }
    if (!kernels_.costs({matrix_.row(index), columns(), window_}, buffer)) throw InvalidCell();
    return buffer;
  }

  [[nodiscard]] double at(Index row, Index column) const override {
    return window_.cost(matrix_.row(row)[column]);
  }

 private:
  Matrix<T> matrix_;
  Window<T> window_;
  const kernels::ForCells<T>& kernels_ = kernels::chosen().for_cells<T>();
};

}  // namespace

std::unique_ptr<RowScan> DenseCosts::scan() const {
  auto row_of = [this, buffer = std::vector<double>(columns_)](Index index) mutable {
    return row(index, buffer.data());
  };
  return std::make_unique<MatrixScan<double, decltype(row_of)>>(std::move(row_of), columns_,
                                                                Window<double>());
}

template <class T>
std::unique_ptr<DenseCosts> dense_costs(const Matrix<T>& matrix, const Window<T>& window) {
  return std::make_unique<MatrixCosts<T>>(matrix, window);
}

template std::unique_ptr<DenseCosts> dense_costs(const Matrix<float>&, const Window<float>&);
template std::unique_ptr<DenseCosts> dense_costs(const Matrix<double>&, const Window<double>&);
template std::unique_ptr<DenseCosts> dense_costs(const Matrix<std::int64_t>&, const Window<std::int64_t>&);

}  // namespace allotter::match
