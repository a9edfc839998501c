#include <stdexcept>

#include "match/costs/fixed_point.hpp"
#include "match/proof/proof.hpp"
#include "match/search/shortest_paths.hpp"

namespace allotter::match {
namespace {

template <class Wide>
struct ExactCosts {
  using Price = Wide;
  static constexpr bool kIsShortlist = false;

  const SparseMatrix<Dyadic>& cells;
  bool is_whole;
  int unit;

  template <class Visit>
  void for_row(Index row, Visit visit) const {
    cells.for_row(row, [&](Index column, Dyadic cost) { visit(column, to_fixed<Wide>(cost, unit)); });
  }

  void prefetch(Index /*row*/) const {}

  [[nodiscard]] Number to_number(const Wide& value) const {
    if constexpr (std::is_integral_v<Wide>) {
      return is_whole ? Number(value) : Number(std::ldexp(static_cast<double>(value), unit));
    } else {
      return is_whole ? Number(value.narrowed()) : Number(value.to_double(unit));
    }
  }
};

/// Reads the prices off a full matching, and throws unless they prove it optimal.
template <class Wide>
Outcome checked_outcome(const ExactCosts<Wide>& costs, const PrimalDual<Wide>& state) {
  const auto price = [&](Index column) { return state.price_of(column) - state.spare_price; };
  Outcome outcome{Status::optimal, state.held};
  bool proved = true;
  for (Index row = 0; row < state.rows(); ++row) {
    const Wide own = state.held_cost[row] - price(state.held[row]);
    costs.for_row(row, [&](Index column, const Wide& cost) { proved &= own + price(column) <= cost; });
    outcome.row_prices.push_back(costs.to_number(own));
  }
  for (Index column = 0; column < state.columns(); ++column) {
    if (state.has_spares()) proved &= price(column) <= Wide();
    outcome.column_prices.push_back(costs.to_number(price(column)));
  }
  if (!proved) throw std::logic_error("the prices do not prove the matching optimal");
  return outcome;
}

template <class Wide>
Outcome finish_in(const ExactCosts<Wide>& costs, const std::vector<double>& price,
                  std::span<const double> base, const std::vector<Index>& held, Run& run) {
  PrimalDual<Wide> state(costs.cells.rows, costs.cells.columns);
  for (Index column = 0; column < state.columns(); ++column) {
    state.price[column] = to_fixed<Wide>(Dyadic(price[column]), costs.unit);
    if (!base.empty()) state.price[column] += to_fixed<Wide>(Dyadic(base[column]), costs.unit);
  }
  for (Index row = 0; row < state.rows(); ++row) {
    costs.for_row(row, [&](Index column, const Wide& cost) {
      if (column == held[row]) state.assign(column, row, cost);
    });
  }
  state.set_aside_spares();
  ShortestPaths paths(costs, state, power_of_two<Wide>(8 * sizeof(Wide) - 3));
  for (const Index row : paths.match_greedily()) {
    run.charge(1);
    if (run.should_stop()) return {Status::unknown, held};
    if (!paths.augment(row)) throw std::logic_error("a feasible matching was not found");
  }
  return checked_outcome(costs, state);
}

}  // namespace

Outcome finish_exactly(const SparseMatrix<Dyadic>& costs, bool is_whole, const std::vector<double>& price,
                       std::span<const double> base, const std::vector<Index>& held, Run& run) {
  Digits digits;
  for (const Dyadic cost : costs.value) digits.include(cost);
  for (const double value : price) digits.include(Dyadic(value));
  for (const double value : base) digits.include(Dyadic(value));
  // A path adds up to two terms a row, and the distance that means "unreachable" must lie well above that.
  const int bits = digits.top - digits.unit + static_cast<int>(std::bit_width(held.size())) + 8;
  return with_fixed_point(bits, [&]<class Wide>(Wide) {
    return finish_in(ExactCosts<Wide>{costs, is_whole, digits.unit}, price, base, held, run);
  });
}

}  // namespace allotter::match
