#include "match/sum.hpp"

#include "match/certificate.hpp"
#include "match/exact_finish.hpp"
#include "match/largest_matching.hpp"
#include "match/shortlists.hpp"
#include "match/slack_scan.hpp"
#include "match/sparse_costs.hpp"
#include "match/sum_search.hpp"

namespace allotter::match {
namespace {

template <class M>
class SumSolver {
 public:
  using T = typename M::Value;

  SumSolver(const M& matrix, const Window<T>& window, Run& run)
      : matrix_(matrix), window_(window), run_(run), market_(matrix.rows, matrix.columns) {}

  Outcome solve() {
    const Ending ending = search();
    if (ending == Ending::stopped) return stopped_outcome();
    if (ending == Ending::stuck) return feasible() ? from_scratch() : Outcome{Status::infeasible, largest_};
    Outcome outcome = prove();
    return outcome.status == Status::optimal ? outcome : stopped_outcome();
  }

 private:
  static constexpr bool kWhole = std::is_integral_v<T>;
  using Suspects = SparseMatrix<std::conditional_t<kWhole, T, double>>;

  Ending search() {
    const auto search_in = [&](auto&& graph) {
      return SumSearch(graph, market_, run_, [this] { return feasible(); }).solve();
    };
    if constexpr (kIsDense<M>) {
      costs_ = dense_costs(matrix_, window_);
      return search_in(lists_.emplace(*costs_));
    } else {
      return search_in(SparseCosts(matrix_, window_));
    }
  }

  bool feasible() {
    if (largest_.empty()) largest_ = market_.held;
    if (!feasible_) feasible_ = complete_matching(matrix_, window_, largest_, run_.threads());
    return *feasible_;
  }

  Outcome prove() {
    const Certificate certificate(market_, kWhole);
    if (!(certificate.magnitude() < kHorizon)) return from_scratch();
    const auto slack_pass = [&](double limit) {
      return read_slacks(certificate.row_price, certificate.column_price, limit);
    };
    if (certificate.sums_are_exact() && slack_pass(-kInfinity) >= 0) return certificate.optimal_outcome();
    double limit = certificate.suspect_limit(certificate.usual_least_slack());
    if (const double needed = certificate.suspect_limit(slack_pass(limit)); needed > limit) {
      limit = needed;
      slack_pass(limit);
    }
    // Whole costs are owed whole prices, which only the exact finish can give from here.
    if (!kWhole && certificate.is_unique(suspects_.start, suspects_.column, limit)) {
      return certificate.optimal_outcome();
    }
    return finish_exactly(suspects_, window_.negate, certificate.column_price, market_.held, run_);
  }

  /// For costs so large that doubles cannot add them.
  Outcome from_scratch() {
    const std::vector<double> zeros(matrix_.columns);
    read_slacks(zeros, zeros, kInfinity);
    return finish_exactly(suspects_, window_.negate, zeros, std::vector<Index>(matrix_.rows, kNone), run_);
  }

  /// Checks every cell against column prices of at most 0, and keeps the pairs whose slack is at most
  /// `limit`. Returns the least slack, or something between that and 0. A row is not read again if the
  /// costs outside its shortlist, as first read, are too great to matter.
  double read_slacks(const std::vector<double>& row_price, const std::vector<double>& price, double limit) {
    const int parts = threads_for_pass(run_.threads(), matrix_.cells());
    std::vector<Suspects> found(parts);
    std::vector<double> least(parts);
    for_ranges(matrix_.rows, parts, [&](int part, Index begin, Index end) {
      SlackScan<M> scan(matrix_, window_);
      Suspects suspects;
      std::vector<Index> listed;
      double least_here = kInfinity;
      for (Index row = begin; row < end; ++row) {
        const auto keep = [&](Index column, T cell) { suspects.add(column, cell); };
        if (const double rest = lists_ ? lists_->cost_floor(row) - row_price[row] : -kInfinity;
            rest >= 0 && rest > limit) {
          lists_->for_row(row, [&](Index column, double cost) {
            const double slack = cost - (price[column] + row_price[row]);
            least_here = std::min(least_here, slack);
            if (slack <= limit) listed.push_back(column);
          });
          std::ranges::sort(listed);
          for (const Index column : listed) keep(column, matrix_.at(row, column));
          listed.clear();
        } else {
          least_here = std::min(least_here, scan.read(row, price.data(), row_price[row], limit, keep));
        }
        suspects.end_row();
      }
      found[part] = std::move(suspects);
      least[part] = least_here;
    });
    suspects_ = std::move(found[0]);
    suspects_.columns = matrix_.columns;
    for (int part = 1; part < parts; ++part) {
      for (Index row = 0; row < found[part].rows; ++row) {
        found[part].for_row(row, [&](Index column, auto cell) { suspects_.add(column, cell); });
        suspects_.end_row();
      }
    }
    return std::ranges::min(least);
  }

  Outcome stopped_outcome() {
    market_.settle_spares();
    SlackScan<M> scan(matrix_, window_);
    SlackScan<M> free_scan(matrix_, window_);
    const std::vector<double>& price = market_.price;
    std::vector<double> unless_taken = price;
    for (const Index column : market_.held) {
      if (column != kNone) unless_taken[column] = -kInfinity;
    }

    // Under any prices, no plan beats the rows' least reduced costs plus the lowest prices.
    std::vector<double> lowest = price;
    std::ranges::nth_element(lowest, lowest.begin() + std::max(matrix_.rows - 1, 0));
    const double deepest = lowest.empty() ? 0 : -std::ranges::min(lowest);
    long double bound = 0;
    long double magnitude = 0;
    Outcome outcome{Status::unknown, market_.held};
    const auto skip = [](Index, T) {};
    for (Index row = 0; row < matrix_.rows; ++row) {
      const double least = scan.read(row, price.data(), 0, -kInfinity, skip);
      bound += static_cast<long double>(least) + lowest[row];
      magnitude += std::abs(least) + deepest;
      if (outcome.held[row] != kNone) continue;
      const double best = free_scan.read(row, unless_taken.data(), 0, -kInfinity, skip);
      if (best == kInfinity) continue;
      free_scan.read(row, unless_taken.data(), 0, best, [&](Index column, T) { outcome.held[row] = column; });
      unless_taken[outcome.held[row]] = -kInfinity;
    }
    const auto safe = static_cast<double>(bound - magnitude * 0x1p-52L * (matrix_.rows + 4));
    if (std::isfinite(safe)) outcome.bound = safe;
    return outcome;
  }

  const M& matrix_;
  Window<T> window_;
  Run& run_;
  Market<double> market_;
  std::unique_ptr<DenseCosts> costs_;
  std::optional<Shortlists> lists_;
  Suspects suspects_;
  std::optional<bool> feasible_;
  std::vector<Index> largest_;
};

}  // namespace

template <class M>
Outcome solve_sum(const M& matrix, const Window<typename M::Value>& window, Run& run) {
  return SumSolver<M>(matrix, window, run).solve();
}

template Outcome solve_sum(const Matrix<float>&, const Window<float>&, Run&);
template Outcome solve_sum(const Matrix<double>&, const Window<double>&, Run&);
template Outcome solve_sum(const Matrix<std::int64_t>&, const Window<std::int64_t>&, Run&);
template Outcome solve_sum(const SparseMatrix<double>&, const Window<double>&, Run&);
template Outcome solve_sum(const SparseMatrix<std::int64_t>&, const Window<std::int64_t>&, Run&);
template Outcome solve_sum(const Distances&, const Window<double>&, Run&);

}  // namespace allotter::match
