#pragma once

#include <optional>

#include "core/incumbent.hpp"
#include "schedule/evaluate.hpp"
#include "schedule/model.hpp"

namespace allotter::schedule {

/// The best plan and bound for a model at its present alpha.
class Record : public Incumbent<Choice> {
 public:
  Record(const Model& model, Run& run, Listener listener, Role role)
      : Incumbent(run, {.role = role}, std::move(listener)), model_(model) {}

  /// Scores the choice from scratch and keeps it if it is the best. Returns its objective if it is valid.
  std::optional<double> consider(const Choice& choice) {
    const Score scored = score(model_.problem(), model_.plan_of(choice));
    if (!scored.violations.empty()) return std::nullopt;
    const double objective = blend(*scored.risks, model_.alpha());
    offer(choice, objective);
    return objective;
  }

 private:
  const Model& model_;
};

}  // namespace allotter::schedule
