#include "cover/columns/lagrangian.hpp"

#include "cover/paper/greedy.hpp"

namespace allotter::cover {
namespace {

/// A finite value for log(0), so that 0 times it is not NaN. A tilt is either 0 or at least kLeastTilt, so
/// that a positive one times kLogOfZero still has the exponential 0.
constexpr double kLogOfZero = -1e30, kLeastTilt = 1e-20;

}  // namespace

void Relaxation::build_surrogates(const Teams& teams, const std::vector<double>& weights, Pace& pace) {
  const Index scenarios = model_.scenarios();
  stakes_.clear();
  if (scenarios == 1) {
    for (Index task = 0; task < model_.tasks(); ++task) stakes_.push_back(*model_.stakes(task));
    return;
  }
  const bool needs_logs = log_misses_.empty();
  for (Index agent = 0; needs_logs && agent < model_.agents() && !pace.over(); ++agent) {
    model_.for_links(agent, [&](Index, const Link& link) {
      for (const double miss : std::span(model_.misses(link), scenarios))
        log_misses_.push_back(miss > 0 ? std::log(miss) : kLogOfZero);
    });
  }
  stakes_.resize(model_.tasks());
  const kernels::Table& kernels = kernels::chosen();
  std::vector<double> tilt(scenarios);
  for (Index task = 0; task < model_.tasks() && !pace.over(); ++task) {
    model_.leftover(task, teams[task], tilt.data());
    double total = kernels.multiply(tilt.data(), weights.data(), tilt.data(), scenarios);
    if (total == 0) total = kernels.multiply(model_.stakes(task), weights.data(), tilt.data(), scenarios);
    if (total == 0) continue;
    double log_stake = 0;
    for (Index at = 0; at < scenarios; ++at) {
      tilt[at] = tilt[at] / total < kLeastTilt ? 0 : tilt[at] / total;
      if (tilt[at] > 0) log_stake += tilt[at] * std::log(model_.stakes(task)[at] * weights[at] / tilt[at]);
    }
    stakes_[task] = std::exp(log_stake);
    std::vector<Link> links;
    for (Index at = 0; at < lists_[task].size(); ++at) {
      Link& link = links.emplace_back(lists_[task][at]);
      link.miss = std::exp(
          kernels.dot(tilt.data(), &log_misses_[static_cast<std::size_t>(link.pair) * scenarios], scenarios));
    }
    pace.charge(static_cast<double>(links.size()) * (0.1 + 0.001 * scenarios));
    lists_[task].assign(std::move(links), model_.agents());
  }
}

double Relaxation::subgradient_ascent(Prices& prices, Incumbent& incumbent, double until, Pace& pace) {
  // The step shrinks geometrically. More copies get more rounds, which give better prices but delay the
  // plans.
  constexpr double kFirstStep = 0.3, kLastStep = 2e-3, kRoundsARoot = 6, kLeastRounds = 40,
                   kMostRounds = 1500;
  constexpr double kMostExcess = 4;  // keeps an agent whom all tasks want from overshooting
  const double fading =
      std::pow(kLastStep / kFirstStep,
               1 / std::clamp(kRoundsARoot * std::sqrt(model_.copies()), kLeastRounds, kMostRounds));
  Prices trial = prices;
  double best = -kInfinity;
  std::vector<double> direction(model_.agents());
  std::vector<Index> demand(model_.agents());
  const double begin = pace.now();
  for (double step = kFirstStep; step > kLastStep && !incumbent.is_solved();) {
    const double bound = price(trial, {}, pace);
    if (bound == -kInfinity) break;
    if (bound > best) {
      best = bound;
      prices = trial;
      incumbent.raise_bound(bound);
    }
    std::ranges::fill(demand, 0);
    for (const TeamList& listing : priced_) {
      for (const Index agent : listing.teams[0].team) ++demand[agent];
    }
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      if (model_.count(agent) == 0) continue;
      const double excess =
          std::min(static_cast<double>(demand[agent]) / model_.count(agent) - 1, kMostExcess);
      direction[agent] = (direction[agent] + excess) / 2;
      trial.agents[agent] *= std::exp(step * direction[agent]);
    }
    // Short of time, the steps shrink sooner.
    step = std::min(step * fading,
                    kFirstStep * std::pow(kLastStep / kFirstStep, (pace.now() - begin) / (until - begin)));
  }
  return best;
}

Prices first_prices(const Model& model, const Teams& teams) {
  Prices prices{std::vector<double>(model.agents()),
                tail_weights(model.shortfalls(teams), model.likelihoods(), model.level())};
  const PartialPlan partial(model, teams, prices.weights);
  double most = 0;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    double& price = prices.agents[agent];
    model.for_links(agent,
                    [&](Index task, const Link& link) { price = std::max(price, partial.gain(task, link)); });
    most = std::max(most, price);
  }
  // The ascent multiplies prices, so one that began at zero would never move.
  for (double& price : prices.agents) price = std::max(price, most * 1e-9);
  return prices;
}

Teams round_greedily(const Model& model, std::vector<Share> shares) {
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

}  // namespace allotter::cover
