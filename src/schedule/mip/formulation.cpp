#include "schedule/mip/formulation.hpp"

#include "core/base/constants.hpp"

namespace allotter::schedule {

Candidates all_candidates(const Model& model) {
  Candidates all(model.jobs());
  for (Index job = 0; job < model.jobs(); ++job) {
    for (const Index placement : model.placements_of(job)) all[job].push_back(placement);
  }
  return all;
}

Formulation::Formulation(const Model& model, Candidates candidates,
                         const std::function<double(Index)>& cost_of, const Relaxation& relaxation)
    : model_(model), candidates_(std::move(candidates)) {
  for (Index job = 0; job < model.jobs(); ++job) {
    const bool is_optional = !relaxation.optional_jobs.empty() && relaxation.optional_jobs[job];
    if (candidates_[job].size() == 1 && !is_optional) {
      first_column_.push_back(kNone);
      mip_.constant += cost_of(candidates_[job][0]);
      continue;
    }
    first_column_.push_back(mip_.columns());
    std::vector<mip::Term> once;
    for (const Index placement : candidates_[job]) once.push_back({mip_.add_binary(cost_of(placement)), 1});
    job_of_column_.resize(mip_.columns(), job);
    mip_.add_row(is_optional ? 0 : 1, once, 1);
  }
  add_rules(relaxation.dropped_rows);
}

void Formulation::add_rules(const std::vector<bool>& dropped_rows) {
  std::vector<std::vector<mip::Term>> terms(model_.rows().size());
  std::vector<double> fixed(terms.size());
  for (Index job = 0; job < model_.jobs(); ++job) {
    Index column = first_column_[job];
    for (const Index placement : candidates_[job]) {
      model_.for_each_load(placement, [&](Index row, double amount) {
        if (column == kNone) {
          fixed[row] += amount;
        } else if (dropped_rows.empty() || !dropped_rows[row]) {
          terms[row].push_back({column, amount});
        }
      });
      ++column;
    }
  }
  for (Index row = 0; row < std::ssize(terms); ++row) {
    if (!dropped_rows.empty() && dropped_rows[row]) continue;
    double least = 0;
    double most = 0;
    for (auto term = terms[row].begin(); term != terms[row].end();) {
      double least_of_job = 0;
      double most_of_job = 0;
      for (const Index job = job_of_column_[term->index];
           term != terms[row].end() && job_of_column_[term->index] == job; ++term) {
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
    // A load that overfills the row alone does so at this size too, and then does not dwarf the others.
    const double overfilling = 2 * std::abs(high - least) + 1;
    for (mip::Term& term : terms[row]) term.value = std::min(term.value, overfilling);
    mip_.add_row(least >= low ? -mip::kFree : low, terms[row], most <= high ? mip::kFree : high);
  }
}

std::vector<Formulation::Users> Formulation::users_of_profiles() const {
  std::vector<Users> users(model_.periods());
  for (Index column = 0; column < std::ssize(job_of_column_); ++column) {
    const Index job = job_of_column_[column];
    model_.for_each_profile(candidates_[job][column - first_column_[job]], [&](Index index) {
      users[model_.profiles()[index].period][index].push_back(column);
    });
  }
  return users;
}

Choice Formulation::choice_of(const std::vector<double>& values) const {
  Choice choice;
  for (Index job = 0; job < model_.jobs(); ++job) {
    std::ptrdiff_t chosen = 0;
    if (first_column_[job] != kNone) {
      const auto own = std::span(values).subspan(first_column_[job], candidates_[job].size());
      chosen = std::ranges::max_element(own) - own.begin();
    }
    choice.push_back(candidates_[job][chosen]);
  }
  return choice;
}

std::vector<double> Formulation::values_of(const Choice& choice) const {
  std::vector<double> values;
  for (Index job = 0; job < std::ssize(choice); ++job) {
    if (first_column_[job] == kNone) continue;
    for (const Index placement : candidates_[job]) values.push_back(placement == choice[job] ? 1 : 0);
  }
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
