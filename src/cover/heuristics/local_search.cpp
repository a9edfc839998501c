#include "cover/heuristics/local_search.hpp"

#include <cassert>

#include "allotter/match.hpp"
#include "cover/paper/greedy.hpp"

namespace allotter::cover {
namespace {

/// Whether two scores differ by no more than the rounding of sums as large as `scale` or themselves.
[[maybe_unused]] bool agree(double a, double b, double scale = 0) {
  return std::abs(a - b) <= kProofGap * std::max(a, scale) + 1e-150;
}

/// The annealer's state: teams with their leftovers, so that a change to two teams is scored from those
/// alone.
class AnnealingState {
 public:
  AnnealingState(const Model& model, Teams given)
      : teams(std::move(given)),
        model_(model),
        scenarios_(model.scenarios()),
        left_(teams.size() * scenarios_),
        tried_(2 * static_cast<std::size_t>(scenarios_)),
        totals_(model.shortfalls(teams)),
        tried_totals_(totals_),
        weights_(tail_weights(totals_, model.likelihoods(), model.level())),
        shortfall_(model.shortfall(teams)) {
    for (Index task = 0; task < model.tasks(); ++task) model.leftover(task, teams[task], left_of(task));
  }

  /// Keeps the change that was made to two teams, if it raises the shortfall by at most `allowance`.
  bool accept(Index a, Index b, double allowance) {
    model_.leftover(a, teams[a], tried_.data());
    model_.leftover(b, teams[b], tried_.data() + scenarios_);
    for (Index at = 0; at < scenarios_; ++at) {
      tried_totals_[at] =
          totals_[at] + (tried_[at] - left_of(a)[at]) + (tried_[scenarios_ + at] - left_of(b)[at]);
    }
    // The old tail weights give a lower bound on the new CVaR, which rejects most moves without a sort.
    double tried = kernels_.dot(tried_totals_.data(), weights_.data(), scenarios_);
    if (tried > shortfall_ + allowance) return false;
    if (model_.level() < 1) {
      std::vector<double> weights = tail_weights(tried_totals_, model_.likelihoods(), model_.level());
      tried = kernels_.dot(tried_totals_.data(), weights.data(), scenarios_);
      if (tried > shortfall_ + allowance) return false;
      weights_ = std::move(weights);
    }
    shortfall_ = tried;
    totals_.swap(tried_totals_);
    std::copy_n(tried_.data(), scenarios_, left_of(a));
    std::copy_n(tried_.data() + scenarios_, scenarios_, left_of(b));
    return true;
  }

  [[nodiscard]] double shortfall() const { return shortfall_; }

  Teams teams;

 private:
  double* left_of(Index task) { return &left_[static_cast<std::size_t>(task) * scenarios_]; }

  const Model& model_;
  const kernels::Table& kernels_ = kernels::chosen();
  Index scenarios_;
  std::vector<double> left_;
  std::vector<double> tried_;
  std::vector<double> totals_;
  std::vector<double> tried_totals_;
  std::vector<double> weights_;
  double shortfall_;
};

}  // namespace

Teams LocalSearch::reassigned(const Teams& teams, double share, Pace& pace) {
  // These keep the assignment sparse. More arcs find more exchanges, in slower rounds.
  constexpr Index kLinksATask = 16;
  constexpr std::size_t kCopiesALink = 3;
  PartialPlan partial(model_, teams,
                      tail_weights(model_.shortfalls(teams), model_.likelihoods(), model_.level()));
  std::vector<Pair> leavers;
  std::vector<std::vector<Index>> leavers_of(model_.agents());
  std::vector<PairEntry<double>> gains;
  for (Index task = 0; task < model_.tasks(); ++task) {
    if (teams[task].empty() || !random_.chance(share)) continue;
    const Index agent = partial.remove(task, random_.below(static_cast<Index>(teams[task].size())));
    const auto leaver = static_cast<Index>(leavers.size());
    gains.push_back({leaver, task, partial.gain(task, *model_.link(agent, task))});
    leavers_of[agent].push_back(leaver);
    leavers.push_back({agent, task});
  }
  for (Index task = 0; task < model_.tasks(); ++task) {
    const Shortlist& list = lists_[task];
    for (Index at = 0, linked = 0; at < list.size() && linked < kLinksATask; ++at) {
      const std::vector<Index>& copies = leavers_of[list.agents[at]];
      if (copies.empty()) continue;
      ++linked;
      const double gain = partial.gain(task, list[at]);
      for (std::size_t copy = 0; copy < std::min(copies.size(), kCopiesALink); ++copy) {
        const Index leaver = copies[(copy + task) % copies.size()];
        if (leavers[leaver].task != task) gains.push_back({leaver, task, gain});
      }
    }
  }
  pace.charge(20 + (0.5 + 0.001 * model_.scenarios()) * static_cast<double>(gains.size()));
  const match::Result matched = match::solve(
      {PairTable::list(static_cast<Index>(leavers.size()), model_.tasks(), gains), Sense::maximize},
      pace.run().inner_options());
  if (matched.plan.size() < leavers.size()) return teams;
  Teams result = partial.teams();
  for (const auto& [leaver, task] : matched.plan) result[task].push_back(leavers[leaver].agent);
  assert((model_.level() < 1 ||
          agree(model_.shortfall(result) + matched.summary.objective.value_or(0).to_double(),
                model_.shortfall(partial.teams()))) &&
         "the matched gains match a full rescore");
  return result;
}

Teams LocalSearch::exchange(Teams teams, int patience, double until, Pace& pace) {
  double shortfall = consider(incumbent_, model_, teams);
  constexpr double kLeastGain = 1e-3;  // smaller gains are left to the phases that follow
  for (int round = 0, failures = 0; failures < patience && !pace.over(until); ++round) {
    Teams found = reassigned(teams, round % 2 == 0 ? 1 : random_.uniform(0.5, 1), pace);
    const double value = model_.shortfall(found);
    failures = value < shortfall * (1 - kLeastGain) ? 0 : failures + 1;
    if (value >= shortfall) continue;
    shortfall = value;
    teams = std::move(found);
    incumbent_.offer(teams, shortfall);
  }
  return teams;
}

Teams LocalSearch::anneal(Teams teams, double moves, double until, Pace& pace) {
  constexpr int kBatch = 256;  // moves between two looks at the clock
  // Cooling is geometric, from a share of a task's mean shortfall that keeps most of the plan, to a hundredth
  // of that. Over the last twentieth of the moves, the temperature falls on to 0.
  constexpr double kFirstTemperature = 0.15, kCooling = 0.01, kQuenchRate = 20;
  const double typical = model_.shortfall(teams) / model_.tasks();
  AnnealingState state(model_, std::move(teams));
  // For each agent, the task of each of its copies.
  std::vector<std::vector<Index>> tasks_of(model_.agents());
  for (Index task = 0; task < model_.tasks(); ++task) {
    for (const Index agent : state.teams[task]) tasks_of[agent].push_back(task);
  }
  const double begin = pace.now();
  // Three draws in four come from the head of the shortlist, which holds a few teams' worth of agents. Two
  // moves in three are swaps, which keep the teams' sizes.
  const Index usual_reach = 8 + 4 * model_.copies() / model_.tasks();
  for (double done = 0; done < moves && !pace.over(until); done += kBatch) {
    const double progress = std::max(done / moves, (pace.now() - begin) / (until - begin));
    const double temperature = kFirstTemperature * typical * std::pow(kCooling, progress) *
                               std::min(kQuenchRate * (1 - progress), 1.0);
    for (int count = 0; count < kBatch; ++count) {
      const Index to = random_.below(model_.tasks());
      const Shortlist& list = lists_[to];
      if (list.size() == 0) continue;
      const Index agent =
          list.agents[random_.below(count % 4 == 0 ? list.size() : std::min(list.size(), usual_reach))];
      Index& task_of_copy = tasks_of[agent][random_.below(model_.count(agent))];
      const Index from = task_of_copy;
      if (from == to) continue;
      Team& source = state.teams[from];
      Team& target = state.teams[to];
      std::iter_swap(std::ranges::find(source, agent), source.end() - 1);
      const double allowance = temperature * random_.exponential();
      if (target.empty() || count % 3 == 0) {
        source.pop_back();
        target.push_back(agent);
        if (state.accept(from, to, allowance)) {
          task_of_copy = to;
        } else {
          target.pop_back();
          source.push_back(agent);
        }
      } else if (Index& other = target[random_.below(static_cast<Index>(target.size()))];
                 other != agent && model_.link(other, from)) {
        std::swap(other, source.back());
        if (state.accept(from, to, allowance)) {
          task_of_copy = to;
          *std::ranges::find(tasks_of[source.back()], to) = from;
        } else {
          std::swap(other, source.back());
        }
      }
    }
    pace.charge(kBatch * (0.1 + (0.03 + 0.002 * model_.scenarios()) * usual_reach / 4));
  }
  [[maybe_unused]] const double rescored = consider(incumbent_, model_, state.teams);
  assert(agree(rescored, state.shortfall(), typical * model_.tasks()) && "the deltas match a full rescore");
  return std::move(state.teams);
}

}  // namespace allotter::cover
