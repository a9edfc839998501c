#pragma once

#include <set>
#include <vector>

#include "cover/columns/lagrangian.hpp"
#include "mip/lp.hpp"
#include "mip/solve.hpp"

namespace allotter::cover {

/// A team for a task.
struct Column {
  Index task;
  Team team;

  friend auto operator<=>(const Column&, const Column&) = default;
};

/// The master problem: one column for each task, within the agents' counts. A CVaR adds a row for each
/// scenario, as in Rockafellar and Uryasev, "Optimization of Conditional Value-at-Risk".
///
/// Costs are reduced by given prices. That keeps them well scaled for HiGHS's absolute tolerances however
/// small the shortfall is, and starts the dual simplex method near the optimum.
class Master {
 public:
  /// Begins with the teams of `priced`, which were listed at these prices, and those of `plan`. `unit` is
  /// about how far a price may be from its optimum.
  Master(const Model& model, Prices prices, const std::vector<TeamList>& priced, const Teams& plan,
         double unit);

  /// Returns how many of the teams were new.
  std::size_t add(const std::vector<TeamList>& priced);
  /// The columns that came from the first listing.
  [[nodiscard]] std::size_t listed_columns() const { return listed_; }

  struct Relaxed {
    Prices prices;
    double value;
    /// Whether the box held a price back.
    bool is_boxed_in;
    /// The columns of most weight that fit together.
    Teams rounded;
  };

  /// Solves the LP with each price within `reach` of `centre`: the box step method. A price above the mean
  /// has a box that is wider in proportion.
  std::optional<Relaxed> relax(const Prices& centre, double reach, double until, Pace& pace);

  /// Solves the MIP. `start` must be the plan that it was built with.
  mip::Outcome solve(const Teams& start, mip::Request request, Incumbent& incumbent, Pace& pace) const;

 private:
  struct Entry {
    double cost;
    std::vector<mip::Term> terms;
    /// Of a team, if its task were the only one.
    double shortfall = 0;
  };

  [[nodiscard]] bool has_tail_rows() const { return model_.level() < 1; }
  [[nodiscard]] Index first_tail_row() const { return model_.agents() + model_.tasks(); }
  [[nodiscard]] std::vector<double> right_sides() const;
  [[nodiscard]] Entry entry_of(const Column& column) const;
  /// The CVaR's threshold, then each scenario's excess over it and room under it.
  [[nodiscard]] std::vector<Entry> tail_entries() const;
  void add(Index task, Team team);

  const Model& model_;
  Prices prices_;
  std::vector<double> least_values_;
  /// The objective where all reduced costs are 0.
  double constant_ = 0;
  double unit_;
  /// The size of a task's leftover, by which the tail rows are divided.
  double loss_unit_;
  std::set<Column> known_;
  std::vector<const Column*> columns_;
  std::optional<mip::Lp> lp_;
  Index first_lp_column_ = 0;
  std::size_t listed_ = 0;
  std::size_t columns_in_lp_ = 0;
};

}  // namespace allotter::cover
