#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/pace.hpp"
#include "mip/model.hpp"

namespace allotter::mip {

class Highs;

/// A linear program of equations that gains columns, and is solved again from its last basis.
/// Every column is 0 or more.
class Lp {
 public:
  explicit Lp(const std::vector<double>& right_sides);
  ~Lp();

  Index add_column(double cost, std::span<const Term> terms);
  void set_cost(Index column, double cost) { costs_[column] = cost; }

  /// Returns false unless an optimum was reached by `until`.
  bool solve(double until, Pace& pace);

  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] const std::vector<double>& duals() const { return duals_; }

 private:
  void pass_changes();

  std::unique_ptr<Highs> highs_;
  std::vector<double> costs_;
  /// The columns that HiGHS does not have yet.
  std::vector<Index> starts_;
  std::vector<Index> rows_;
  std::vector<double> entries_;
  double objective_ = 0;
  std::vector<double> values_;
  std::vector<double> duals_;
};

}  // namespace allotter::mip
