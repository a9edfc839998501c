#include "cover/paper/greedy.hpp"

namespace allotter::cover {

PartialPlan::PartialPlan(const Model& model, Teams teams, std::vector<double> weights)
    : model_(&model),
      scenarios_(model.scenarios()),
      teams_(std::move(teams)),
      weights_(std::move(weights)),
      left_(teams_.size() * scenarios_),
      totals_(teams_.size()) {
  for (Index task = 0; task < model.tasks(); ++task) recompute(task);
}

void PartialPlan::recompute(Index task) {
  double* left = &left_[static_cast<std::size_t>(task) * scenarios_];
  model_->leftover(task, teams_[task], left);
  totals_[task] = kernels_->multiply(left, weights_.data(), left, scenarios_);
}

void PartialPlan::add(Index task, const Link& link) {
  teams_[task].push_back(link.agent);
  double* left = &left_[static_cast<std::size_t>(task) * scenarios_];
  totals_[task] = kernels_->multiply(left, model_->misses(link), left, scenarios_);
}

Index PartialPlan::remove(Index task, Index place) {
  Team& team = teams_[task];
  const Index agent = std::exchange(team[place], team.back());
  team.pop_back();
  recompute(task);
  return agent;
}

void PartialPlan::fill_greedily(Random* order) {
  std::vector<Index> busy(model_->agents());
  for (const Team& team : teams_) {
    for (const Index agent : team) ++busy[agent];
  }
  std::vector<Index> idle;
  for (Index agent = 0; agent < model_->agents() && order != nullptr; ++agent)
    idle.insert(idle.end(), model_->count(agent) - busy[agent], agent);
  if (order != nullptr) order->shuffle(idle);
  for (const Index agent : idle) {
    if (is_late_) break;
    send(agent, 1);
    ++busy[agent];
  }
  for (Index agent = 0; agent < model_->agents(); ++agent) send(agent, model_->count(agent) - busy[agent]);
}

void PartialPlan::send(Index agent, Index copies) {
  if (copies <= 0) return;
  choices_.clear();
  model_->for_links(agent, [&](Index task, const Link& link) {
    choices_.push_back({is_late_ ? totals_[task] * (1 - link.miss) : gain(task, link), task, link});
  });
  const auto is_worse = [](const Choice& a, const Choice& b) {
    return a.gain < b.gain || (a.gain == b.gain && a.task > b.task);
  };
  const auto size = static_cast<Index>(choices_.size());
  if (copies == 1) {
    const Choice best = std::ranges::max(choices_, is_worse);
    add(best.task, best.link);
  } else if (is_late_ && copies > size) {
    // No time is left to weigh each copy, so they are dealt out evenly.
    for (Index copy = 0; copy < copies; ++copy) add(choices_[copy % size].task, choices_[copy % size].link);
  } else {
    // A copy changes only its own task's gain.
    std::ranges::make_heap(choices_, is_worse);
    for (Index copy = 0; copy < copies; ++copy) {
      std::ranges::pop_heap(choices_, is_worse);
      Choice& best = choices_.back();
      add(best.task, best.link);
      best.gain = gain(best.task, best.link);
      std::ranges::push_heap(choices_, is_worse);
    }
  }
  constexpr std::size_t kChancesAPoll = 1'000'000;
  unpolled_ += (std::uint64_t{choices_.size()} + copies) * scenarios_;
  if (unpolled_ < kChancesAPoll) return;
  unpolled_ = 0;
  is_late_ = model_->is_late();
}

Teams greedy_completion(const Model& model, Teams teams, Random* order) {
  PartialPlan partial(model, std::move(teams), model.likelihoods());
  partial.fill_greedily(order);
  return partial.teams();
}

}  // namespace allotter::cover
