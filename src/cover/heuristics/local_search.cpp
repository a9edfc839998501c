#include "cover/heuristics/local_search.hpp"

#include "allotter/match.hpp"
#include "cover/heuristics/staffing.hpp"

namespace allotter::cover {

Teams LocalSearch::reassigned(const Teams& teams, double share, Pace& pace) {
  constexpr Index kLinksATask = 16;
  constexpr std::size_t kCopiesALink = 3;
  Staffing staffing(model_, teams,
                    tail_weights(model_.shortfalls(teams), model_.likelihoods(), model_.level()));
  std::vector<Pair> leavers;
  std::vector<std::vector<Index>> leavers_of(model_.agents());
  std::vector<PairEntry<double>> gains;
  for (Index task = 0; task < model_.tasks(); ++task) {
    if (teams[task].empty() || !random_.chance(share)) continue;
    const Index agent = staffing.remove(task, random_.below(static_cast<Index>(teams[task].size())));
    const auto leaver = static_cast<Index>(leavers.size());
    gains.push_back({leaver, task, staffing.gain(task, *model_.link(agent, task))});
    leavers_of[agent].push_back(leaver);
    leavers.push_back({agent, task});
  }
  for (Index task = 0; task < model_.tasks(); ++task) {
    const Shortlist& list = lists_[task];
    for (Index at = 0, linked = 0; at < list.size() && linked < kLinksATask; ++at) {
      const std::vector<Index>& copies = leavers_of[list.agents[at]];
      if (copies.empty()) continue;
      ++linked;
      const double gain = staffing.gain(task, list[at]);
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
  Teams result = staffing.teams();
  for (const auto& [leaver, task] : matched.plan) result[task].push_back(leavers[leaver].agent);
  return result;
}

Teams LocalSearch::exchange(Teams teams, int patience, double until, Pace& pace) {
  double shortfall = consider(record_, model_, teams);
  constexpr double kLeastGain = 1e-3;
  for (int round = 0, failures = 0; failures < patience && !pace.over(until); ++round) {
    Teams found = reassigned(teams, round % 2 == 0 ? 1 : random_.uniform(0.5, 1), pace);
    const double value = model_.shortfall(found);
    failures = value < shortfall * (1 - kLeastGain) ? 0 : failures + 1;
    if (value >= shortfall) continue;
    shortfall = value;
    teams = std::move(found);
    record_.offer(teams, shortfall);
  }
  return teams;
}

namespace {

/// Teams with their leftovers, which a move between two tasks is tried on.
class Trial {
 public:
  Trial(const Model& model, Teams given)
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
    // The old worst outcomes are no worse than the new, so most moves need no sorting.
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

Teams LocalSearch::anneal(Teams teams, double moves, double until, Pace& pace) {
  constexpr int kBatch = 256;
  const double typical = model_.shortfall(teams) / model_.tasks();
  Trial trial(model_, std::move(teams));
  // For each agent, the task of each of its copies.
  std::vector<std::vector<Index>> posts(model_.agents());
  for (Index task = 0; task < model_.tasks(); ++task) {
    for (const Index agent : trial.teams[task]) posts[agent].push_back(task);
  }
  const double begin = pace.now();
  // Three draws in four stay within the head of the shortlist, a few teams' worth of agents.
  const Index usual_reach = 8 + 4 * model_.copies() / model_.tasks();
  for (double done = 0; done < moves && !pace.over(until); done += kBatch) {
    const double progress = std::max(done / moves, (pace.now() - begin) / (until - begin));
    // Geometric cooling to a hundredth, with a quench to zero over the last twentieth.
    const double temperature = 0.15 * typical * std::pow(0.01, progress) * std::min(20 * (1 - progress), 1.0);
    for (int count = 0; count < kBatch; ++count) {
      const Index to = random_.below(model_.tasks());
      const Shortlist& list = lists_[to];
      if (list.size() == 0) continue;
      const Index agent =
          list.agents[random_.below(count % 4 == 0 ? list.size() : std::min(list.size(), usual_reach))];
      Index& post = posts[agent][random_.below(model_.count(agent))];
      const Index from = post;
      if (from == to) continue;
      Team& source = trial.teams[from];
      Team& target = trial.teams[to];
      std::iter_swap(std::ranges::find(source, agent), source.end() - 1);
      const double allowance = temperature * random_.exponential();
      if (target.empty() || count % 3 == 0) {
        source.pop_back();
        target.push_back(agent);
        if (trial.accept(from, to, allowance)) {
          post = to;
        } else {
          target.pop_back();
          source.push_back(agent);
        }
      } else if (Index& other = target[random_.below(static_cast<Index>(target.size()))];
                 other != agent && model_.link(other, from)) {
        std::swap(other, source.back());
        if (trial.accept(from, to, allowance)) {
          post = to;
          *std::ranges::find(posts[source.back()], to) = from;
        } else {
          std::swap(other, source.back());
        }
      }
    }
    pace.charge(kBatch * (0.1 + (0.03 + 0.002 * model_.scenarios()) * usual_reach / 4));
  }
  consider(record_, model_, trial.teams);
  return std::move(trial.teams);
}

}  // namespace allotter::cover
