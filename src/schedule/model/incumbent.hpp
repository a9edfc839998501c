#pragma once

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
      : allotter::Incumbent<Choice>(run, {.role = role}, std::move(listener)), model_(model), goal_(goal) {}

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
};

}  // namespace allotter::schedule
