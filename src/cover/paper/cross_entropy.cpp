// The paper's matrix holds each pair's share of the kept plans. Drawing an agent's task from its row is
// the same as copying it from a kept plan chosen at random, so the plans themselves serve as the matrix.

#include "cover/paper/cross_entropy.hpp"

#include "core/base/ragged.hpp"
#include "cover/heuristics/staffing.hpp"

namespace allotter::cover {
namespace {

/// By copy, its task.
using Posts = std::vector<Index>;

class Population {
 public:
  Population(const Model& model, std::uint64_t seed) : model_(model), random_(seed), teams_(model.tasks()) {
    for (Index agent = 0; agent < model.agents(); ++agent) {
      first_copy_.push_back(static_cast<Index>(agents_.size()));
      agents_.insert(agents_.end(), model.count(agent), agent);
      model.for_links(agent, [&](Index task, const Link&) { allowed_.add(task); });
      allowed_.end_list();
    }
  }

  /// With no kept plans, every allowed task is equally likely.
  Posts draw(const std::vector<Posts>& kept) {
    Posts posts(agents_.size());
    for (std::size_t copy = 0; copy < posts.size(); ++copy) {
      posts[copy] = kept.empty() ? random_.pick(allowed_[agents_[copy]]) : random_.pick(kept)[copy];
    }
    return posts;
  }

  Posts draw_greedy() {
    const Teams teams = filled(model_, Teams(model_.tasks()), &random_);
    std::vector<Index> next = first_copy_;
    Posts posts(agents_.size());
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Index agent : teams[task]) posts[next[agent]++] = task;
    }
    return posts;
  }

  /// Valid until the next call.
  const Teams& teams_of(const Posts& posts) {
    for (Team& team : teams_) team.clear();
    for (std::size_t copy = 0; copy < posts.size(); ++copy) teams_[posts[copy]].push_back(agents_[copy]);
    return teams_;
  }

  bool chance(double probability) { return random_.chance(probability); }

 private:
  const Model& model_;
  Random random_;
  std::vector<Index> agents_;
  std::vector<Index> first_copy_;
  Ragged<Index> allowed_;
  Teams teams_;
};

}  // namespace

std::vector<Round> cross_entropy(const Model& model, const CrossEntropy& settings, bool is_hybrid,
                                 Record& record, Pace& pace) {
  Population population(model, pace.run().options().seed);
  double best = kInfinity;
  const auto score = [&](const Posts& posts) {
    pace.charge(1 + 0.03 * model.copies());
    const double shortfall = consider(record, model, population.teams_of(posts));
    best = std::min(best, shortfall);
    return shortfall;
  };
  const auto may_go_on = [&] { return !record.has_plan() || !pace.over(); };
  std::vector<Posts> kept;
  while (is_hybrid && std::ssize(kept) < settings.greedy_plans && may_go_on())
    score(kept.emplace_back(population.draw_greedy()));

  std::vector<Round> rounds;
  for (Index stale = 0; std::ssize(rounds) < settings.rounds && stale < settings.patience;) {
    const double before = best;
    std::vector<std::pair<double, Posts>> drawn;
    while (std::ssize(drawn) < settings.draws) {
      if (!may_go_on()) return rounds;
      Posts posts = population.draw(kept);
      drawn.emplace_back(score(posts), std::move(posts));
    }
    std::ranges::stable_sort(drawn, {}, &std::pair<double, Posts>::first);
    rounds.push_back({drawn[0].first, best});
    stale = best < before ? 0 : stale + 1;
    kept.resize(static_cast<std::size_t>(settings.kept_share * settings.draws + 1e-9));
    for (std::size_t at = 0; at < kept.size(); ++at) {
      kept[at] = is_hybrid && population.chance(settings.random_share) ? population.draw({})
                                                                       : std::move(drawn[at].second);
    }
  }
  return rounds;
}

}  // namespace allotter::cover
