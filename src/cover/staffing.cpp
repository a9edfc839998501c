#include "cover/staffing.hpp"

namespace allotter::cover {

Staffing::Staffing(const Model& model, Teams teams, std::vector<double> weights)
    : model_(&model),
      scenarios_(model.scenarios()),
      teams_(std::move(teams)),
      weights_(std::move(weights)),
      left_(teams_.size() * scenarios_),
      totals_(teams_.size()) {
  for (Index task = 0; task < model.tasks(); ++task) recompute(task);
}

void Staffing::recompute(Index task) {
  double* left = &left_[static_cast<std::size_t>(task) * scenarios_];
  model_->leftover(task, teams_[task], left);
  totals_[task] = kernels_->multiply(left, weights_.data(), left, scenarios_);
}

void Staffing::add(Index task, const Link& link) {
  teams_[task].push_back(link.agent);
  double* left = &left_[static_cast<std::size_t>(task) * scenarios_];
  totals_[task] = kernels_->multiply(left, model_->misses(link), left, scenarios_);
}

Index Staffing::remove(Index task, Index place) {
  Team& team = teams_[task];
  const Index agent = std::exchange(team[place], team.back());
  team.pop_back();
  recompute(task);
  return agent;
}

void Staffing::fill_greedily(Random* order) {
  std::vector<Index> busy(model_->agents());
  for (const Team& team : teams_) {
    for (const Index agent : team) ++busy[agent];
  }
  std::vector<Index> idle;
  for (Index agent = 0; agent < model_->agents(); ++agent)
    idle.insert(idle.end(), model_->count(agent) - busy[agent], agent);
  if (order != nullptr) order->shuffle(idle);
  for (const Index agent : idle) {
    double best_gain = -kInfinity;
    Index best = kNone;
    model_->for_links(agent, [&](Index task, const Link& link) {
      if (const double gained = gain(task, link); gained > best_gain) {
        best_gain = gained;
        best = task;
      }
    });
    add(best, *model_->link(agent, best));
  }
}

Teams heaviest_that_fit(const Model& model, std::vector<Share> shares) {
  std::ranges::stable_sort(shares, std::greater(), &Share::weight);
  Teams teams(model.tasks());
  std::vector<bool> is_staffed(model.tasks());
  std::vector<Index> busy(model.agents());
  for (const Share& share : shares) {
    if (is_staffed[share.task]) continue;
    for (const Index agent : *share.team) ++busy[agent];
    if (std::ranges::any_of(*share.team, [&](Index agent) { return busy[agent] > model.count(agent); })) {
      for (const Index agent : *share.team) --busy[agent];
      continue;
    }
    is_staffed[share.task] = true;
    teams[share.task] = *share.team;
  }
  return teams;
}

Teams filled(const Model& model, Teams teams, Random* order) {
  Staffing staffing(model, std::move(teams));
  staffing.fill_greedily(order);
  return staffing.teams();
}

}  // namespace allotter::cover
