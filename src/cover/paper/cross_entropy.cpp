// The paper's matrix holds each pair's share of the kept plans. Drawing an agent's task from its row is
// the same as copying it from a kept plan chosen at random, so the plans themselves serve as the matrix.

#include "cover/paper/cross_entropy.hpp"

#include "core/base/ragged.hpp"
#include "cover/paper/greedy.hpp"

namespace allotter::cover {
namespace {

/// By copy, its task.
using Assignment = std::vector<Index>;

class Population {
 public:
  Population(const Model& model, Random& random) : model_(model), random_(random), teams_(model.tasks()) {
    for (Index agent = 0; agent < model.agents(); ++agent) {
      first_copy_.push_back(static_cast<Index>(agents_.size()));
      agents_.insert(agents_.end(), model.count(agent), agent);
      model.for_links(agent, [&](Index task, const Link&) { allowed_.add(task); });
      allowed_.end_list();
    }
  }

  /// With no kept plans, every allowed task is equally likely.
  Assignment draw(const std::vector<Assignment>& kept) {
    Assignment tasks(agents_.size());
    for (std::size_t copy = 0; copy < tasks.size(); ++copy) {
      tasks[copy] = kept.empty() ? random_.pick(allowed_[agents_[copy]]) : random_.pick(kept)[copy];
    }
    return tasks;
  }

  Assignment draw_greedy() {
    const Teams teams = greedy_completion(model_, Teams(model_.tasks()), &random_);
    std::vector<Index> next = first_copy_;
    Assignment tasks(agents_.size());
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Index agent : teams[task]) tasks[next[agent]++] = task;
    }
    return tasks;
  }

  /// Valid until the next call.
  const Teams& teams_of(const Assignment& tasks) {
    for (Team& team : teams_) team.clear();
    for (std::size_t copy = 0; copy < tasks.size(); ++copy) teams_[tasks[copy]].push_back(agents_[copy]);
    return teams_;
  }

 private:
  const Model& model_;
  Random& random_;
  std::vector<Index> agents_;
  std::vector<Index> first_copy_;
  Ragged<Index> allowed_;
  Teams teams_;
};

}  // namespace

std::vector<Round> cross_entropy(const Model& model, const CrossEntropy& settings, bool is_hybrid,
                                 Incumbent& incumbent, Pace& pace) {
  Random random(pace.run().options().seed);
  Population population(model, random);
  double best = kInfinity;
  const auto score = [&](const Assignment& tasks) {
    pace.charge(1 + 0.03 * model.copies());
    const double shortfall = consider(incumbent, model, population.teams_of(tasks));
    best = std::min(best, shortfall);
    return shortfall;
  };
  const auto may_go_on = [&] { return !incumbent.has_plan() || !pace.over(); };
  std::vector<Assignment> kept;
  while (is_hybrid && std::ssize(kept) < settings.greedy_plans && may_go_on())
    score(kept.emplace_back(population.draw_greedy()));

  std::vector<Round> rounds;
  for (Index stale = 0; std::ssize(rounds) < settings.rounds && stale < settings.patience;) {
    const double before = best;
    std::vector<std::pair<double, Assignment>> drawn;
    while (std::ssize(drawn) < settings.draws) {
      if (!may_go_on()) return rounds;
      Assignment tasks = population.draw(kept);
      drawn.emplace_back(score(tasks), std::move(tasks));
    }
    std::ranges::stable_sort(drawn, {}, &std::pair<double, Assignment>::first);
    rounds.push_back({drawn[0].first, best});
    stale = best < before ? 0 : stale + 1;
    kept.resize(static_cast<std::size_t>(settings.kept_share * settings.draws + 1e-9));
    for (std::size_t at = 0; at < kept.size(); ++at) {
      kept[at] = is_hybrid && random.chance(settings.random_share) ? population.draw({})
                                                                   : std::move(drawn[at].second);
    }
  }
  return rounds;
}

}  // namespace allotter::cover
