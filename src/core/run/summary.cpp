#include "core/run/summary.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace allotter {

double relative_gap(double objective, double bound) {
  const double scale = std::max(std::abs(objective), std::abs(bound));
  return scale == 0 ? 0 : std::abs(objective / scale - bound / scale);
}

Summary infeasible_summary(Sense sense, double seconds, std::string reason) {
  return {sense, Status::infeasible, StopReason::proof, {}, {}, {}, seconds, std::move(reason)};
}

std::string_view to_string(Sense sense) { return sense == Sense::minimize ? "min" : "max"; }

std::string_view to_string(Status status) {
  static constexpr std::array kNames{"optimal", "feasible", "infeasible", "unknown"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view to_string(StopReason reason) {
  static constexpr std::array kNames{"proof", "gap",       "time_limit", "work_limit",
                                     "stall", "interrupt", "finished"};
  return kNames.at(static_cast<std::size_t>(reason));
}

}  // namespace allotter
