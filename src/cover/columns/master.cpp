#include "cover/columns/master.hpp"

#include <numeric>

#include "cover/paper/greedy.hpp"

namespace allotter::cover {

Master::Master(const Model& model, Prices prices, const std::vector<TeamList>& priced, const Teams& plan,
               double unit)
    : model_(model), prices_(std::move(prices)), unit_(unit) {
  double leftovers = 0;
  for (const TeamList& listing : priced) {
    least_values_.push_back(listing.teams[0].value);
    constant_ += least_values_.back();
    leftovers += least_values_.back();
    for (const Index agent : listing.teams[0].team) leftovers -= prices_.agents[agent];
  }
  const double paid = prices_.total(model);
  constant_ -= paid + rounding_of(constant_ + paid);
  loss_unit_ = std::max(std::min(leftovers, std::abs(constant_)) / model.tasks(), unit);
  listed_ = add(priced);
  for (Index task = 0; task < model.tasks(); ++task) add(task, plan[task]);
}

std::size_t Master::add(const std::vector<TeamList>& priced) {
  const std::size_t before = columns_.size();
  for (Index task = 0; task < model_.tasks(); ++task) {
    for (const TeamList::Entry& entry : priced[task].teams) add(task, entry.team);
  }
  return columns_.size() - before;
}

void Master::add(Index task, Team team) {
  std::ranges::sort(team);
  const auto [column, is_new] = known_.insert({task, std::move(team)});
  if (is_new) columns_.push_back(&*column);
}

std::vector<double> Master::right_sides() const {
  std::vector<double> sides(first_tail_row(), 1);
  for (Index agent = 0; agent < model_.agents(); ++agent) sides[agent] = model_.count(agent);
  sides.resize(first_tail_row() + (has_tail_rows() ? model_.scenarios() : 0), 0);
  return sides;
}

Master::Entry Master::entry_of(const Column& column) const {
  std::vector<double> left(model_.scenarios());
  model_.leftover(column.task, column.team, left.data());
  Entry entry{std::inner_product(left.begin(), left.end(), prices_.weights.begin(), 0.0), {}};
  for (const Index agent : column.team) {
    entry.cost += prices_.agents[agent];
    if (entry.terms.empty() || entry.terms.back().index != agent) entry.terms.push_back({agent, 0});
    ++entry.terms.back().value;
  }
  entry.cost -= least_values_[column.task];
  entry.terms.push_back({model_.agents() + column.task, 1});
  for (Index at = 0; has_tail_rows() && at < model_.scenarios(); ++at)
    entry.terms.push_back({first_tail_row() + at, left[at] / loss_unit_});
  entry.shortfall = tail_mean(left, model_.likelihoods(), model_.level());
  return entry;
}

std::vector<Master::Entry> Master::tail_entries() const {
  if (!has_tail_rows()) return {};
  std::vector<Entry> entries{{loss_unit_, {}}};
  for (Index at = 0; at < model_.scenarios(); ++at) {
    const double weight = prices_.weights[at];
    entries[0].cost -= loss_unit_ * weight;
    entries[0].terms.push_back({first_tail_row() + at, -1});
    entries.push_back(
        {loss_unit_ * (model_.likelihoods()[at] / model_.level() - weight), {{first_tail_row() + at, -1}}});
    entries.push_back({loss_unit_ * weight, {{first_tail_row() + at, 1}}});
  }
  entries[0].cost = std::max(entries[0].cost, 0.0);
  return entries;
}

std::optional<Master::Relaxed> Master::relax(const Prices& centre, double reach, double until, Pace& pace) {
  if (!lp_) {
    // For each agent, one column leaves a copy idle and one adds a copy. Their costs limit the agent's dual.
    lp_.emplace(right_sides());
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      for (const double sign : {1, -1})
        first_lp_column_ = 1 + lp_->add_column(0, std::array{mip::Term{agent, sign}});
    }
    for (const Entry& entry : tail_entries())
      first_lp_column_ = 1 + lp_->add_column(entry.cost / unit_, entry.terms);
  }
  for (; columns_in_lp_ < columns_.size(); ++columns_in_lp_) {
    Entry entry = entry_of(*columns_[columns_in_lp_]);
    // HiGHS refuses huge numbers. This LP only suggests prices, so it may understate them.
    for (mip::Term& term : entry.terms) term.value = std::min(term.value, 1e9);
    lp_->add_column(std::min(entry.cost / unit_, 1e12), entry.terms);
  }
  const double usual = std::accumulate(centre.agents.begin(), centre.agents.end(), 1e-300) / model_.agents();
  const auto reach_of = [&](Index agent) { return reach * std::max(centre.agents[agent] / usual, 1.0); };
  for (Index agent = 0; agent < model_.agents(); ++agent) {
    lp_->set_cost(2 * agent,
                  (prices_.agents[agent] - std::max(centre.agents[agent] - reach_of(agent), 0.0)) / unit_);
    lp_->set_cost(2 * agent + 1, (centre.agents[agent] + reach_of(agent) - prices_.agents[agent]) / unit_);
  }
  if (!lp_->solve(until, pace)) return std::nullopt;

  constexpr double kNoise = 1e-7;  // HiGHS's tolerance
  const std::vector<double>& values = lp_->values();
  std::vector<Share> shares;
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    if (const double value = values[first_lp_column_ + at]; value > 1e-6)
      shares.push_back({value, columns_[at]->task, &columns_[at]->team});
  }
  Relaxed relaxed{prices_, constant_ + unit_ * lp_->objective(), false,
                  round_greedily(model_, std::move(shares))};
  for (Index agent = 0; agent < model_.agents(); ++agent) {
    double& price = relaxed.prices.agents[agent];
    price = std::max(price - unit_ * lp_->duals()[agent], 0.0);
    relaxed.is_boxed_in |= values[2 * agent + 1] > kNoise ||
                           (values[2 * agent] > kNoise && centre.agents[agent] > reach_of(agent));
  }
  if (has_tail_rows()) {
    std::vector<double>& weights = relaxed.prices.weights;
    for (Index at = 0; at < model_.scenarios(); ++at) {
      weights[at] = std::clamp(weights[at] - lp_->duals()[first_tail_row() + at] * unit_ / loss_unit_, 0.0,
                               model_.likelihoods()[at] / model_.level());
    }
    const double total = std::max(sum_of(weights), 1.0);
    for (double& weight : weights) weight /= total;
  }
  return relaxed;
}

mip::Outcome Master::solve(const Teams& start, mip::Request request, Incumbent& incumbent, Pace& pace) const {
  mip::Model mip;
  mip.constant = constant_;
  const std::vector<double> sides = right_sides();
  std::vector<std::vector<mip::Term>> rows(sides.size());
  const auto add_column = [&](const Entry& entry, double most, bool is_integer, double value) {
    const Index column = mip.add_column(entry.cost, 0, most, is_integer);
    for (const auto& [row, coefficient] : entry.terms) rows[row].push_back({column, coefficient});
    request.start.push_back(value);
  };
  const double start_shortfall = model_.shortfall(start);
  std::vector<Index> busy(model_.agents());
  for (const Column* column : columns_) {
    const bool is_used = std::ranges::is_permutation(column->team, start[column->task]);
    const Entry entry = entry_of(*column);
    // A team whose own shortfall exceeds the start's is in no better plan, and its coefficients may be huge.
    const bool is_hopeless = !is_used && entry.shortfall > start_shortfall;
    add_column(is_hopeless ? Entry{0, {}} : entry, is_hopeless ? 0 : 1, true, is_used ? 1 : 0);
    for (const Index agent : column->team) busy[agent] += static_cast<Index>(is_used);
  }
  for (Index agent = 0; agent < model_.agents(); ++agent) {
    add_column({prices_.agents[agent], {{agent, 1}}}, model_.count(agent), true,
               model_.count(agent) - busy[agent]);
  }
  if (has_tail_rows()) {
    const std::vector<Entry> entries = tail_entries();
    const std::vector<double> losses = model_.shortfalls(start);
    const std::vector<double> weights = tail_weights(losses, model_.likelihoods(), model_.level());
    double threshold = kInfinity;
    for (std::size_t at = 0; at < losses.size(); ++at)
      threshold = weights[at] > 0 ? std::min(threshold, losses[at]) : threshold;
    add_column(entries[0], mip::kFree, false, threshold / loss_unit_);
    for (std::size_t at = 0; at < losses.size(); ++at) {
      add_column(entries[2 * at + 1], mip::kFree, false, std::max(losses[at] - threshold, 0.0) / loss_unit_);
      add_column(entries[2 * at + 2], mip::kFree, false, std::max(threshold - losses[at], 0.0) / loss_unit_);
    }
  }
  for (std::size_t row = 0; row < rows.size(); ++row) mip.add_row(sides[row], rows[row], sides[row]);
  request.on_solution = [&](const std::vector<double>& values) {
    Teams teams(model_.tasks());
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      if (values[at] > 0.5) teams[columns_[at]->task] = columns_[at]->team;
    }
    consider(incumbent, model_, greedy_completion(model_, std::move(teams)));
  };
  return mip::solve(std::move(mip), request, pace);
}

}  // namespace allotter::cover
