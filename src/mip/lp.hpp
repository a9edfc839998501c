#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/run/pace.hpp"
#include "mip/model.hpp"

namespace allotter::mip {

class Highs;

/// A linear program that gains columns and rows, and is solved again from its last basis.
/// Every column is 0 or more. Its answers are only as good as HiGHS's tolerances, so they prove nothing.
class Lp {
 public:
  /// It begins with these equations, and no columns.
  explicit Lp(const std::vector<double>& right_sides);
  ~Lp();

  Index add_column(double cost, std::span<const Term> terms);
  Index add_row(double low, std::span<const Term> terms, double high);
  void set_cost(Index column, double cost) { costs_[column] = cost; }
  /// For use right after a solve. Returns each row's new number, or none.
  std::vector<Index> remove_rows(std::span<const Index> rows);

  /// Returns false unless an optimum was reached by `until`.
  bool solve(double until, Pace& pace);

  [[nodiscard]] double objective() const { return objective_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] const std::vector<double>& duals() const { return duals_; }
  /// Whether the row's slack is basic, so that removing the row keeps the last optimum.
  [[nodiscard]] bool is_slack(Index row) const;

 private:
  void add_entries(std::span<const Term> terms);
  void pass_additions();

  std::unique_ptr<Highs> highs_;
  std::vector<double> costs_;
  Index rows_;
  /// A batch that HiGHS does not have yet. It holds rows if there are limits, and otherwise columns.
  std::vector<Index> starts_;
  std::vector<Index> indices_;
  std::vector<double> entries_;
  std::vector<double> lows_;
  std::vector<double> highs_of_rows_;
  /// Whether the last basis may break a row.
  bool needs_dual_ = true;
  /// HiGHS refused a number as too large.
  bool is_broken_ = false;
  double objective_ = 0;
  std::vector<double> values_;
  std::vector<double> duals_;
  std::vector<Index> row_statuses_;
};

}  // namespace allotter::mip
