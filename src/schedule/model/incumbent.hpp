#pragma once

#include <cmath>
#include <optional>

#include "core/run/incumbent.hpp"
#include "schedule/model/evaluate.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// The best plan and bound for a model at its present alpha.
class Incumbent : public allotter::Incumbent<Choice> {
 public:
  /// What is minimised: the risk, or the number of periods until all work has ended.
  enum class Goal : std::uint8_t { risk, end };

  Incumbent(const Model& model, Run& run, Listener listener, Role role, Goal goal = Goal::risk)
      : allotter::Incumbent<Choice>(run, {.role = role}, std::move(listener)), model_(model), goal_(goal) {
    for (const Profile& profile : model.profiles()) {
      if (goal == Goal::end || profile.values.empty()) continue;
      // What can cancel is the negative risks or, if only the excess counts, every risk against its mean.
      const double size =
          model.alpha() == 0 ? std::abs(profile.mean) + profile.reach : -std::ranges::min(profile.values);
      rounding_ += 1e-15 * std::max(size, 0.0) / model.periods();
    }
  }

  /// Where large risks cancel, a bound and a score round differently. This allows for that.
  [[nodiscard]] double lowered(double bound) const {
    if (rounding_ <= kProofGap / 4 * std::abs(bound)) return bound;
    return std::max(bound - rounding_, model_.alpha() == 0 ? 0 : -kInfinity);
  }
  void raise_bound(double bound) { raise_exact_bound(lowered(bound)); }
  /// For a bound that comes from scores, or was lowered before.
  void raise_exact_bound(double bound) { allotter::Incumbent<Choice>::raise_bound(bound); }

  /// Scores the choice from scratch and keeps it if it is the best. Returns its objective if it is valid.
  std::optional<double> consider(const Choice& choice) {
    const Score scored = score(model_.problem(), model_.plan_of(choice));
    if (!scored.violations.empty()) return std::nullopt;
    const double objective = goal_ == Goal::end ? scored.end : blend(*scored.risks, model_.alpha());
    offer(choice, objective);
    return objective;
  }

 private:
  const Model& model_;
  Goal goal_;
  double rounding_ = 0;
};

}  // namespace allotter::schedule
