#include "match/lap/sum.hpp"

#include "match/costs/slack_scan.hpp"
#include "match/costs/sparse_costs.hpp"
#include "match/lap/gating.hpp"
#include "match/lap/stand_in.hpp"
#include "match/matching/largest_matching.hpp"
#include "match/proof/proof.hpp"
#include "match/search/dense_search.hpp"
#include "match/search/repeats.hpp"
#include "match/search/shortlists.hpp"
#include "match/search/sum_search.hpp"
#include "match/search/tie_phases.hpp"

namespace allotter::match {
namespace {

template <class M>
class SumSolver {
 public:
  using T = typename M::Value;

  SumSolver(const M& matrix, const Window<T>& window, Run& run)
      : matrix_(matrix), window_(window), run_(run), market_(matrix.rows, matrix.columns) {}

  Outcome solve(Precision precision) {
    if constexpr (kIsDense<M>) {
      costs_ = dense_costs(matrix_, window_);
      if (whole_rows_fit(*costs_)) repeats_ = repeated_columns(*costs_);
    }
    if constexpr (std::is_same_v<M, Matrix<T>>) {
      if (auto outcome = solve_if_gated(precision)) return *std::move(outcome);
    } else if constexpr (!kIsDense<M>) {
      if (auto outcome = solve_if_dense(precision)) return *std::move(outcome);
    }
    const Ending ending = search();
    if (ending == Ending::stopped) return stopped_outcome();
    if (ending == Ending::stuck && !feasible()) return {Status::infeasible, largest_};
    if (ending == Ending::matched && precision == Precision::rounded && is_within_rounding())
      return {Status::feasible, market_.held};
    Proof<M> proof(matrix_, window_, costs_.get(), lists_ ? &*lists_ : nullptr, run_);
    Outcome outcome = ending == Ending::stuck ? proof.from_scratch() : proof.finish(market_);
    return outcome.status == Status::optimal ? outcome : stopped_outcome();
  }

 private:
  /// For a matrix whose worst value marks the pairs that should not be made.
  std::optional<Outcome> solve_if_gated(Precision precision) {
    const auto gating = repeats_.empty() ? Gating<T>::of(matrix_, window_) : std::nullopt;
    if (!gating) return solve_around_stand_in(matrix_, matrix_, window_, run_, precision);
    if (auto outcome = solve_around_stand_in(matrix_, gating->sparse(), window_, run_, precision))
      return outcome;
    return gating->outcome(solve_sum(gating->sparse(), {.negate = window_.negate}, run_, precision));
  }

  /// For a list with so many of the pairs that vectors over whole rows beat it.
  std::optional<Outcome> solve_if_dense(Precision precision) {
    constexpr std::size_t kFewestCells = 4096, kMostCellsPerPair = 6;
    const std::size_t area = static_cast<std::size_t>(matrix_.rows) * matrix_.columns;
    if (matrix_.cells() < std::max(area / kMostCellsPerPair, kFewestCells)) return std::nullopt;
    Window<T> window = window_;
    T forbidden = std::numeric_limits<T>::infinity();
    if constexpr (std::is_integral_v<T>) {
      forbidden = std::numeric_limits<T>::max();
      if (std::ranges::find(matrix_.value, forbidden) != matrix_.value.end()) return std::nullopt;
      window.high = std::min(window.high, forbidden - 1);
    }
    std::vector<T> cells;
    reserve_huge(cells, area);
    cells.resize(area, forbidden);
    const Matrix<T> dense{cells.data(), matrix_.rows, matrix_.columns, matrix_.columns, 1};
    for (Index row = 0; row < matrix_.rows; ++row)
      matrix_.for_row(row, [&](Index column, T cell) { cells[row * dense.row_stride + column] = cell; });
    return solve_sum(dense, window, run_, precision);
  }

  Ending search() {
    const auto is_feasible = [this] { return feasible(); };
    if constexpr (kIsDense<M>) {
      return search_dense(*costs_, repeats_, market_, lists_, run_, is_feasible);
    } else {
      if (TiePhases<T>::suit(matrix_)) {
        if (TiePhases(matrix_, window_, market_, run_).solve()) return Ending::matched;
        market_.set_aside_spares();
      }
      SparseCosts costs(matrix_, window_);
      return SumSearch(costs, market_, run_, is_feasible).solve({});
    }
  }

  bool feasible() {
    if (largest_.empty()) largest_ = market_.held;
    if (!feasible_) feasible_ = complete_matching(matrix_, window_, largest_, run_.threads());
    return *feasible_;
  }

  /// Whether the search's rounding is negligible beside the steps between the plan's own costs. It is not
  /// where a huge cost had to be used, or where all costs share a huge part. Whole costs are owed exactness.
  [[nodiscard]] bool is_within_rounding() const {
    std::vector<double> costs = market_.held_cost;
    if (std::ranges::all_of(costs, [](double cost) { return cost == std::floor(cost); })) return false;
    std::ranges::sort(costs);
    std::vector<double> steps;
    for (std::size_t k = 1; k < costs.size(); ++k) {
      if (const double step = costs[k] - costs[k - 1]; step > std::abs(costs[k]) * 0x1p-44)
        steps.push_back(step);
    }
    if (steps.size() < 3) return false;
    const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
    std::ranges::nth_element(steps, middle);
    const double magnitude = std::max(-costs.front(), costs.back()) - std::ranges::min(market_.price);
    // The error, taken as 32 units in the last place, must be under a millionth of the median step.
    return std::max(market_.tolerance, magnitude * 0x1p-47) < *middle * 0x1p-20;
  }

  /// A floor under a row's reduced costs that needs no read, or minus infinity.
  [[nodiscard]] double listed_floor(Index row) const {
    if (!lists_) return -kInfinity;
    double least = lists_->floor(row);
    lists_->for_row(
        row, [&](Index column, double cost) { least = std::min(least, cost - market_.price[column]); });
    return least;
  }

  Outcome stopped_outcome() {
    market_.settle_spares();
    SlackScan<M> scan(matrix_, window_, costs_.get());
    SlackScan<M> free_scan(matrix_, window_, costs_.get());
    const std::vector<double>& price = market_.price;
    std::vector<double> unless_taken = price;
    for (const Index column : market_.held) {
      if (column != kNone) unless_taken[column] = -kInfinity;
    }

    // Under any prices, no plan beats the rows' least reduced costs plus the lowest prices.
    std::vector<double> lowest = price;
    std::ranges::nth_element(lowest, lowest.begin() + std::max(matrix_.rows - 1, 0));
    const double deepest = lowest.empty() ? 0 : -std::ranges::min(lowest);
    double bound = 0;
    double magnitude = 0;
    Outcome outcome{Status::unknown, market_.held};
    const auto skip = [](Index, T) {};
    // Past the time limit, rows are no longer read for a better bound or a better column.
    constexpr double kGraceSeconds = 0.05;
    const Stopwatch watch;
    const auto is_late = [&] {
      return run_.stop_reason() != StopReason::work_limit && watch.seconds() > kGraceSeconds;
    };
    for (Index row = 0; row < matrix_.rows; ++row) {
      const double listed = is_late() ? listed_floor(row) : -kInfinity;
      const double least = listed > -kInfinity ? listed : scan.read(row, price.data(), 0, -kInfinity, skip);
      bound += least + lowest[row];
      magnitude += std::abs(least) + deepest;
      if (outcome.held[row] != kNone || is_late()) continue;
      const double best = free_scan.read(row, unless_taken.data(), 0, -kInfinity, skip);
      if (best == kInfinity) continue;
      free_scan.read(row, unless_taken.data(), 0, best, [&](Index column, T) { outcome.held[row] = column; });
      unless_taken[outcome.held[row]] = -kInfinity;
    }
    const double safe = bound - magnitude * 0x1p-51 * (matrix_.rows + 4);
    if (std::isfinite(safe)) outcome.bound = safe;
    return outcome;
  }

  const M& matrix_;
  Window<T> window_;
  Run& run_;
  Market<double> market_;
  std::unique_ptr<DenseCosts> costs_;
  std::vector<Index> repeats_;
  std::optional<Shortlists> lists_;
  std::optional<bool> feasible_;
  std::vector<Index> largest_;
};

}  // namespace

template <class M>
Outcome solve_sum(const M& matrix, const Window<typename M::Value>& window, Run& run, Precision precision) {
  return SumSolver<M>(matrix, window, run).solve(precision);
}

template Outcome solve_sum(const Matrix<float>&, const Window<float>&, Run&, Precision);
template Outcome solve_sum(const Matrix<double>&, const Window<double>&, Run&, Precision);
template Outcome solve_sum(const Matrix<std::int64_t>&, const Window<std::int64_t>&, Run&, Precision);
template Outcome solve_sum(const SparseMatrix<double>&, const Window<double>&, Run&, Precision);
template Outcome solve_sum(const SparseMatrix<std::int64_t>&, const Window<std::int64_t>&, Run&, Precision);
template Outcome solve_sum(const Distances&, const Window<double>&, Run&, Precision);

}  // namespace allotter::match
