#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "cover/columns/pricer.hpp"

namespace allotter::cover {

/// The decomposition by task: at given prices each task hires its best team, whatever the others do.
class Relaxation {
 public:
  Relaxation(const Model& model, int threads, Run& run)
      : model_(model), threads_(threads), lists_(shortlists_of(model, run)) {}

  [[nodiscard]] const std::vector<Shortlist>& lists() const { return lists_; }
  /// By task, from the last call of price().
  [[nodiscard]] const std::vector<Quote>& quotes() const { return quotes_; }

  /// Must be called first, and again whenever the weights change. With several scenarios, it builds each
  /// task's stand-in by Jensen's inequality, so that it is exact for that task's team in `teams`.
  void focus(const Teams& teams, const std::vector<double>& weights, Pace& pace);

  /// Prices every task, and returns the bound. That is minus infinity if time ran out.
  double price(const Prices& prices, const Breadth& breadth, Pace& pace);

  /// Improves prices by subgradient steps on their logarithms, which suit shortfalls of any size.
  /// Returns the bound of the prices that it leaves.
  double ascend(Prices& prices, Record& record, double until, Pace& pace);

 private:
  const Model& model_;
  int threads_;
  std::vector<Shortlist> lists_;
  std::vector<double> stakes_;
  /// By pair and scenario, where there are several.
  std::vector<double> log_misses_;
  std::vector<Quote> quotes_;
  /// The work of the last pricing, which tells whether threads pay.
  double work_ = 0;
};

/// Each agent at the most that one more copy of it would gain.
Prices first_prices(const Model& model, const Teams& teams);

}  // namespace allotter::cover
