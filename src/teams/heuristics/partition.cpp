#include "teams/heuristics/heuristics.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <ranges>

namespace allotter::teams {
namespace {

/// A pool's candidates, if they are the same for each task that needs any.
std::optional<std::span<const Candidate>> common_candidates(const Model& model, const Pool& pool) {
  std::span<const Candidate> common;
  for (Index task = 0; task < model.tasks; ++task) {
    if (pool.needs[task] == 0) continue;
    if (common.empty()) common = pool.candidates[task];
    if (common.size() < pool.seats() || !std::ranges::equal(common, pool.candidates[task]))
      return std::nullopt;
  }
  return common.first(pool.seats());
}

class Partition {
 public:
  /// Places the dearest first, each in the team that would be cheapest with its open seats at the least cost.
  Partition(const Model& model, const std::vector<std::span<const Candidate>>& chosen)
      : model_(model), totals_(model.pinned), teams_(model.tasks) {
    for (Index pool = 0; pool < std::ssize(chosen); ++pool) {
      std::vector<Index> open = model.pools[pool].needs;
      for (auto next = chosen[pool].rbegin(); next != chosen[pool].rend(); ++next) {
        const auto least_total = [&](Index task) {
          return open[task] == 0 ? kInfinity : totals_[task] + open[task] * chosen[pool][0].cost;
        };
        const Index task = std::ranges::min(std::views::iota(0, model.tasks), {}, least_total);
        teams_[task].push_back({next->cost, next->agent, pool});
        totals_[task] += next->cost;
        --open[task];
      }
    }
  }

  [[nodiscard]] Index worst() const {
    return static_cast<Index>(std::ranges::max_element(totals_) - totals_.begin());
  }
  [[nodiscard]] double cost() const { return totals_[worst()]; }

  [[nodiscard]] Plan plan() const {
    Plan plan = model_.problem.pins;
    for (Index task = 0; task < model_.tasks; ++task) {
      for (const Member& member : teams_[task]) plan.push_back({member.agent, task});
    }
    return plan;
  }

  /// Makes the swap of one or two members each that brings two teams closest. Returns false if none helps.
  bool balance(Index one, Index other, Pace& pace) {
    const double difference = totals_[one] - totals_[other];
    double closest = std::abs(difference) * (1 - 1e-9);
    std::optional<std::pair<Subset, Subset>> best;
    const std::vector<Subset> offered = subsets_of(other);
    pace.charge(1 + static_cast<double>(offered.size()) / 8);
    for (const Subset& given : subsets_of(one)) {
      Subset ideal = given;
      ideal.cost -= difference / 2;
      const auto next = std::ranges::lower_bound(offered, ideal, std::less());
      for (auto taken = next == offered.begin() ? next : next - 1; taken != offered.end() && taken <= next;
           ++taken) {
        const double after = std::abs(difference - 2 * (given.cost - taken->cost));
        if (taken->pools == given.pools && after < closest)
          std::tie(closest, best) = std::pair(after, std::pair(given, *taken));
      }
    }
    if (!best) return false;
    swap(one, best->first.first, other, best->second.first);
    if (best->first.second != kNone) swap(one, best->first.second, other, best->second.second);
    return true;
  }

  void perturb(Index one, Random& random) {
    const Index other = random.below(model_.tasks);
    if (teams_[one].empty() || teams_[other].empty()) return;
    const Index first = random.below(static_cast<Index>(teams_[one].size()));
    const auto alike = std::ranges::equal_range(teams_[other], teams_[one][first].pool, {}, &Member::pool);
    if (alike.empty()) return;
    const auto start = static_cast<Index>(alike.begin() - teams_[other].begin());
    swap(one, first, other, start + random.below(static_cast<Index>(alike.size())));
  }

 private:
  struct Member {
    double cost;
    Index agent;
    Index pool;
  };

  /// One member or two, by their positions in a team.
  struct Subset {
    std::pair<Index, Index> pools;
    double cost;
    Index first;
    Index second;

    friend bool operator<(const Subset& a, const Subset& b) {
      return std::tie(a.pools, a.cost) < std::tie(b.pools, b.cost);
    }
  };

  [[nodiscard]] std::vector<Subset> subsets_of(Index task) const {
    // In a larger team, single swaps already offer fine steps.
    constexpr Index kMostPaired = 16;
    const std::vector<Member>& team = teams_[task];
    std::vector<Subset> subsets;
    for (Index first = 0; first < std::ssize(team); ++first) {
      subsets.push_back({{team[first].pool, kNone}, team[first].cost, first, kNone});
      for (Index second = 0; second < first && first < kMostPaired; ++second)
        subsets.push_back(
            {{team[first].pool, team[second].pool}, team[first].cost + team[second].cost, first, second});
    }
    std::ranges::stable_sort(subsets, std::less());
    return subsets;
  }

  void swap(Index one, Index first, Index other, Index second) {
    const double moved = teams_[one][first].cost - teams_[other][second].cost;
    totals_[one] -= moved;
    totals_[other] += moved;
    std::swap(teams_[one][first], teams_[other][second]);
    assert(is_exact(one) && is_exact(other) && "the deltas match a full rescore");
  }

  /// Only whole costs are checked, since others drift by rounding.
  [[nodiscard]] bool is_exact(Index task) const {
    double total = model_.pinned[task];
    for (const Member& member : teams_[task]) total += member.cost;
    return !model_.has_whole_costs || total == totals_[task];
  }

  const Model& model_;
  std::vector<double> totals_;
  /// Each is in order of pool.
  std::vector<std::vector<Member>> teams_;
};

}  // namespace

void balance_ratings(const Model& model, Incumbent& incumbent, Pace& pace, double until) {
  std::vector<std::span<const Candidate>> chosen;
  double sum = std::accumulate(model.pinned.begin(), model.pinned.end(), 0.0, sum_down);
  for (const Pool& pool : model.pools) {
    const auto common = common_candidates(model, pool);
    if (!common || model.tasks < 2) return;
    chosen.push_back(*common);
    for (const Candidate& candidate : *common) sum = sum_down(sum, candidate.cost);
  }
  incumbent.raise_bound(model.rounded_bound(sum / model.tasks, std::abs(sum / model.tasks)));
  Partition partition(model, chosen);
  Random random(pace.run().options().seed);
  // The patience, in steps with no gain. It is short for few agents, whom the MIP soon solves, and grows only
  // slowly with many.
  constexpr double kStepsAPair = 30, kManySteps = 1e5, kStepsAnAgent = 100;
  const double agents = model.problem.table.agents();
  const double patience = std::min(kStepsAPair * agents * agents, kManySteps + kStepsAnAgent * agents);
  double best = kInfinity;
  for (int idle = 0; idle < patience && !incumbent.is_solved() && !pace.over(until); ++idle) {
    const Index worst = partition.worst();
    const Index first = random.below(model.tasks);
    bool has_helped = false;
    for (Index step = 0; step < model.tasks && !has_helped; ++step)
      has_helped = partition.balance(worst, (first + step) % model.tasks, pace);
    if (has_helped) continue;
    if (partition.cost() < best) {
      best = partition.cost();
      idle = 0;
      consider(incumbent, model.problem, partition.plan());
    }
    partition.perturb(worst, random);
  }
  consider(incumbent, model.problem, partition.plan());
}

}  // namespace allotter::teams
