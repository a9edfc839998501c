#include "core/base/lists.hpp"
#include "match/costs/fixed_point.hpp"
#include "match/costs/sparse_costs.hpp"
#include "match/lap/matrix_solvers.hpp"
#include "match/proof/proof.hpp"
#include "match/search/paths_and_auction.hpp"
#include "match/search/sparse_hungarian.hpp"

namespace allotter::match {
namespace {

/// Runs a search in doubles, and makes an outcome of its state. It is the same for every type of cell.
class SumSolver {
 public:
  /// Grows a matching to the largest size, and returns true if it is then full.
  using Complete = std::function<bool(std::vector<Index>&)>;

  SumSolver(ProofCosts costs, Index rows, Index columns, Complete complete, Run& run)
      : costs_(std::move(costs)), complete_(std::move(complete)), run_(run), state_(rows, columns) {}

  /// search(state, lists, feasible) is as search_dense.
  template <class Search>
  Outcome solve(Precision precision, Search search) {
    return finish(search(state_, lists_, [this] { return feasible(); }), precision);
  }

 private:
  Outcome finish(Ending ending, Precision precision) {
    if (ending == Ending::stopped) return stopped_outcome();
    if (ending == Ending::stuck && !feasible()) return {Status::infeasible, largest_};
    if (ending == Ending::matched && precision == Precision::rounded && is_within_rounding())
      return {Status::feasible, state_.held};
    Outcome outcome = ending == Ending::stuck
                          ? solve_in_integers(costs_, state_.rows(), state_.columns(), run_)
                          : prove(costs_, state_, lists_ ? &*lists_ : nullptr, run_);
    return outcome.status == Status::optimal ? outcome : stopped_outcome();
  }

  bool feasible() {
    if (!feasible_) feasible_ = complete_(largest_ = state_.held);
    return *feasible_;
  }

  /// Whether the search's rounding is negligible beside the steps between the plan's own costs. It is not
  /// where a huge cost had to be used, or where all costs share a huge part. Whole costs are always proved.
  [[nodiscard]] bool is_within_rounding() const {
    std::vector<double> costs = state_.held_cost;
    if (std::ranges::all_of(costs, [](double cost) { return cost == std::floor(cost); })) return false;
    std::ranges::sort(costs);
    // The steps between unequal costs, but for those within 256 units in the last place.
    std::vector<double> steps;
    for (std::size_t k = 1; k < costs.size(); ++k) {
      if (const double step = costs[k] - costs[k - 1]; step > std::abs(costs[k]) * 0x1p-44)
        steps.push_back(step);
    }
    if (steps.size() < 3) return false;
    const double median_step = nth_value(steps, (steps.size() - 1) / 2);
    const double magnitude = std::max(-costs.front(), costs.back()) - std::ranges::min(state_.price);
    // The error, taken as 32 units in the last place, must be under a millionth of the median step.
    return std::max(state_.tolerance, magnitude * 0x1p-47) < median_step * 0x1p-20;
  }

  /// A lower bound on a row's reduced costs from its shortlist alone, or minus infinity.
  [[nodiscard]] double listed_bound(Index row) const {
    if (!lists_) return -kInfinity;
    double least = lists_->unlisted_bound(row);
    lists_->for_row(row,
                    [&](Index column, double cost) { least = std::min(least, cost - state_.price[column]); });
    return least;
  }

  /// A greedy completion of the matching, and the dual bound of the prices.
  Outcome stopped_outcome() {
    state_.sync_spare_prices();
    const auto scan = costs_.scan();
    const auto free_scan = costs_.scan();
    const std::vector<double>& price = state_.price;
    std::vector<double> unless_taken = price;
    for (const Index column : state_.held) {
      if (column != kNone) unless_taken[column] = -kInfinity;
    }

    // Under any prices, no plan beats the rows' least reduced costs plus the lowest prices.
    std::vector<double> lowest = price;
    std::ranges::nth_element(lowest, lowest.begin() + std::max(state_.rows() - 1, 0));
    const double deepest = lowest.empty() ? 0 : -std::ranges::min(lowest);
    double bound = 0;
    double magnitude = 0;
    Outcome outcome{Status::unknown, state_.held};
    // This long after the time limit, rows are no longer read for a better bound or a better column.
    constexpr double kGraceSeconds = 0.05;
    const Stopwatch watch;
    const auto is_late = [&] {
      return run_.stop_reason() != StopReason::work_limit && watch.seconds() > kGraceSeconds;
    };
    for (Index row = 0; row < state_.rows(); ++row) {
      const double listed = is_late() ? listed_bound(row) : -kInfinity;
      const double least = listed > -kInfinity ? listed : scan->read(row, price.data(), 0);
      bound += least + lowest[row];
      magnitude += std::abs(least) + deepest;
      if (outcome.held[row] != kNone || is_late()) continue;
      const double best = free_scan->read(row, unless_taken.data(), 0);
      if (best == kInfinity) continue;
      free_scan->read_slacks(row, unless_taken.data(), 0, best,
                             [&](Index column) { outcome.held[row] = column; });
      unless_taken[outcome.held[row]] = -kInfinity;
    }
    // The bound is lowered by the most that rounding can have added to it.
    const double safe = bound - magnitude * 0x1p-51 * (state_.rows() + 4);
    if (std::isfinite(safe)) outcome.bound = safe;
    return outcome;
  }

  ProofCosts costs_;
  Complete complete_;
  Run& run_;
  PrimalDual<double> state_;
  std::optional<Shortlists> lists_;
  std::optional<bool> feasible_;
  std::vector<Index> largest_;
};

/// For a list with so many of the pairs that vectors over whole rows beat it.
template <class T>
std::optional<Outcome> solve_if_dense(const SparseMatrix<T>& matrix, Window<T> window, Run& run,
                                      Precision precision) {
  // A shorter list is solved in less time than the copy takes, and a sparser one would grow too much.
  constexpr std::uint64_t kFewestPairs = 4096, kMostCellsPerPair = 6;
  const std::uint64_t size = area(matrix.rows, matrix.columns);
  if (matrix.cells() < std::max(size / kMostCellsPerPair, kFewestPairs)) return std::nullopt;
  T forbidden = std::numeric_limits<T>::infinity();
  if constexpr (std::is_integral_v<T>) {
    forbidden = std::numeric_limits<T>::max();
    if (std::ranges::find(matrix.value, forbidden) != matrix.value.end()) return std::nullopt;
    window.high = std::min(window.high, forbidden - 1);
  }
  std::vector<T> cells;
  reserve_huge(cells, size);
  cells.resize(size, forbidden);
  const Matrix<T> dense{cells.data(), matrix.rows, matrix.columns, matrix.columns, 1};
  for (Index row = 0; row < matrix.rows; ++row)
    matrix.for_row(row, [&](Index column, T cell) { cells[row * dense.row_stride + column] = cell; });
  return solve_sum(dense, window, run, precision);
}

}  // namespace

template <class M>
Outcome solve_sum(const M& matrix, const Window<typename M::Value>& window, Run& run, Precision precision) {
  using T = typename M::Value;
  ProofCosts view{matrix.cells(), std::is_integral_v<T>, [&](Index row, Index column) {
                    return negated_if(window.negate, Dyadic(matrix.at(row, column)));
                  }};
  const auto solve_by = [&](auto search) {
    const auto complete = [&](std::vector<Index>& held) {
      return complete_matching(matrix, window, held, run.threads());
    };
    return SumSolver(std::move(view), matrix.rows, matrix.columns, complete, run).solve(precision, search);
  };
  if constexpr (kIsDense<M>) {
    const auto costs = dense_costs(matrix, window);
    const auto duplicates = whole_rows_fit(*costs) ? duplicate_columns(*costs) : std::vector<Index>();
    if constexpr (!kIsComputed<M>) {
      auto outcome = duplicates.empty() ? solve_if_gated(matrix, window, run, precision)
                                        : solve_around_big_m(matrix, matrix, window, run, precision);
      if (outcome) return *std::move(outcome);
    }
    view.dense = costs.get();
    return solve_by([&](auto& state, auto& lists, auto feasible) {
      return search_dense(*costs, duplicates, state, lists, run, feasible);
    });
  } else {
    if (auto outcome = solve_if_dense(matrix, window, run, precision)) return *std::move(outcome);
    SparseCosts costs(matrix, window);
    view.scan_list = [&] { return std::make_unique<SparseCosts<T>>(costs); };
    return solve_by([&](auto& state, auto& /*lists*/, auto feasible) {
      if (SparseHungarian<T>::suit(matrix)) {
        if (SparseHungarian(matrix, window, state, run).solve()) return Ending::matched;
        state.set_aside_spares();
      }
      return PathsAndAuction(costs, state, run, feasible).solve({});
    });
  }
}

template Outcome solve_sum(const Matrix<float>&, const Window<float>&, Run&, Precision);
template Outcome solve_sum(const Matrix<double>&, const Window<double>&, Run&, Precision);
template Outcome solve_sum(const Matrix<std::int64_t>&, const Window<std::int64_t>&, Run&, Precision);
template Outcome solve_sum(const SparseMatrix<double>&, const Window<double>&, Run&, Precision);
template Outcome solve_sum(const SparseMatrix<std::int64_t>&, const Window<std::int64_t>&, Run&, Precision);
template Outcome solve_sum(const Distances&, const Window<double>&, Run&, Precision);

}  // namespace allotter::match
