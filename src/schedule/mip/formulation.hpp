#pragma once

#include <functional>
#include <map>
#include <vector>

#include "mip/model.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// For each job, the placements that a MIP may choose from. A job with one is a constant.
using Candidates = std::vector<std::vector<Index>>;

Candidates all_candidates(const Model& model);

/// The MIP of a model, or of part of it: a binary for each candidate, with the resource and exclusion rows.
class Formulation {
 public:
  /// Drops some of the rules, to find those that conflict. An empty list drops none.
  struct Relaxation {
    std::vector<bool> optional_jobs;
    std::vector<bool> dropped_rows;
  };

  /// The columns of the candidates that have each profile of a period.
  using Users = std::map<Index, std::vector<Index>>;

  Formulation(const Model& model, Candidates candidates, const std::function<double(Index)>& cost_of,
              const Relaxation& relaxation = {});

  /// Adds the excess to the objective, exactly: a variable for each period, and a binary with a big-M row
  /// for each scenario that may lie above the quantile. `with_cuts` adds rows that tighten the relaxation.
  /// `guide` is a choice among the candidates, or empty. It becomes start().
  void add_excess(const Choice& guide, bool with_cuts);

  [[nodiscard]] const mip::Model& mip() const { return mip_; }
  /// The rows of the model that can bind here.
  [[nodiscard]] const std::vector<Index>& binding_rows() const { return binding_rows_; }
  /// By period.
  [[nodiscard]] std::vector<Users> users_of_profiles() const;
  [[nodiscard]] Choice choice_of(const std::vector<double>& values) const;
  /// The values of a choice among the candidates, before any excess is added.
  [[nodiscard]] std::vector<double> values_of(const Choice& choice) const;
  [[nodiscard]] const std::vector<double>& start() const { return start_; }

 private:
  friend class ExcessRows;

  void add_rules(const std::vector<bool>& dropped_rows);

  const Model& model_;
  Candidates candidates_;
  /// The column of each job's first candidate, or none for a constant.
  std::vector<Index> first_column_;
  std::vector<Index> job_of_column_;
  std::vector<Index> binding_rows_;
  mip::Model mip_;
  std::vector<double> start_;
};

/// About how many coefficients the exact MIP over these candidates has.
double size_of_exact_model(const Model& model, const Candidates& candidates);

}  // namespace allotter::schedule
