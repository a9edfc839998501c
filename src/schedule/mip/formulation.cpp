#include "schedule/mip/formulation.hpp"

namespace allotter::schedule {

Candidates all_candidates(const Model& model) {
  Candidates all(model.jobs());
  for (Index job = 0; job < model.jobs(); ++job) {
    for (const Index placement : model.placements_of(job)) all[job].push_back(placement);
  }
  return all;
}

Formulation::Formulation(const Model& model, const Candidates& candidates,
                         const std::function<double(Index)>& cost_of, const Omissions& omissions)
    : model_(model) {
  for (Index job = 0; job < model.jobs(); ++job) {
    const bool is_optional = !omissions.optional_jobs.empty() && omissions.optional_jobs[job];
    if (candidates[job].size() == 1 && !is_optional) {
      constants_.push_back(candidates[job][0]);
      mip_.constant += cost_of(candidates[job][0]);
      continue;
    }
    std::vector<mip::Term> once;
    for (const Index placement : candidates[job]) once.push_back({mip_.add_binary(cost_of(placement)), 1});
    placements_.insert(placements_.end(), candidates[job].begin(), candidates[job].end());
    mip_.add_row(is_optional ? 0 : 1, once, 1);
  }
  add_rules(omissions.dropped_rows);
}

void Formulation::add_rules(const std::vector<bool>& dropped_rows) {
  const auto is_dropped = [&](Index row) { return !dropped_rows.empty() && dropped_rows[row]; };
  std::vector<std::vector<mip::Term>> terms(model_.rows().size());
  std::vector<double> fixed(terms.size());
  for (const Index placement : constants_)
    model_.for_each_load(placement, [&](Index row, double amount) { fixed[row] += amount; });
  for (Index column = 0; column < std::ssize(placements_); ++column) {
    model_.for_each_load(placements_[column], [&](Index row, double amount) {
      if (!is_dropped(row)) terms[row].push_back({column, amount});
    });
  }
  for (Index row = 0; row < std::ssize(terms); ++row) {
    if (is_dropped(row)) continue;
    double least = 0;
    double most = 0;
    for (auto term = terms[row].begin(); term != terms[row].end();) {
      double least_of_job = 0;
      double most_of_job = 0;
      for (const Index job = job_of(term->index); term != terms[row].end() && job_of(term->index) == job;
           ++term) {
        least_of_job = std::min(least_of_job, term->value);
        most_of_job = std::max(most_of_job, term->value);
      }
      least += least_of_job;
      most += most_of_job;
    }
    const double low = std::min(model_.rows()[row].low - fixed[row], most + 1);
    const double high = std::max(model_.rows()[row].high - fixed[row], least - 1);
    if (least >= low && most <= high) continue;
    binding_rows_.push_back(row);
    // Coefficient tightening: a load that breaks the row alone still does so when cut down to this.
    const double overfilling = 2 * std::abs(high - least) + 1;
    for (mip::Term& term : terms[row]) term.value = std::min(term.value, overfilling);
    mip_.add_row(least >= low ? -mip::kFree : low, terms[row], most <= high ? mip::kFree : high);
  }
}

std::vector<Formulation::Users> Formulation::users_of_profiles() const {
  std::vector<Users> users(model_.periods());
  for (Index column = 0; column < std::ssize(placements_); ++column) {
    model_.for_each_profile(placements_[column], [&](Index index) {
      users[model_.profiles()[index].period][index].push_back(column);
    });
  }
  return users;
}

Choice Formulation::choice_of(const std::vector<double>& values) const {
  Choice choice(model_.jobs());
  for (const Index placement : constants_) choice[model_.placement(placement).job] = placement;
  for (Index column = 0, best = 0; column < std::ssize(placements_); ++column) {
    if (job_of(column) != job_of(best) || values[column] > values[best]) best = column;
    choice[job_of(best)] = placements_[best];
  }
  return choice;
}

std::vector<double> Formulation::values_of(const Choice& choice) const {
  std::vector<double> values(choice.empty() ? 0 : placements_.size());
  for (Index column = 0; column < std::ssize(values); ++column)
    values[column] = placements_[column] == choice[job_of(column)] ? 1 : 0;
  return values;
}

double size_of_exact_model(const Model& model, const Candidates& candidates) {
  double size = 0;
  std::vector<bool> counted(model.profiles().size());
  for (const std::vector<Index>& placements : candidates) {
    if (placements.size() == 1) continue;
    for (const Index placement : placements) {
      model.for_each_load(placement, [&](Index, double) { ++size; });
      model.for_each_profile(placement, [&](Index profile) {
        size += counted[profile] ? 1 : static_cast<double>(model.profiles()[profile].values.size());
        counted[profile] = true;
      });
    }
  }
  return size;
}

}  // namespace allotter::schedule
