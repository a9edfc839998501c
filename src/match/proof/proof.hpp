#pragma once

#include <optional>
#include <vector>

#include "core/run/parallel.hpp"
#include "match/costs/slack_scan.hpp"
#include "match/proof/certificate.hpp"
#include "match/proof/exact_finish.hpp"
#include "match/proof/residuals.hpp"
#include "match/search/dense_search.hpp"

namespace allotter::match {

/// Turns a full matching that is best to within rounding into the exact optimum, with prices that prove it.
///
/// One pass checks the prices against every cell and gathers the pairs that rounding leaves in doubt. A few
/// are settled in wide integers. Where ties make them many, a second search in doubles comes first, over
/// what the prices leave of the costs. If the run stops, the outcome is not optimal.
template <class M>
class Proof {
 public:
  using T = typename M::Value;

  /// `costs` is null for a sparse matrix. `lists` may be null.
  Proof(const M& matrix, const Window<T>& window, const DenseCosts* costs, const Shortlists* lists, Run& run)
      : matrix_(matrix), window_(window), costs_(costs), lists_(lists), run_(run) {}

  Outcome finish(const Market<double>& market) {
    const Certificate certificate(market, kWhole);
    if (!(certificate.magnitude() < kHorizon)) return from_scratch();
    const bool may_refine = kIsDense<M> && !kWhole && whole_rows_fit(*costs_);
    if (certificate.sums_are_exact() && (!may_refine || sampled_slacks(certificate).least >= 0) &&
        read_slacks(certificate, -kInfinity) >= 0)
      return certificate.optimal_outcome();
    if (may_refine && sampled_slacks(certificate).suspects_a_row > kFewSuspects) {
      if (auto outcome = refine(certificate)) return *std::move(outcome);
    }
    return settle_suspects(certificate, market, nullptr);
  }

  /// For costs so large that doubles cannot add them. A full matching must exist.
  Outcome from_scratch() {
    lists_ = nullptr;
    const std::vector<double> zeros(matrix_.columns);
    read_slacks(zeros, zeros, kInfinity);
    return finish_exactly(suspects_, window_.negate, zeros, {}, std::vector<Index>(matrix_.rows, kNone),
                          run_);
  }

 private:
  static constexpr bool kWhole = std::is_integral_v<T>;
  /// With more than this in a row, wide integers cost more than a second search.
  static constexpr double kFewSuspects = 8;
  using Suspects = SparseMatrix<std::conditional_t<kWhole, T, double>>;

  struct SampledSlacks {
    double least = kInfinity;
    double suspects_a_row = 0;
  };

  [[nodiscard]] SampledSlacks sampled_slacks(const Certificate& certificate) const {
    constexpr std::int64_t kSamples = 8;
    const double limit = certificate.suspect_limit(certificate.usual_least_slack());
    SlackScan<M> scan(matrix_, window_, costs_);
    SampledSlacks sampled;
    for (std::int64_t sample = 0; sample < kSamples; ++sample) {
      const auto row = static_cast<Index>((2 * sample + 1) * matrix_.rows / (2 * kSamples));
      const double least = scan.read(row, certificate.column_price.data(), certificate.row_price[row], limit,
                                     [&](Index, T) { sampled.suspects_a_row += 1.0 / kSamples; });
      sampled.least = std::min(sampled.least, least);
    }
    return sampled;
  }

  /// The prices are those of the costs, or with a base, those of the residuals that costs_ then points to.
  Outcome settle_suspects(const Certificate& certificate, const Market<double>& market,
                          const BasePrices* base) {
    double limit = certificate.suspect_limit(certificate.usual_least_slack());
    if (const double needed = certificate.suspect_limit(read_slacks(certificate, limit)); needed > limit) {
      limit = needed;
      read_slacks(certificate, limit);
    }
    // Whole costs are owed whole prices, which only the exact finish can give from here.
    if (!kWhole && certificate.is_unique(suspects_.start, suspects_.column, limit))
      return with_base(certificate.optimal_outcome(), base);
    return finish_exactly(suspects_, window_.negate, certificate.column_price,
                          base == nullptr ? std::span<const double>() : base->of_columns, market.held, run_);
  }

  /// Nothing if the second search does not bring the optimum nearer.
  std::optional<Outcome> refine(const Certificate& rough) {
    // A guess that holds the pairs of the optimum. The proof reads the others as well.
    const double limit = rough.suspect_limit(2 * rough.usual_least_slack());
    const BasePrices base(rough, matrix_.rows == matrix_.columns ? 0 : limit);
    Market<double> market(matrix_.rows, matrix_.columns);
    market.price = base.remainder;
    const Ending ending = search_residuals(Residuals(*costs_, base, limit), market, run_);
    if (ending == Ending::stopped) return Outcome{};
    if (ending == Ending::stuck) return std::nullopt;
    for (Index column = 0; column < matrix_.columns; ++column) {
      if (market.owner[column] < 0 && base.of_columns[column] != 0) return std::nullopt;
    }
    const Certificate certificate(market, false);
    Residuals residuals(*costs_, base, kInfinity);
    Proof fine(matrix_, window_, &residuals, nullptr, run_);
    if (certificate.sums_are_exact()) {
      // A residual above every sum of prices has slack, whether or not it is rounded.
      residuals.watch_rounding(2 * certificate.magnitude());
      if (fine.read_slacks(certificate, -kInfinity) >= 0 && !residuals.met_rounding())
        return with_base(certificate.optimal_outcome(), &base);
      residuals.watch_rounding(-kInfinity);
    }
    return fine.settle_suspects(certificate, market, &base);
  }

  static Outcome with_base(Outcome outcome, const BasePrices* base) {
    const auto add = [](std::vector<Number>& prices, const std::vector<double>& more) {
      for (std::size_t k = 0; k < more.size(); ++k) prices[k] = prices[k].to_double() + more[k];
    };
    if (base == nullptr) return outcome;
    add(outcome.row_prices, base->of_rows);
    add(outcome.column_prices, base->of_columns);
    return outcome;
  }

  double read_slacks(const Certificate& certificate, double limit) {
    return read_slacks(certificate.row_price, certificate.column_price, limit);
  }

  /// Checks every cell against column prices of at most 0, and keeps the pairs whose slack is at most
  /// `limit`. Returns the least slack, or something between that and 0. A row is not read again if the
  /// costs outside its shortlist, as first read, are too great to matter.
  double read_slacks(const std::vector<double>& row_price, const std::vector<double>& price, double limit) {
    const int parts = threads_for_pass(run_.threads(), matrix_.cells());
    std::vector<Suspects> found(parts);
    std::vector<double> least(parts);
    for_ranges(matrix_.rows, parts, [&](int part, Index begin, Index end) {
      SlackScan<M> scan(matrix_, window_, costs_);
      Suspects suspects;
      std::vector<Index> listed;
      double least_here = kInfinity;
      for (Index row = begin; row < end; ++row) {
        const auto keep = [&](Index column, T cell) { suspects.add(column, cell); };
        if (const double rest = lists_ != nullptr ? lists_->cost_floor(row) - row_price[row] : -kInfinity;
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

  const M& matrix_;
  Window<T> window_;
  const DenseCosts* costs_;
  const Shortlists* lists_;
  Run& run_;
  Suspects suspects_;
};

}  // namespace allotter::match
