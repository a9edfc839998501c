#include "match/proof/proof.hpp"

#include "core/run/parallel.hpp"
#include "match/proof/residuals.hpp"

namespace allotter::match {
namespace {

class Proof {
 public:
  Proof(ProofCosts costs, Index rows, Index columns, const Shortlists* lists, Run& run)
      : costs_(std::move(costs)), rows_(rows), columns_(columns), lists_(lists), run_(run) {}

  Outcome finish(const PrimalDual<double>& state) {
    // With more near-tight pairs than this in a row, wide integers cost more than a second search.
    constexpr double kFewPairs = 8;
    const Certificate certificate(state, costs_.is_whole);
    if (!(certificate.magnitude() < kUnreachable)) return solve_in_integers(costs_, rows_, columns_, run_);
    const bool may_refine = costs_.dense != nullptr && !costs_.is_whole && whole_rows_fit(*costs_.dense);
    const SampledSlacks sampled = may_refine ? sampled_slacks(certificate) : SampledSlacks();
    if (certificate.sums_are_exact() && sampled.least >= 0 && read_slacks(certificate, -kInfinity) >= 0)
      return certificate.optimal_outcome();
    if (auto outcome = sampled.near_tight_per_row > kFewPairs ? refine(certificate) : std::nullopt)
      return *std::move(outcome);
    return resolve_near_tight(certificate, state, nullptr);
  }

 private:
  struct SampledSlacks {
    double least = kInfinity;
    double near_tight_per_row = 0;
  };

  /// From a few evenly spaced rows, to choose the way without a pass over all.
  [[nodiscard]] SampledSlacks sampled_slacks(const Certificate& certificate) const {
    constexpr std::int64_t kSamples = 8;
    const double limit = certificate.near_tight_limit(certificate.usual_least_slack());
    const auto scan = costs_.scan();
    SampledSlacks sampled;
    for (std::int64_t sample = 0; sample < kSamples; ++sample) {
      const auto row = static_cast<Index>((2 * sample + 1) * rows_ / (2 * kSamples));
      const double least =
          scan->read_slacks(row, certificate.column_price.data(), certificate.row_price[row], limit,
                            [&](Index) { sampled.near_tight_per_row += 1.0 / kSamples; });
      sampled.least = std::min(sampled.least, least);
    }
    return sampled;
  }

  /// With a base, the certificate and costs_.dense are those of the residuals.
  Outcome resolve_near_tight(const Certificate& certificate, const PrimalDual<double>& state,
                             const BasePrices* base) {
    double limit = certificate.near_tight_limit(certificate.usual_least_slack());
    if (const double needed = certificate.near_tight_limit(read_slacks(certificate, limit)); needed > limit) {
      limit = needed;
      read_slacks(certificate, limit);
    }
    // Whole costs must get whole prices, which only the exact finish can give from here.
    if (!costs_.is_whole && certificate.is_unique(near_tight_.start, near_tight_.column, limit))
      return with_base(certificate.optimal_outcome(), base);
    return finish_exactly(near_tight_, costs_.is_whole, certificate.column_price,
                          base == nullptr ? std::span<const double>() : base->of_columns, state.held, run_);
  }

  /// Nothing if the second search does not bring the optimum nearer.
  std::optional<Outcome> refine(const Certificate& rough) {
    // The pairs of the optimum are probably within this limit. The proof reads the others as well.
    const double limit = rough.near_tight_limit(2 * rough.usual_least_slack());
    const BasePrices base(rough, rows_ == columns_ ? 0 : limit);
    PrimalDual<double> state(rows_, columns_);
    state.price = base.remainder;
    const Ending ending = search_hungarian(Residuals(*costs_.dense, base, limit), state, run_);
    if (ending == Ending::stopped) return Outcome{};
    if (ending == Ending::stuck) return std::nullopt;
    for (Index column = 0; column < columns_; ++column) {
      if (state.owner[column] < 0 && base.of_columns[column] != 0) return std::nullopt;
    }
    const Certificate certificate(state, false);
    Residuals residuals(*costs_.dense, base, kInfinity);
    Proof fine({costs_.cells, false, costs_.exact, &residuals}, rows_, columns_, nullptr, run_);
    if (certificate.sums_are_exact()) {
      // A residual that exceeds every sum of prices has positive slack, even if it is rounded.
      residuals.watch_rounding(2 * certificate.magnitude());
      if (fine.read_slacks(certificate, -kInfinity) >= 0 && !residuals.met_rounding())
        return with_base(certificate.optimal_outcome(), &base);
      residuals.watch_rounding(-kInfinity);
    }
    return fine.resolve_near_tight(certificate, state, &base);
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

  /// Checks every cell against column prices of at most 0, and keeps the pairs whose slack is at most
  /// `limit`. Returns the least slack, or something between that and 0. Only a row's shortlist is read,
  /// if its other costs are known to be too great to matter.
  double read_slacks(const Certificate& certificate, double limit) {
    const std::vector<double>& row_price = certificate.row_price;
    const std::vector<double>& price = certificate.column_price;
    const int parts = threads_for_pass(run_.threads(), costs_.cells);
    std::vector<SparseMatrix<Dyadic>> found(parts);
    std::vector<double> least(parts);
    for_ranges(rows_, parts, [&](int part, Index begin, Index end) {
      const auto scan = costs_.scan();
      SparseMatrix<Dyadic> near_tight;
      std::vector<Index> listed;
      double least_here = kInfinity;
      for (Index row = begin; row < end; ++row) {
        const auto keep = [&](Index column) { near_tight.add(column, costs_.exact(row, column)); };
        if (const double rest =
                lists_ != nullptr ? lists_->unlisted_cost_bound(row) - row_price[row] : -kInfinity;
            rest >= 0 && rest > limit) {
          lists_->for_row(row, [&](Index column, double cost) {
            const double slack = cost - (price[column] + row_price[row]);
            least_here = std::min(least_here, slack);
            if (slack <= limit) listed.push_back(column);
          });
          std::ranges::sort(listed);
          for (const Index column : listed) keep(column);
          listed.clear();
        } else {
          least_here =
              std::min(least_here, scan->read_slacks(row, price.data(), row_price[row], limit, keep));
        }
        near_tight.end_row();
      }
      found[part] = std::move(near_tight);
      least[part] = least_here;
    });
    near_tight_ = std::move(found[0]);
    near_tight_.columns = columns_;
    for (int part = 1; part < parts; ++part) {
      for (Index row = 0; row < found[part].rows; ++row) {
        found[part].for_row(row, [&](Index column, Dyadic cell) { near_tight_.add(column, cell); });
        near_tight_.end_row();
      }
    }
    return std::ranges::min(least);
  }

  ProofCosts costs_;
  Index rows_;
  Index columns_;
  const Shortlists* lists_;
  Run& run_;
  SparseMatrix<Dyadic> near_tight_;
};

}  // namespace

Outcome prove(const ProofCosts& costs, const PrimalDual<double>& state, const Shortlists* lists, Run& run) {
  return Proof(costs, state.rows(), state.columns(), lists, run).finish(state);
}

Outcome solve_in_integers(const ProofCosts& costs, Index rows, Index columns, Run& run) {
  const std::vector<double> zeros(columns);
  const auto scan = costs.scan();
  SparseMatrix<Dyadic> all;
  all.columns = columns;
  for (Index row = 0; row < rows; all.end_row(), ++row)
    scan->read_slacks(row, zeros.data(), 0, kInfinity,
                      [&](Index column) { all.add(column, costs.exact(row, column)); });
  return finish_exactly(all, costs.is_whole, zeros, {}, std::vector<Index>(rows, kNone), run);
}

}  // namespace allotter::match
