#include "patrol/memory_bound/price_search.hpp"

#include <cmath>

namespace allotter::patrol {

PriceSearch::PriceSearch(const Model& model, const Network& network, ClockPrices prices,
                         std::span<const double> first, std::vector<Party> parties, double unit)
    : model_(model),
      network_(network),
      prices_(std::move(prices)),
      parties_(std::move(parties)),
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
  double ceiling = prices_.total();
  for (const Party& party : parties_) {
    ceiling += paths_.solve(party, *pace_);
    if (!std::isfinite(ceiling) || !paths_.spread(party, *pace_)) return kInfinity;
  }
  prices_.gradient(knots, paths_.sales(), gradient);
  // The least is the one that other work on the machine has disturbed least.
  seconds_a_pass_ = std::min(is_timed_ ? seconds_a_pass_ : kInfinity, pace_->now() - begin);
  is_timed_ = true;
  return ceiling;
}

double PriceSearch::ceiling(const MemoryGraph& graph, Pace& pace) {
  if (pace.over() || !prices_.set(descent_.point(), pace.run())) return kInfinity;
  const double ceiling = priced_ceiling(model_, network_, graph, prices_, parties_, regrets_, pace);
  if (ceiling > 0 && ceiling < kInfinity) net_share_ = 1 - prices_.total() / ceiling;
  return ceiling;
}

double PriceSearch::choose_fade(const MemoryGraph& graph, std::span<const double> first, double until,
                                Pace& pace) {
  constexpr double kShortening = 0.4;
  double least = ceiling(graph, pace);
  for (double fade = 1; fade * prices_.horizon() > 1 && !pace.over(until); fade *= kShortening) {
    descent_.restart(prices_.knots_for(first, fade * kShortening));
    const double shorter = ceiling(graph, pace);
    if (!(shorter < least)) {
      descent_.restart(prices_.knots_for(first, fade));
      break;
    }
    least = shorter;
  }
  return least;
}

std::vector<double> PriceSearch::first_prices() const {
  std::vector<double> prices(descent_.point().begin(), descent_.point().begin() + prices_.sites());
  for (double& price : prices) price *= price;
  return prices;
}

double PriceSearch::most_regret(const MemoryGraph& graph) const {
  // Far moves that come this close to the best, in units, are always used. So are as many more as cost little
  // beside the near moves.
  constexpr double kCloseRegret = 0.5;
  const std::size_t cheap = graph.next.size() / 4;
  if (cheap >= graph.far.items()) return kInfinity;
  std::vector<double> ranked = regrets_;
  std::ranges::nth_element(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(cheap));
  return std::max(ranked[cheap], kCloseRegret * unit_);
}

void PriceSearch::descend(const MemoryGraph& graph, double heat, int steps, double until, Pace& pace) {
  if (pace.over()) return;
  pace_ = &pace;
  is_timed_ = false;
  // Where events are so rare that rewards grow evenly, prices take nearly all, and paths differ by little.
  constexpr double kUsualNetShare = 0.25;
  temperature_ =
      heat * unit_ * (prices_.is_steady() ? 1 : std::clamp(net_share_ / kUsualNetShare, 0.05, 1.0));
  paths_.set_graph(graph, regrets_, most_regret(graph));
  descent_.forget_value();
  for (int failures = 0; steps > 0 && failures < 2 && !pace.over(until - 2 * seconds_a_pass_); --steps)
    failures += static_cast<int>(!descent_.step());
}

bool PriceSearch::draw(
    double count, Random& random, Pace& pace,
    const std::function<void(const Party::Start&, std::span<const SoftPaths::Call>)>& visit) {
  if (pace.over() || !prices_.set(descent_.point(), pace.run())) return false;
  paths_.set_temperature(temperature_);
  for (const Party& party : parties_) {
    if (!std::isfinite(paths_.solve(party, pace))) return false;
    for (const Party::Start& start : party.starts) {
      const std::vector<double> odds = paths_.first_odds(start);
      for (int drawn = 0; drawn < count * static_cast<double>(start.agents.size()); ++drawn) {
        if (pace.over()) return false;
        const auto first = std::lower_bound(odds.begin(), odds.end() - 1, random.uniform() * odds.back());
        const std::vector<SoftPaths::Call> route =
            paths_.draw(party, start.first_stops[first - odds.begin()], random);
        visit(start, route);
        pace.charge(0.5 * static_cast<double>(route.size()));
      }
    }
  }
  return true;
}

}  // namespace allotter::patrol
