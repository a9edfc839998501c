#pragma once

#include <cassert>

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "schedule/makespan/list_scheduler.hpp"
#include "schedule/model/incumbent.hpp"

namespace allotter::schedule {

/// Hartmann, "A competitive genetic algorithm for resource-constrained project scheduling", with each child
/// justified, and a restart with twice the population after a stall. A child costs three list schedules.
class GeneticAlgorithm {
 public:
  GeneticAlgorithm(const Model& model, Incumbent& incumbent, Random random)
      : model_(model), incumbent_(incumbent), scheduler_(model), random_(random) {}

  void evolve(double until, Pace& pace) {
    do {
      if (stalled_ > kStallGenerations * size_) {
        members_.clear();
        size_ = std::min(2 * size_, kLargestPopulation);
        stalled_ = 0;
      }
      insert(std::ssize(members_) < size_ ? initial_list() : child());
      pace.charge(scheduler_.take_work() + 0.2 * model_.jobs());
    } while (!pace.over(until) && (pace.repeats() || !incumbent_.is_solved()));
  }

 private:
  static constexpr Index kStallGenerations = 40;    // Waiting longer seldom pays as well as a restart.
  static constexpr Index kFirstPopulation = 24;     // A small one converges soon, which suits a short run.
  static constexpr Index kLargestPopulation = 256;  // A large one finds better plans, but slowly.
  static constexpr Index kMostMutations = 3;        // More would undo what the parents pass on.

  struct Member {
    JobList list;
    std::pair<Index, Index> cost;
  };

  /// The jobs by latest finish time, with random noise in all lists but the first.
  JobList initial_list() {
    const double noise = best_ ? random_.uniform() * best_->second : 0;
    std::vector<double> keys(model_.jobs());
    for (const Index job : model_.order().sorted()) {
      keys[job] = model_.placement(model_.placements_of(job).back()).end + noise * random_.uniform();
      for (const Precedence& link : model_.order().into(job))
        keys[job] = std::max(keys[job], keys[link.before]);
    }
    return scheduler_.sorted_by([&](Index job) { return keys[job]; });
  }

  /// Two-point crossover, and then mutation: one parent's list, with its middle in the other's order.
  JobList child() {
    const JobList& mother = random_.pick(members_).list;
    const JobList& father = random_.pick(members_).list;
    const auto [from, to] = std::minmax({random_.below(model_.jobs()), random_.below(model_.jobs() + 1)});
    JobList list;
    std::vector<bool> is_listed(model_.jobs());
    for (const auto& [parent, until] : {std::pair(&mother, from), {&father, to}, {&mother, model_.jobs()}}) {
      for (auto job = parent->begin(); std::ssize(list) < until; ++job) {
        if (!is_listed[*job]) list.push_back(*job);
        is_listed[*job] = true;
      }
    }
    for (Index count = random_.below(kMostMutations + 1); count > 0; --count) mutate(list);
    return list;
  }

  /// Shifts a job towards a random place, as far as the precedences allow.
  void mutate(JobList& list) {
    Index place = random_.below(model_.jobs());
    const Index target = random_.below(model_.jobs());
    for (const Index step = target > place ? 1 : -1; place != target; place += step) {
      const Index first = std::min(place, place + step);
      if (std::ranges::count(model_.order().out_of(list[first]), list[first + 1], &Precedence::after) > 0)
        break;
      std::swap(list[first], list[first + 1]);
    }
  }

  void insert(JobList list) {
    const ListScheduler::Schedule made = scheduler_.justified(list);
    ++stalled_;
    if ((!best_ || made.cost() < *best_) && (made.overloads > 0 || incumbent_.consider(made.choice)))
      best_ = made.cost();
    assert((!best_ || best_->first > 0 || incumbent_.cost() <= best_->second) &&
           "a rescore gave a later end");
    if (std::ssize(members_) < size_) return members_.push_back({std::move(list), made.cost()});
    Member& worst = *std::ranges::max_element(members_, {}, &Member::cost);
    if (made.cost() > worst.cost || std::ranges::find(members_, list, &Member::list) != members_.end())
      return;
    if (made.cost() < worst.cost) stalled_ = 0;
    worst = {std::move(list), made.cost()};
    // Of equally poor members, the oldest leaves first.
    std::rotate(&worst, &worst + 1, members_.data() + members_.size());
  }

  const Model& model_;
  Incumbent& incumbent_;
  ListScheduler scheduler_;
  Random random_;
  std::vector<Member> members_;
  Index size_ = kFirstPopulation;
  Index stalled_ = 0;
  std::optional<std::pair<Index, Index>> best_;
};

}  // namespace allotter::schedule
