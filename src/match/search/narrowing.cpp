#include "match/search/narrowing.hpp"

#include <algorithm>
#include <array>

#include "core/numbers/random.hpp"
#include "match/costs/row_kernels.hpp"

namespace allotter::match {
namespace {

std::size_t count_bits(const std::vector<Word>& words) {
  std::size_t count = 0;
  for (const Word word : words) count += std::popcount(word);
  return count;
}

/// Marks more than `count` of the least costs, or all that are allowed.
void mark_best(const row_kernels::PricedRow& row, std::size_t count, Random& random,
               std::vector<Word>& bits) {
  constexpr double kGreatest = std::numeric_limits<double>::max();
  std::array<double, 256> sample{};
  for (double& cost : sample) cost = std::min(row.cost[random.below(row.size)], kGreatest);
  for (std::size_t rank = count * sample.size() / row.size + 1;; rank += rank / 2 + 1) {
    const bool is_sampled = rank < sample.size();
    if (is_sampled) std::ranges::nth_element(sample, sample.begin() + static_cast<std::ptrdiff_t>(rank));
    row_kernels::chosen().bits_up_to(row, is_sampled ? sample[rank] : kGreatest, bits.data());
    if (!is_sampled || sample[rank] == kGreatest || count_bits(bits) > count) return;
  }
}

}  // namespace

std::optional<Narrowing> Narrowing::of(const DenseCosts& costs) {
  if (!may_pay(costs)) return std::nullopt;
  std::vector<double> room(costs.columns());
  const std::vector<double> zeros(costs.columns());
  std::vector<Word> is_kept(words_for(costs.columns()));
  std::vector<Word> is_best(is_kept.size());
  Random random(0);
  for (Index row = 0; row < costs.rows(); ++row) {
    const row_kernels::PricedRow priced{costs.row(row, room.data()), zeros.data(), costs.columns()};
    if (!(row_kernels::chosen().least(priced) > -kInfinity)) throw InvalidCell();
    mark_best(priced, costs.rows(), random, is_best);
    std::ranges::transform(is_kept, is_best, is_kept.begin(), std::bit_or());
    if (2 * count_bits(is_kept) > room.size()) return std::nullopt;
  }
  Narrowing narrowing;
  narrowing.rows_ = costs.rows();
  for_bits(is_kept, [&](Index column) { narrowing.columns_.push_back(column); });
  if (std::ssize(narrowing.columns_) <= costs.rows()) return std::nullopt;
  reserve_huge(narrowing.cells_, costs.rows() * narrowing.columns_.size());
  for (Index row = 0; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, room.data());
    for (const Index column : narrowing.columns_) narrowing.cells_.push_back(cost[column]);
  }
  return narrowing;
}

Matrix<double> Narrowing::matrix() const {
  const auto width = static_cast<Index>(columns_.size());
  return {cells_.data(), rows_, width, width, 1};
}

void Narrowing::widen(Market<double> narrow, Market<double>& wide) const {
  narrow.settle_spares();
  wide = Market<double>(rows_, wide.columns());
  wide.level = narrow.level;
  wide.tolerance = narrow.tolerance;
  std::ranges::fill(wide.price, narrow.level);
  for (Index column = 0; column < narrow.columns(); ++column)
    wide.price[columns_[column]] = narrow.price[column];
  for (Index row = 0; row < rows_; ++row) {
    if (narrow.held[row] != kNone) wide.give(columns_[narrow.held[row]], row, narrow.held_cost[row]);
  }
}

}  // namespace allotter::match
