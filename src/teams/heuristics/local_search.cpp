#include "teams/heuristics/heuristics.hpp"

#include <algorithm>
#include <cassert>

namespace allotter::teams {

LocalSearch::LocalSearch(const Model& model, Incumbent& incumbent, Random random)
    : model_(model), incumbent_(incumbent), random_(random), weights_(model.tasks, 1) {
  adopt(*incumbent.plan());
}

void LocalSearch::adopt(const Plan& plan) {
  members_.assign(model_.pools.size(), std::vector<std::vector<Candidate>>(model_.tasks));
  is_busy_.assign(model_.place.size(), false);
  totals_ = model_.pinned;
  for (const Pair& pair : plan) {
    if (model_.place[pair.agent] == kNone) continue;
    members_[model_.grouping.of_agent[pair.agent]][pair.task].push_back({model_.cost_of(pair), pair.agent});
    totals_[pair.task] += model_.cost_of(pair);
    is_busy_[pair.agent] = true;
  }
  best_ = std::ranges::max(totals_);
}

void LocalSearch::rematch(std::size_t pool_index, Pace& pace) {
  const Pool& pool = model_.pools[pool_index];
  std::vector<Index> tasks;
  std::vector<Candidate*> seats;
  for (Index task = 0; task < model_.tasks; ++task) {
    auto& team = members_[pool_index][task];
    if (team.empty()) continue;
    tasks.push_back(task);
    seats.push_back(&team[random_.below(static_cast<Index>(team.size()))]);
    is_busy_[seats.back()->agent] = false;
  }
  const double target = model_.cutoff(best_);
  // A small random weight on the cost itself leaves room for later steps, and breaks ties so that the search
  // moves.
  constexpr double kLeastCostWeight = 0.02, kMostCostWeight = 0.2;
  const double most_weight = random_.uniform(kLeastCostWeight, kMostCostWeight);
  constexpr std::size_t kMostChoices = 40;  // for a seat; more find better steps, in a slower assignment
  std::vector<PairEntry<double>> entries;
  std::size_t seen = 0;
  for (Index row = 0; row < std::ssize(tasks); ++row) {
    const Index task = tasks[row];
    const Candidate& seated = *seats[row];
    const double room = target - (totals_[task] - seated.cost);
    const double cost_weight = most_weight * random_.uniform();
    const auto add = [&](const Candidate& candidate) {
      const double penalty =
          weights_[task] * std::max(candidate.cost - room, 0.0) + cost_weight * (candidate.cost - room);
      entries.push_back({row, model_.place[candidate.agent], penalty});
    };
    add(seated);
    const std::size_t most = entries.size() + kMostChoices;
    for (const Candidate& candidate : model_.viable(pool, task, target)) {
      ++seen;
      if (!is_busy_[candidate.agent] && candidate.agent != seated.agent) add(candidate);
      if (entries.size() == most) break;
    }
  }
  pace.charge(10 + 0.3 * static_cast<double>(entries.size()) + 0.01 * static_cast<double>(seen));
  const auto table =
      PairTable::list(static_cast<Index>(tasks.size()), static_cast<Index>(pool.agents.size()), entries);
  for (const auto& [row, place] : match::solve({table}, pace.run().inner_options()).plan) {
    const Pair pair{pool.agents[place], tasks[row]};
    assert(!is_busy_[pair.agent] && "only a free agent takes a seat");
    is_busy_[pair.agent] = true;
    if (seats[row]->agent == pair.agent) continue;
    *seats[row] = {model_.cost_of(pair), pair.agent};
    totals_[pair.task] = model_.pinned[pair.task];
    for (const auto& of_pool : members_) {
      for (const Candidate& member : of_pool[pair.task]) totals_[pair.task] += member.cost;
    }
  }
}

void LocalSearch::reweigh() {
  // Weights rise fast to escape a local optimum, and fade slowly so as not to return. The cap keeps them in
  // scale.
  constexpr double kGrowth = 1.1, kDecay = 0.99, kHeaviest = 1e4;
  const double target = model_.cutoff(best_);
  for (Index task = 0; task < model_.tasks; ++task)
    weights_[task] = totals_[task] > target ? std::min(kGrowth * weights_[task], kHeaviest)
                                            : 1 + kDecay * (weights_[task] - 1);
}

void LocalSearch::improve(Pace& pace, double until, double patience) {
  if (incumbent_.cost() < best_ && !pace.repeats()) adopt(*incumbent_.plan());
  for (double idle = 0; idle < patience && !pace.over(until); ++idle) {
    if (!pace.repeats()) {
      if (incumbent_.is_solved()) return;
      best_ = std::min(best_, incumbent_.cost());
    }
    rematch(random_.below(static_cast<Index>(model_.pools.size())), pace);
    reweigh();
    if (std::ranges::max(totals_) >= best_) continue;
    best_ = std::ranges::max(totals_);
    idle = 0;
    Plan plan = model_.problem.pins;
    for (const auto& of_pool : members_) {
      for (Index task = 0; task < model_.tasks; ++task) {
        for (const Candidate& member : of_pool[task]) plan.push_back({member.agent, task});
      }
    }
    [[maybe_unused]] const double cost = consider(incumbent_, model_.problem, std::move(plan));
    assert((!model_.has_whole_costs || cost == best_) && "the totals match a full rescore");
  }
}

}  // namespace allotter::teams
