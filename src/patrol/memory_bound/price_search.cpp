#include "patrol/memory_bound/price_search.hpp"

#include <cmath>
#include <numeric>

namespace allotter::patrol {

PriceSearch::PriceSearch(const Model& model, const Network& network, ClockPrices prices,
                         std::span<const double> first, std::vector<PathGroup> groups, double unit)
    : model_(model),
      network_(network),
      prices_(std::move(prices)),
      groups_(std::move(groups)),
      paths_(prices_),
      descent_(prices_.knots_for(first),
               [this](const std::vector<double>& knots, std::vector<double>& gradient) {
                 return evaluate(knots, gradient);
               }),
      unit_(unit) {}

double PriceSearch::evaluate(const std::vector<double>& knots, std::vector<double>& gradient) {
  const double begin = pace_->now();
  if (pace_->over() || !prices_.set(knots, pace_->run())) return kInfinity;
  pace_->charge(1 + 0.04 * static_cast<double>(prices_.prices().size()));
  paths_.set_temperature(temperature_);
  double value = prices_.total();
  for (const PathGroup& group : groups_) {
    value += paths_.solve(group, *pace_);
    if (!std::isfinite(value) || !paths_.count_usage(group, *pace_)) return kInfinity;
  }
  prices_.gradient(knots, paths_.usage(), gradient);
  // The quickest pass is the one that other processes disturbed least.
  seconds_a_pass_ = std::min(is_timed_ ? seconds_a_pass_ : kInfinity, pace_->now() - begin);
  is_timed_ = true;
  return value;
}

double PriceSearch::bound(const MemoryGraph& graph, Pace& pace) {
  if (pace.over() || !prices_.set(descent_.point(), pace.run())) return kInfinity;
  const double value = exact_bound(model_, network_, graph, prices_, groups_, regrets_, pace);
  if (value > 0 && value < kInfinity) net_share_ = 1 - prices_.total() / value;
  return value;
}

double PriceSearch::choose_fade(const MemoryGraph& graph, std::span<const double> first, double until,
                                Pace& pace) {
  constexpr double kShortening = 0.4;  // coarse, since each trial costs an exact pass
  double least = bound(graph, pace);
  for (double fade = 1; fade * prices_.horizon() > 1 && !pace.over(until); fade *= kShortening) {
    descent_.restart(prices_.knots_for(first, fade * kShortening));
    const double shorter = bound(graph, pace);
    if (!(shorter < least)) {
      descent_.restart(prices_.knots_for(first, fade));
      break;
    }
    least = shorter;
  }
  return least;
}

std::vector<double> PriceSearch::first_prices() const {
  return mapped(std::span(descent_.point()).first(prices_.sites()), [](double root) { return root * root; });
}

double PriceSearch::most_regret(const MemoryGraph& graph) const {
  // The soft paths keep the far moves whose regret is under this many units, and others with the least regret
  // up to a quarter of the number of near moves.
  constexpr double kCloseRegret = 0.5;
  const std::size_t cheap = graph.next.size() / 4;
  if (cheap >= graph.far.items()) return kInfinity;
  return std::max(nth_value(regrets_, cheap), kCloseRegret * unit_);
}

void PriceSearch::descend(const MemoryGraph& graph, double temperature, int steps, double until, Pace& pace) {
  if (pace.over()) return;
  pace_ = &pace;
  is_timed_ = false;
  // With rare events the prices are nearly all of the bound and paths differ little, so the temperature is
  // lowered in proportion, down to a limit.
  constexpr double kUsualNetShare = 0.25, kLeastScale = 0.05;
  temperature_ = temperature * unit_ *
                 (prices_.is_steady() ? 1 : std::clamp(net_share_ / kUsualNetShare, kLeastScale, 1.0));
  paths_.set_graph(graph, regrets_, most_regret(graph));
  descent_.forget_value();
  for (int failures = 0; steps > 0 && failures < 2 && !pace.over(until - 2 * seconds_a_pass_); --steps)
    failures += static_cast<int>(!descent_.step());
}

bool PriceSearch::draw(
    double count, Random& random, Pace& pace,
    const std::function<void(const PathGroup::Start&, std::span<const SoftPaths::PathStop>)>& visit) {
  if (pace.over() || !prices_.set(descent_.point(), pace.run())) return false;
  paths_.set_temperature(temperature_);
  for (const PathGroup& group : groups_) {
    if (!std::isfinite(paths_.solve(group, pace))) return false;
    for (const PathGroup::Start& start : group.starts) {
      std::vector<double> odds = paths_.first_moves(start).first;
      std::partial_sum(odds.begin(), odds.end(), odds.begin());
      for (int drawn = 0; drawn < count * static_cast<double>(start.agents.size()); ++drawn) {
        if (pace.over()) return false;
        const auto first = std::lower_bound(odds.begin(), odds.end() - 1, random.uniform() * odds.back());
        const std::vector<SoftPaths::PathStop> route =
            paths_.draw(group, start.first_stops[first - odds.begin()], random);
        visit(start, route);
        pace.charge(0.5 * static_cast<double>(route.size()));
      }
    }
  }
  return true;
}

}  // namespace allotter::patrol
