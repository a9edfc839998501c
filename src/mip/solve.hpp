#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/run/pace.hpp"
#include "core/run/summary.hpp"
#include "mip/model.hpp"

/// The adapter to HiGHS's branch and cut. It scales the model (scaling.hpp), checks each solution against the
/// rows, lowers each bound by what HiGHS's tolerances could hide, and repeats a quick proof with other
/// settings. lp.hpp has the simplex method with warm starts (Huangfu and Hall, "Parallelizing the Dual
/// Revised Simplex Method").
namespace allotter::mip {

struct Request {
  /// The time, on the caller's pace, at which to give up.
  double until = kFree;
  double gap = kProofGap / 4;
  /// A feasible value for every column, or nothing.
  std::vector<double> start = {};
  /// Spend nothing on HiGHS's own neighbourhood searches, because the start is good.
  bool trust_start = false;
  /// Off where the caller has already screened the columns by reduced cost, and presolve finds little more.
  bool presolve = true;
  /// No restarts and a small pool of cuts, for a proof that comes from branching and not from the root.
  bool is_deep = false;
  /// These are called on the caller's thread.
  std::function<void(const std::vector<double>&)> on_solution = {};
  std::function<void(double)> on_bound = {};
  /// Ends the solve early by returning true. It is not called under a work limit, where the run must repeat.
  std::function<bool()> is_moot = {};
};

/// `solved` says only that HiGHS finished. What it proved is in the bound, which allows for its tolerances.
enum class Ending : std::uint8_t { solved, infeasible, stopped };

struct Outcome {
  Ending ending = Ending::stopped;
  /// The best solution found, or nothing. It may break a row by a little, so check it.
  std::vector<double> values;
  double bound = -kFree;
};

/// Solves a bounded model with HiGHS. HiGHS can go for long without a look at its limits, so it runs on a
/// thread of its own, which is told to stop and left behind if the run ends first.
Outcome solve(Model model, const Request& request, Pace& pace);

}  // namespace allotter::mip
