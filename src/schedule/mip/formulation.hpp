#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mip/model.hpp"
#include "schedule/model/model.hpp"

/// The time-indexed integer programme, which HiGHS solves: a binary for each job and start, a row for each
/// rule and period, and big-M rows for the quantile. With every start allowed it is the paper's model (P). It
/// has about a coefficient for each workload, and one for each profile and scenario.
namespace allotter::schedule {

/// For each job, the placements that a MIP may choose from. A job with one is a constant.
using Candidates = std::vector<std::vector<Index>>;

Candidates all_candidates(const Model& model);
/// The cost of a placement where any valid plan will do.
inline double no_cost(Index /*placement*/) { return 0; }

/// The MIP of a model, or of part of it: a binary for each candidate, and the rows of the rules.
class Formulation {
 public:
  /// What is left out in the search for a conflict. An empty list leaves out nothing.
  struct Omissions {
    std::vector<bool> optional_jobs;
    std::vector<bool> dropped_rows;
  };

  /// For each profile of a period, the columns of the candidates that have it.
  using Users = std::map<Index, std::vector<Index>>;

  Formulation(const Model& model, const Candidates& candidates, const std::function<double(Index)>& cost_of,
              const Omissions& omissions = {});
  /// With each placement's mean risk as its cost.
  Formulation(const Model& model, const Candidates& candidates)
      : Formulation(model, candidates, [&](Index placement) { return model.cost(placement); }) {}

  /// Adds the excess to the objective, exactly: a variable for each period, and a binary with a big-M row
  /// for each scenario that may lie above the quantile. `with_cuts` adds rows that tighten the relaxation.
  /// `guide` is a choice among the candidates, or empty. Returns its value for every column.
  std::vector<double> add_excess(const Choice& guide, bool with_cuts);

  [[nodiscard]] const mip::Model& mip() const { return mip_; }
  /// The rows of the model that can bind here.
  [[nodiscard]] const std::vector<Index>& binding_rows() const { return binding_rows_; }
  /// By period.
  [[nodiscard]] std::vector<Users> users_of_profiles() const;
  [[nodiscard]] Choice choice_of(const std::vector<double>& values) const;
  /// The values of a choice among the candidates, before any excess is added. An empty choice has none.
  [[nodiscard]] std::vector<double> values_of(const Choice& choice) const;

 private:
  [[nodiscard]] Index job_of(Index column) const { return model_.placement(placements_[column]).job; }
  void add_rules(const std::vector<bool>& dropped_rows);

  const Model& model_;
  /// The placements that need no column, and the placement of each column.
  Choice constants_;
  std::vector<Index> placements_;
  std::vector<Index> binding_rows_;
  mip::Model mip_;
};

/// HiGHS would need many gigabytes for a model with more coefficients, and would get nowhere.
inline constexpr double kLargestModel = 3e7;

/// About how many coefficients the exact MIP over these candidates has.
double size_of_exact_model(const Model& model, const Candidates& candidates);

}  // namespace allotter::schedule
