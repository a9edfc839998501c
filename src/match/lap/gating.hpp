#pragma once

#include <optional>

#include "match/model/outcome.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// A matrix in which nearly every cell holds the same worst value, as when a tracker gives far pairs one
/// great cost or boxes do not overlap. Which of those cells a plan uses makes no difference, so it is a
/// sparse problem in which each row has one more column of its own, at that value.
template <class T>
class Gating {
 public:
  using Cell = std::conditional_t<std::is_integral_v<T>, T, double>;

  /// Nothing if the matrix is not of that kind, or has an invalid cell. Its rows must be contiguous.
  static std::optional<Gating> of(const Matrix<T>& matrix, const Window<T>& window);

  [[nodiscard]] const SparseMatrix<Cell>& sparse() const { return sparse_; }

  /// The matrix's outcome, from that of the sparse problem.
  [[nodiscard]] Outcome outcome(Outcome of_sparse) const;

 private:
  SparseMatrix<Cell> sparse_;
  Number worst_cost_;
};

}  // namespace allotter::match
