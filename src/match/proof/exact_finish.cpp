#include "match/proof/exact_finish.hpp"

#include <stdexcept>

#include "core/numbers/wide_integer.hpp"
#include "match/search/path_search.hpp"

namespace allotter::match {
namespace {

template <class T, class Wide>
struct ExactCosts {
  using Price = Wide;
  static constexpr bool kPartial = false;

  const SparseMatrix<T>& cells;
  bool negate;
  int unit;

  template <class Visit>
  void for_row(Index row, Visit visit) const {
    cells.for_row(row, [&](Index column, T cell) {
      Dyadic cost(cell);
      if (negate) cost.mantissa = -cost.mantissa;
      visit(column, Wide(cost, unit));
    });
  }

  void prefetch(Index /*row*/) const {}

  [[nodiscard]] Number to_number(const Wide& value) const {
    return std::is_integral_v<T> ? Number(value.narrowed()) : Number(value.to_double(unit));
  }
};

/// Reads the prices off a full matching, and throws unless they prove it optimal.
template <class Costs>
Outcome checked_outcome(const Costs& costs, const Market<typename Costs::Price>& market) {
  using Wide = typename Costs::Price;
  const auto price = [&](Index column) { return market.price_of(column) - market.level; };
  Outcome outcome{Status::optimal, market.held};
  bool proved = true;
  for (Index row = 0; row < market.rows(); ++row) {
    const Wide own = market.held_cost[row] - price(market.held[row]);
    costs.for_row(row, [&](Index column, const Wide& cost) { proved &= own + price(column) <= cost; });
    outcome.row_prices.push_back(costs.to_number(own));
  }
  for (Index column = 0; column < market.columns(); ++column) {
    if (market.has_spares()) proved &= price(column) <= Wide();
    outcome.column_prices.push_back(costs.to_number(price(column)));
  }
  if (!proved) throw std::logic_error("the prices do not prove the matching optimal");
  return outcome;
}

template <class Wide, class T>
Outcome finish_in(const ExactCosts<T, Wide>& costs, const std::vector<double>& price,
                  std::span<const double> base, const std::vector<Index>& held, Run& run) {
  Market<Wide> market(costs.cells.rows, costs.cells.columns);
  for (Index column = 0; column < market.columns(); ++column) {
    market.price[column] = Wide(Dyadic(price[column]), costs.unit);
    if (!base.empty()) market.price[column] = market.price[column] + Wide(Dyadic(base[column]), costs.unit);
  }
  for (Index row = 0; row < market.rows(); ++row) {
    costs.for_row(row, [&](Index column, const Wide& cost) {
      if (column == held[row]) market.give(column, row, cost);
    });
  }
  market.set_aside_spares();
  PathSearch paths(costs, market, Wide(Dyadic(std::int64_t{1}), 3 - Wide::kBits));
  for (const Index row : paths.match_greedily()) {
    run.charge(1);
    if (run.should_stop()) return {Status::unknown, held};
    if (!paths.augment(row)) throw std::logic_error("a feasible matching was not found");
  }
  return checked_outcome(costs, market);
}

}  // namespace

template <class T>
Outcome finish_exactly(const SparseMatrix<T>& cells, bool negate, const std::vector<double>& price,
                       std::span<const double> base, const std::vector<Index>& held, Run& run) {
  Digits digits;
  for (const T cell : cells.value) digits.include(Dyadic(cell));
  for (const double value : price) digits.include(Dyadic(value));
  for (const double value : base) digits.include(Dyadic(value));
  // A path adds up to two terms a row, and the horizon needs room above that.
  const int bits = digits.top - digits.unit + static_cast<int>(std::bit_width(held.size())) + 8;
  const auto in = [&]<class Wide>(Wide) {
    return finish_in(ExactCosts<T, Wide>{cells, negate, digits.unit}, price, base, held, run);
  };
  if (bits <= WideInteger<2>::kBits) return in(WideInteger<2>());
  if constexpr (!std::is_integral_v<T>) {
    if (bits > WideInteger<4>::kBits) return in(WidestInteger());
  }
  return in(WideInteger<4>());
}

template Outcome finish_exactly(const SparseMatrix<double>&, bool, const std::vector<double>&,
                                std::span<const double>, const std::vector<Index>&, Run&);
template Outcome finish_exactly(const SparseMatrix<std::int64_t>&, bool, const std::vector<double>&,
                                std::span<const double>, const std::vector<Index>&, Run&);

}  // namespace allotter::match
