#include "schedule/sat/clause_model.hpp"

#include <cmath>

namespace allotter::schedule {
namespace {

/// By job, the placement after the last from which it and its successors can end within the deadline.
std::vector<Index> placements_past(const Model& model, Index deadline) {
  std::vector<Index> past(model.jobs());
  for (Index at = model.jobs() - 1; at >= 0; --at) {
    const Index job = model.order().sorted()[at];
    Index due = deadline;
    for (const auto& [before, after, lag] : model.order().out_of(job)) {
      if (past[after] > model.placements_of(after).front())
        due = std::min(due, model.placement(past[after] - 1).start - lag);
    }
    past[job] = model.placements_of(job).back() + 1;
    while (past[job] > model.placements_of(job).front() && model.placement(past[job] - 1).end > due)
      --past[job];
  }
  return past;
}

}  // namespace

bool ClauseModel::is_small_enough(const Model& model, Index deadline) {
  // A placement takes two variables, and each takes about as much memory as this many terms.
  constexpr double kTermsOfPlacement = 40;
  constexpr double kMostTerms = 4e7;
  const std::vector<Index> past = placements_past(model, deadline);
  double terms = 0;
  for (Index job = 0; job < model.jobs(); ++job) {
    const Index first = model.placements_of(job).front();
    double each = kTermsOfPlacement + static_cast<double>(model.order().out_of(job).size());
    model.for_each_use(first, [&](Index, double) { ++each; });
    terms += each * (past[job] - first);
  }
  return terms <= kMostTerms;
}

template <class Consequence>
void ClauseModel::tie_to_end(Index job, Consequence consequence) {
  Index soonest = model_.periods();
  for (Index placement = past_[job] - 1; placement >= model_.placements_of(job).front(); --placement) {
    const Index end = model_.placement(placement).end;
    soonest = std::min(soonest, end);
    solver_.add_clause({negated(from(job, placement)), consequence(soonest)});
    if (end > soonest)
      solver_.add_clause({negated(from(job, placement)), from(job, placement + 1), consequence(end)});
  }
}

ClauseModel::ClauseModel(const Model& model, Index deadline, Pace& pace)
    : model_(model), past_(placements_past(model, deadline)), from_(model.placements(), SatSolver::kTrue) {
  for (Index end = 0; end < deadline; ++end) {
    ends_after_.push_back(solver_.add_variable());
    solver_.add_clause({negated(ends_after(end)), ends_after(end - 1)});
  }
  for (Index job = 0; job < model.jobs(); ++job) {
    solver_.add_clause({from(job, model.placements_of(job).front())});
    for (Index placement = model.placements_of(job).front() + 1; placement < past_[job]; ++placement) {
      from_[placement] = solver_.add_variable();
      solver_.add_clause({negated(from_[placement]), from_[placement - 1]});
    }
  }
  std::vector<std::vector<Stretch>> stretches(model.rows().size());
  for (Index job = 0; job < model.jobs() && !pace.over(); ++job) {
    if (model.order().out_of(job).empty()) tie_to_end(job, [&](Index end) { return ends_after(end - 1); });
    for (const Precedence& link : model.order().out_of(job))
      tie_to_end(job, [&](Index end) { return starts_from(link.after, end + link.lag); });
    const Index first = model.placements_of(job).front();
    for (Index placement = first; placement < past_[job]; ++placement) {
      pace.charge(0.5);
      model.for_each_use(placement, [&](Index row, double amount) {
        std::vector<Stretch>& own = stretches[row];
        if (placement == first || own.empty() || own.back().last != placement - 1 ||
            own.back().amount != amount)
          own.push_back({placement, placement, amount});
        own.back().last = placement;
      });
    }
  }
  for (std::size_t row = 0; row < stretches.size() && !pace.over(); ++row) {
    if (model.rows()[row].rule >= model.first_precedence()) break;
    add_row(stretches[row], 1, model.rows()[row].high);
    add_row(stretches[row], -1, -model.rows()[row].low);
    pace.charge(0.3 * static_cast<double>(stretches[row].size()));
  }
}

Literal ClauseModel::from(Index job, Index placement) const {
  return placement < past_[job] ? from_[placement] : SatSolver::kFalse;
}

Literal ClauseModel::starts_from(Index job, Index period) const {
  const Index placement = model_.placement_near(job, period);
  return model_.placement(placement).start < period ? SatSolver::kFalse : from(job, placement);
}

Literal ClauseModel::ends_after(Index end) const {
  return end < 0 ? SatSolver::kTrue : end < std::ssize(ends_after_) ? ends_after_[end] : SatSolver::kFalse;
}

Literal ClauseModel::within(const Stretch& stretch) {
  const Index job = model_.placement(stretch.first).job;
  const Literal begun = from(job, stretch.first);
  const Literal passed = from(job, stretch.last + 1);
  if (passed == SatSolver::kFalse) return begun;
  if (begun == SatSolver::kTrue) return negated(passed);
  const auto [known, is_new] = within_.try_emplace({stretch.first, stretch.last});
  if (!is_new) return known->second;
  const Literal inside = known->second = solver_.add_variable();
  solver_.add_clause({negated(inside), begun});
  solver_.add_clause({negated(inside), negated(passed)});
  solver_.add_clause({inside, negated(begun), passed});
  return inside;
}

/// Holds the sum of sign × amount to the limit. Weights are whole, and are rounded so that no valid plan is
/// lost.
void ClauseModel::add_row(std::span<const Stretch> stretches, double sign, double limit) {
  double size = 0;
  double greatest = 0;
  for (const Stretch& stretch : stretches) {
    size += std::abs(stretch.amount);
    greatest += std::max(sign * stretch.amount, 0.0);
  }
  if (greatest <= limit) return;
  if (stretches.empty() || limit < -2 * size) return solver_.add_clause({});
  constexpr double kUnitsInAll = 0x1p44;
  const auto units = [&](double amount) {
    return static_cast<std::int64_t>(std::floor(amount / size * kUnitsInAll));
  };
  // One more unit for each term covers the rounding of a sum in doubles.
  std::int64_t most = units(limit) + std::ssize(stretches) + 1;
  std::vector<SatSolver::Term> terms;
  for (const Stretch& stretch : stretches) {
    const std::int64_t weight = units(sign * stretch.amount);
    if (weight > 0) terms.push_back({within(stretch), weight});
    if (weight < 0) terms.push_back({negated(within(stretch)), -weight});
    most -= std::min<std::int64_t>(weight, 0);
  }
  solver_.add_sum(std::move(terms), most);
}

void ClauseModel::prefer(const Choice& choice) {
  // Adding nothing ends the last search, whose values would otherwise replace these.
  solver_.add_clause({SatSolver::kTrue});
  for (Index job = 0; job < model_.jobs(); ++job) {
    for (Index placement = model_.placements_of(job).front() + 1; placement < past_[job]; ++placement)
      solver_.prefer(placement <= choice[job] ? from_[placement] : negated(from_[placement]));
  }
  for (const auto& [range, inside] : within_) {
    const Index chosen = choice[model_.placement(range.first).job];
    solver_.prefer(chosen >= range.first && chosen <= range.second ? inside : negated(inside));
  }
}

SatSolver::Answer ClauseModel::seek(Index end, Incumbent& incumbent, double until, Pace& pace) {
  for (;;) {
    const SatSolver::Answer answer = solver_.solve(negated(ends_after(end)), until, pace);
    if (answer != SatSolver::Answer::satisfied) return answer;
    Choice choice;
    std::vector<Literal> any_other;
    for (Index job = 0; job < model_.jobs(); ++job) {
      Index& placement = choice.emplace_back(model_.placements_of(job).front());
      while (solver_.is_true(from(job, placement + 1))) ++placement;
      any_other.insert(any_other.end(), {negated(from(job, placement)), from(job, placement + 1)});
    }
    if (incumbent.consider(choice)) return answer;
    // The rounding let through a plan that is just outside a limit.
    solver_.add_clause(std::move(any_other));
  }
}

}  // namespace allotter::schedule
