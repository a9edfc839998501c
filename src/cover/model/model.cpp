#include "cover/model/model.hpp"

#include <fmt/format.h>

#include <numeric>

namespace allotter::cover {

Model::Model(const Problem& problem, std::vector<double> likelihoods, bool splits_copies, Run* run)
    : problem_(&problem),
      run_(run),
      tasks_(first_table(problem).tasks()),
      likelihoods_(std::move(likelihoods)),
      level_(scenarios() > 1 ? problem.cvar : 1),
      pins_(problem.pins) {
  const PairTable& table = first_table(problem);
  std::ranges::sort(pins_);
  for (Index agent = 0; agent < table.agents(); ++agent) {
    bool is_allowed = table.tasks() > 0 && table.value(agent, 0);
    if (!is_allowed) for_chances(table, agent, [&](Index, double) { is_allowed = true; });
    const auto pinned = static_cast<Index>(std::ranges::equal_range(pins_, agent, {}, &Pair::agent).size());
    const Index free = is_allowed ? count_of(problem, agent) - pinned : 0;
    copies_ += free;
    counts_.insert(counts_.end(), splits_copies ? free : 1, splits_copies ? 1 : free);
    origins_.resize(counts_.size(), agent);
  }
  for (Index task = 0; task < tasks_; ++task)
    stakes_.insert(stakes_.end(), scenarios(), value_of(problem, task));
}

template <class Fill>
void Model::set_scenarios(Fill fill) {
  constexpr double kMostChances = 5e8;  // 4 GB
  const PairTable& table = first_table(*problem_);
  std::uint64_t pairs = 0;
  for (Index origin = 0; origin < table.agents(); ++origin) {
    const std::size_t copies = std::ranges::equal_range(origins_, origin).size();
    for_chances(table, origin, [&](Index, double) { pairs += copies; });
  }
  if (static_cast<double>(pairs) * scenarios() > kMostChances) {
    throw InputError(fmt::format("{} pairs in {} scenarios are more than the {:g} chances that can be held",
                                 pairs, scenarios(), kMostChances));
  }
  // Reserving is quick, as pages are touched only when filled. A small model is finished under any limit.
  constexpr std::size_t kChancesAPoll = 200'000;
  misses_.reserve(pairs * scenarios());
  std::vector<double> misses(scenarios());
  for (std::size_t row = 0; row < pins_.size(); ++row) {
    fill(pins_[row], static_cast<Index>(row - (std::ranges::lower_bound(pins_, pins_[row]) - pins_.begin())),
         misses);
    for (Index at = 0; at < scenarios(); ++at)
      stakes_[static_cast<std::size_t>(pins_[row].task) * scenarios() + at] *= misses[at];
  }
  mean_misses_.columns = tasks_;
  for (Index agent = 0; agent < agents(); ++agent) {
    const Index origin = origins_[agent];
    const auto copy =
        static_cast<Index>(agent - (std::ranges::lower_bound(origins_, origin) - origins_.begin()));
    for_chances(table, origin, [&](Index task, double) {
      const Pair pair{origin, task};
      fill(pair, copy + static_cast<Index>(std::ranges::equal_range(pins_, pair).size()), misses);
      mean_misses_.add(task, std::transform_reduce(misses.begin(), misses.end(), likelihoods_.begin(), 0.0));
      misses_.insert(misses_.end(), misses.begin(), misses.end());
      if (misses_.size() >= kChancesAPoll && misses_.size() % kChancesAPoll < misses.size() && is_late())
        throw Unfinished();
    });
    mean_misses_.end_row();
  }
}

Model Model::of_means(const Problem& problem, Run* run) {
  Model model(problem, {1}, false, run);
  const PairTable& first = first_table(problem);
  const auto* ranges = std::get_if<Ranges>(&problem.chances);
  const auto* scenarios = std::get_if<Scenarios>(&problem.chances);
  const std::vector<double> shares =
      scenarios != nullptr ? cover::likelihoods(*scenarios) : std::vector<double>();
  const bool is_known = ranges == nullptr && scenarios == nullptr;
  std::vector<PairEntry<double>> means;
  for (Index agent = 0; agent < first.agents() && !is_known; ++agent) {
    for_chances(first, agent, [&](Index task, double low) {
      double mean = ranges != nullptr ? (low + chance_of(ranges->high, {agent, task})) / 2 : 0;
      for (std::size_t at = 0; at < shares.size(); ++at)
        mean += shares[at] * chance_of(scenarios->tables[at], {agent, task});
      means.push_back({agent, task, std::min(mean, 1.0)});
    });
  }
  model.known_ = is_known ? first : PairTable::list(first.agents(), first.tasks(), means);
  for (const Pair pin : model.pins_) model.stakes_[pin.task] *= 1 - chance_of(*model.known_, pin);
  return model;
}

Model Model::exact(const Problem& problem, Run* run) {
  if (const auto* scenarios = std::get_if<Scenarios>(&problem.chances)) {
    Model model(problem, cover::likelihoods(*scenarios), false, run);
    model.set_scenarios([&](Pair pair, Index, std::span<double> misses) {
      for (std::size_t at = 0; at < misses.size(); ++at)
        misses[at] = 1 - chance_of(scenarios->tables[at], pair);
    });
    return model;
  }
  const auto* ranges = std::get_if<Ranges>(&problem.chances);
  if (ranges == nullptr || ranges->correlation == 0) return of_means(problem, run);
  const Quadrature quadrature(ranges->correlation);
  Model model(problem, quadrature.weights, false, run);
  model.set_scenarios([&](Pair pair, Index, std::span<double> misses) {
    const double low = chance_of(ranges->low, pair);
    const double width = chance_of(ranges->high, pair) - low;
    for (std::size_t at = 0; at < misses.size(); ++at)
      misses[at] = std::max(1 - (low + width * quadrature.positions[at]), 0.0);
  });
  return model;
}

Model Model::sampled(const Problem& problem, Index count, const Sampler& sampler, Run* run) {
  if (!sampler.is_whole()) throw Unfinished();
  Model model(problem, std::vector(count, 1.0 / count), std::holds_alternative<Ranges>(problem.chances), run);
  model.set_scenarios(
      [&](Pair pair, Index copy, std::span<double> misses) { sampler.draw_misses(pair, copy, misses); });
  return model;
}

std::optional<Link> Model::link(Index agent, Index task) const {
  if (known_) {
    const double chance = std::visit(
        [&]<class Cells>(const Cells& cells) {
          if constexpr (kIsDense<Cells>) {
            return static_cast<double>(cells.at(agent, task));
          } else {
            const bool is_full =
                cells.start[agent + 1] - cells.start[agent] == static_cast<std::size_t>(tasks_);
            return is_full ? static_cast<double>(cells.value[cells.start[agent] + task])
                           : known_->value(agent, task).value_or(kInfinity).to_double();
          }
        },
        known_->storage().cells);
    return std::isinf(chance) ? std::nullopt : std::optional(Link{agent, 0, 1 - chance});
  }
  const Index* tasks = mean_misses_.column.data();
  const Index* first = tasks + mean_misses_.start[agent];
  const Index* end = tasks + mean_misses_.start[agent + 1];
  const Index* found = end - first == tasks_ ? first + task : std::lower_bound(first, end, task);
  if (found == end || *found != task) return std::nullopt;
  return Link{agent, static_cast<Index>(found - tasks), mean_misses_.value[found - tasks]};
}

void Model::leftover(Index task, std::span<const Index> team, double* left) const {
  const Index count = scenarios();
  std::copy_n(stakes(task), count, left);
  constexpr std::size_t kMembersAFlush = 64;  // a flush costs as much as a member, so it is rare
  Link member{kNone, 0, 0};
  for (std::size_t place = 0; place < team.size(); ++place) {
    if (team[place] != member.agent) member = *link(team[place], task);
    const double* missed = misses(member);
    for (Index at = 0; at < count; ++at) left[at] *= missed[at];
    if (place % kMembersAFlush != kMembersAFlush - 1) continue;
    std::transform(left, left + count, left, flushed);
    if (*std::max_element(left, left + count) == 0) return;
  }
}

std::vector<double> Model::shortfalls(const Teams& teams) const {
  std::vector<double> totals(scenarios());
  std::vector<double> left(scenarios());
  for (Index task = 0; task < tasks_; ++task) {
    leftover(task, teams[task], left.data());
    std::ranges::transform(totals, left, totals.begin(), std::plus());
  }
  return totals;
}

Plan Model::plan_of(const Teams& teams) const {
  // Gathering by agent sorts a long plan in linear time.
  const auto tasks_of = SparseMatrix<char>::gather(first_table(*problem_).agents(), tasks_, [&](auto add) {
    for (Index task = 0; task < tasks_; ++task) {
      for (const Index agent : teams[task]) add(origins_[agent], task, 0);
    }
  });
  Plan plan = pins_;
  for (Index agent = 0; agent < tasks_of.rows; ++agent)
    tasks_of.for_row(agent, [&](Index task, char) { plan.push_back({agent, task}); });
  std::ranges::inplace_merge(plan, plan.begin() + std::ssize(pins_));
  return plan;
}

Teams Model::teams_of(Plan plan) const {
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
  Plan unpinned;
  std::ranges::set_difference(plan, pins_, std::back_inserter(unpinned));
  Teams teams(tasks_);
  std::vector<Index> free = counts_;
  Index agent = 0;
  for (const auto& [origin, task] : unpinned) {
    while (agent < agents() && (origins_[agent] < origin || free[agent] == 0)) ++agent;
    if (agent == agents() || origins_[agent] != origin || !link(agent, task)) continue;
    teams[task].push_back(agent);
    --free[agent];
  }
  return teams;
}

double consider(Incumbent& incumbent, const Model& model, const Teams& teams) {
  const double shortfall = model.shortfall(teams);
  incumbent.offer(teams, shortfall);
  return shortfall;
}

}  // namespace allotter::cover
