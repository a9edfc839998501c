#include "match/model/cost_step.hpp"

#include <cmath>
#include <numeric>

#include "core/numbers/wide_integer.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {

CostStep::CostStep(const Problem& problem) {
  // This may run after the time limit, so of a larger table only the type of the cells is used.
  constexpr std::size_t kMostCells = 1 << 22;
  // Decimals are tried to six places.
  constexpr double kMillion = 1e6;
  std::int64_t odd_factor = 0;
  int exponent = std::numeric_limits<double>::max_exponent;
  std::int64_t millionths = 0;
  bool are_decimals = true;
  const auto include = [&](auto cost) {
    if (cost == 0) return;
    odd_factor = std::gcd(odd_factor, Dyadic(cost).mantissa);
    exponent = std::min(exponent, Dyadic(cost).exponent);
    const double size = std::abs(static_cast<double>(cost));
    are_decimals = are_decimals && size * kMillion < 0x1p50 && std::round(size * kMillion) / kMillion == size;
    if (are_decimals) millionths = std::gcd(millionths, std::llround(size * kMillion));
    error_ += size * 0x1p-50;
  };
  if (stored_cells(problem.table) <= kMostCells) {
    for_allowed_pairs(problem, [&](Index, Index, auto cell) { include(cell); });
  } else {
    if (!has_integer_cells(problem.table)) return;
    include(std::int64_t{1});
  }
  const double unmatched = problem.unmatched_cost.value_or(0).to_double();
  if (std::abs(unmatched) >= 0x1p53) return;
  include(unmatched);
  error_ += std::abs(unmatched) * 0x1p-50 * (problem.table.agents() + problem.table.tasks());
  if (odd_factor == 0) include(std::int64_t{1});
  const double binary = odd_factor < std::int64_t{1} << 53 ? std::ldexp(odd_factor, exponent) : 0;
  size_ = std::max(binary, are_decimals ? static_cast<double>(millionths) / kMillion : 0);
  if (size_ == binary) error_ = 0;
}

double CostStep::round_up(double bound) const {
  // A bound this little over a multiple, in steps, may owe that to rounding or to HiGHS's tolerances.
  constexpr double kDoubt = 0.01;
  const double steps = std::ceil((bound - error_) / size_ - kDoubt);
  if (!(std::abs(steps) < 0x1p40)) return bound;
  const double multiple = steps * size_ + 0.0;
  const bool is_exact = error_ == 0 && std::fma(steps, size_, -multiple) == 0;
  return std::max(bound, is_exact ? multiple : multiple - error_ - std::abs(multiple) * 0x1p-50);
}

}  // namespace allotter::match
