#include "cover/columns/relaxation.hpp"

#include <numeric>

#include "core/run/parallel.hpp"
#include "cover/heuristics/staffing.hpp"

namespace allotter::cover {
namespace {

/// Its exponential is 0, but 0 times it is not NaN. A tilt is either 0 or large enough to keep it so.
constexpr double kLogOfZero = -1e30;
constexpr double kLeastTilt = 1e-20;

}  // namespace

void Relaxation::focus(const Teams& teams, const std::vector<double>& weights, Pace& pace) {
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

double Relaxation::price(const Prices& prices, const Breadth& breadth, Pace& pace) {
  constexpr double kWorkOfAThread = 300;
  constexpr Index kTasksATurn = 4;
  quotes_.resize(model_.tasks());
  const int threads = breadth.steps > 0 && work_ == 0
                          ? threads_
                          : static_cast<int>(std::clamp<double>(work_ / kWorkOfAThread, 1, threads_));
  std::vector<double> work(model_.tasks());
  std::atomic<Index> next = 0;
  std::atomic<bool> is_cut_short = pace.over();
  run_together(threads, [&](int) {
    Pricer pricer(model_, prices, pace);
    for (Index first = 0; !is_cut_short && (first = next.fetch_add(kTasksATurn)) < model_.tasks();) {
      for (Index task = first; task < std::min(first + kTasksATurn, model_.tasks()); ++task) {
        pricer.quote(task, lists_[task], stakes_[task], breadth, quotes_[task]);
        work[task] = pricer.take_work() + 0.1;
      }
      if (pace.over()) is_cut_short = true;
    }
  });
  work_ = std::accumulate(work.begin(), work.end(), 0.0);
  pace.charge(work_ / threads);
  if (is_cut_short) return -kInfinity;
  double paid = 0;
  for (Index agent = 0; agent < model_.agents(); ++agent) paid += prices.agents[agent] * model_.count(agent);
  double bound = -paid;
  for (const Quote& quote : quotes_) bound += quote.floor;
  return bound - rounding_of(paid + std::abs(bound));
}

double Relaxation::ascend(Prices& prices, Record& record, double until, Pace& pace) {
  constexpr double kFirstStep = 0.3;
  constexpr double kLastStep = 2e-3;
  // The step shrinks from first to last in 40 to 1500 rounds, more where there are more copies to price.
  const double fading =
      std::pow(kLastStep / kFirstStep, 1 / std::clamp(6 * std::sqrt(model_.copies()), 40.0, 1500.0));
  Prices trial = prices;
  double best = -kInfinity;
  std::vector<double> direction(model_.agents());
  std::vector<Index> hired(model_.agents());
  const double begin = pace.now();
  for (double step = kFirstStep; step > kLastStep && !record.is_solved();) {
    const double bound = price(trial, {}, pace);
    if (bound == -kInfinity) break;
    if (bound > best) {
      best = bound;
      prices = trial;
      record.raise_bound(bound);
    }
    std::ranges::fill(hired, 0);
    for (const Quote& quote : quotes_) {
      for (const Index agent : quote.offers[0].team) ++hired[agent];
    }
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      if (model_.count(agent) == 0) continue;
      const double excess = std::min(static_cast<double>(hired[agent]) / model_.count(agent) - 1, 4.0);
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
  const Staffing staffing(model, teams, prices.weights);
  double most = 0;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    double& price = prices.agents[agent];
    model.for_links(
        agent, [&](Index task, const Link& link) { price = std::max(price, staffing.gain(task, link)); });
    most = std::max(most, price);
  }
  // The ascent multiplies prices, so one that began at zero would never move.
  for (double& price : prices.agents) price = std::max(price, most * 1e-9);
  return prices;
}

}  // namespace allotter::cover
