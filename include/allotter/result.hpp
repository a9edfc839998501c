#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "allotter/number.hpp"

namespace allotter {

enum class Sense { minimize, maximize };

/// What is known. `optimal` and `infeasible` are proved.
enum class Status { optimal, feasible, infeasible, unknown };

/// Why the run ended. `finished` is a method that ran its course without a proof.
enum class StopReason { proof, gap, time_limit, work_limit, stall, interrupt, finished };

std::string_view to_string(Sense sense);
std::string_view to_string(Status status);
std::string_view to_string(StopReason reason);

/// The part of a result that all problems share.
struct Summary {
  Sense sense = Sense::minimize;
  Status status = Status::unknown;
  StopReason stopped_by = StopReason::finished;
  /// Present whenever there is a plan.
  std::optional<Number> objective;
  /// A proved limit on the best possible objective.
  std::optional<Number> bound;
  /// |objective - bound| / max(|objective|, |bound|).
  std::optional<double> gap;
  double seconds = 0;
  /// With `infeasible`: the rules that conflict, in the user's names. With `feasible`: why a bound
  /// was dropped, if one was.
  std::string reason;
};

/// One broken rule of a plan.
struct Violation {
  /// A fixed word for programs, such as "forbidden_pair".
  std::string rule;
  std::string message;
};

/// A plan scored from scratch.
struct Evaluation {
  /// Absent where the plan has no meaningful value.
  std::optional<Number> objective;
  std::vector<Violation> violations;

  [[nodiscard]] bool valid() const { return violations.empty(); }
};

}  // namespace allotter
