#include "patrol/memory_bound/memory_bound.hpp"

#include <cmath>

namespace allotter::patrol {
namespace {

/// The L-BFGS steps between two refinements or changes of temperature, each of which costs an exact pass.
constexpr int kStepsARound = 10;
/// Temperatures while refining: warm enough that the sampled paths show the cycles that are about to pay.
constexpr double kWindowTemperature = 0.08, kRefiningTemperature = 0.06;
/// Cold paths bring the soft bound near the true one, but need more passes. So the last temperature is one
/// over the passes that are left, within these limits, and a round multiplies the temperature by at most
/// kFading.
constexpr double kWarmestEnd = 0.02, kColdestEnd = 0.002, kFading = 0.8;
/// A refinement adds this share of walks, and samples this many moves for each. More makes later passes
/// dearer.
constexpr double kGrowth = 0.5, kDrawsForAWalk = 80;
/// Refinement ends when forgotten cycles earn an agent less than this share of its utility.
constexpr double kLeastOverpaid = 0.001;
/// The steady window holds this many moves, which is several times the usual cycle. It is used only if the
/// horizon is kLeastWindows times as long, and if the paths make up kLeastSteadyGain of its bound.
constexpr double kMovesInWindow = 30, kLeastWindows = 3, kLeastSteadyGain = 0.05;
/// A refinement slows the p passes that are left, so it must lower the bound by kRefinementCost / p, or by
/// kEnoughGain if that is less. One may only uncover the next cycles, so part of its gain is carried over.
constexpr double kRefinementCost = 0.15, kEnoughGain = 0.005, kMostCarried = 0.1, kCarryDivisor = 3;
/// Refinement stops in time to leave this many passes for the prices to converge. They have converged when a
/// round lowers the bound by less than kLeastRoundGain.
constexpr double kPassesToConverge = 250, kLeastRoundGain = 1e-5;
/// Past this many knots, the L-BFGS steps cost more than finer prices gain.
constexpr double kMostKnots = 1e5;
/// The passes of all groups together cover at most this many sites and times.
constexpr double kMostCells = 4e6;
/// The tables' sizes: for each site and time, for each arc, and for each candidate walk.
constexpr double kBytesOfCell = 90, kBytesOfArc = 50, kBytesOfWantedWalk = 80;

double cells_of(const Model& model) {
  return 1.0 * MemoryGraph::padded(model.sites()) * (model.horizon() + 1);
}

double fixed_bytes(const Model& model, const Network& network) {
  return kBytesOfCell * cells_of(model) + kBytesOfArc * static_cast<double>(network.arcs.items()) +
         kBytesOfWantedWalk * Walks::kMostWanted + 2 * kMostKnots * sizeof(double) * Lbfgs::kVectorsHeld;
}

}  // namespace

bool MemoryBound::fits(const Model& model, const Network& network) {
  const double first_states = MemoryGraph::kBlock * sizeof(float) * cells_of(model);
  const double first_stops =
      sum_of(network.classes, [&](const auto& kind) { return network.arcs[kind.duty->start.site].size(); });
  return first_stops < kMostCells && model.horizon() > 0 && model.agents() > 0 &&
         fixed_bytes(model, network) + first_states < kMostBytes;
}

MemoryBound::MemoryBound(const Model& model, const Network& network, const Routes& routes, double utility,
                         Random random, Run& run)
    : model_(model),
      network_(network),
      random_(random),
      visits_(1 + count_visits(routes)),
      step_utility_((utility > 0 ? utility : trivial_bound(model)) / model.agents() / model.horizon()),
      rewards_(model, run),
      walks_(model, network),
      graph_(model, network, walks_, run),
      groups_(
          path_groups(model, network, static_cast<std::size_t>(std::max(kMostCells / cells_of(model), 1.0)))),
      is_finished_(run.should_stop() || !(step_utility_ > 0)) {
  if (is_finished_) return;
  first_prices_ = rewards_.level_prices(visits_);
  const double window = kMovesInWindow * model.agents() * model.horizon() / visits_;
  if (window < model.horizon() / kLeastWindows) {
    steady_.emplace(model, network, ClockPrices::steady(model, rewards_, static_cast<Index>(window)),
                    first_prices_, std::vector{unconstrained_group(model, static_cast<Index>(window))},
                    step_utility_);
  }
}

double MemoryBound::note_cycles(const ClockPrices& prices, std::span<const SoftPaths::PathStop> route) {
  std::vector<Stop> cycle;
  double total = 0;
  for (Index end = 1; end < std::ssize(route); ++end) {
    const SoftPaths::PathStop& visit = route[end];
    if (visit.is_recalled) continue;
    Index begin = end - 1;
    while (begin > std::max(end - Walks::kMostStops, 0) && route[begin].site != visit.site) --begin;
    const Index age = visit.time - route[begin].time;
    if (route[begin].site != visit.site || age > Walks::kOldest) continue;
    const double overpaid = prices.likely_gain(visit, 0) - prices.likely_gain(visit, age);
    if (!(overpaid > 0)) continue;
    cycle.assign(route.begin() + begin, route.begin() + end + 1);
    walks_.note_cycle(cycle, overpaid);
    total += overpaid;
  }
  return total;
}

bool MemoryBound::refine(PriceSearch& search, Pace& pace) {
  const auto room_for = [&](const MemoryGraph& graph) {
    const double each = SoftPaths::bytes_per_state(graph, model_.horizon()) +
                        (steady_ ? SoftPaths::bytes_per_state(graph, steady_->prices().horizon()) : 0);
    return (kMostBytes - fixed_bytes(model_, network_)) / each - graph.states;
  };
  const auto known = static_cast<double>(walks_.all().size());
  // A fifth of the room is left for padding.
  const double count = std::min(kGrowth * known + model_.sites(), 0.8 * room_for(graph_));
  can_refine_ = can_refine_ && count > kGrowth * known / 4;
  if (!can_refine_) return false;
  const double share_of_horizon = 1.0 * search.prices().horizon() / model_.horizon();
  double overpaid = 0;
  double steps = 0;
  const auto note = [&](const PathGroup::Start& start, std::span<const SoftPaths::PathStop> route) {
    overpaid += note_cycles(search.prices(), route);
    steps += search.prices().horizon() - start.time;
  };
  if (!search.draw(kDrawsForAWalk * count / visits_ / share_of_horizon, random_, pace, note)) return false;
  if (!(overpaid > kLeastOverpaid * steps * step_utility_)) return false;
  walks_.refine(static_cast<std::size_t>(count));
  MemoryGraph graph(model_, network_, walks_, pace.run());
  pace.charge(0.1 * static_cast<double>(graph.next.size()));
  // The estimate of the room was too high if a longer move now keeps the memory, as that enlarges every
  // state.
  can_refine_ = room_for(graph) >= 0 && !pace.run().should_stop();
  if (can_refine_) graph_ = std::move(graph);
  return can_refine_;
}

double MemoryBound::seconds_a_timed_pass() const {
  return steady_->seconds_a_pass() * model_.horizon() / steady_->prices().horizon() *
         static_cast<double>(groups_.size());
}

void MemoryBound::refine_on_window(double until, Pace& pace) {
  const auto optimise = [&] {
    steady_->bound(graph_, pace);
    steady_->descend(graph_, kWindowTemperature, kStepsARound, until, pace);
    return steady_->soft_bound();
  };
  for (double before = optimise(); !pace.over(until);) {
    // Two passes must be left for the bound over the whole horizon.
    const double passes = (until - pace.now()) / seconds_a_timed_pass();
    if (passes < 2 || steady_gain_ < std::min(kRefinementCost / passes, kEnoughGain) ||
        !refine(*steady_, pace))
      break;
    const double after = optimise();
    steady_gain_ = std::max(1 - after / before, std::min(steady_gain_, kMostCarried) / kCarryDivisor);
    before = after;
  }
  first_prices_ = steady_->first_prices();
}

void MemoryBound::certify(Incumbent& incumbent, Pace& pace) {
  bound_ = std::min(bound_, timed_->bound(graph_, pace));
  incumbent.offer_bound(bound_);
}

void MemoryBound::tighten(Incumbent& incumbent, double until, Pace& pace) {
  if (is_finished_ || pace.over(until)) return;
  // If the paths add so little in the steady state, the end of the horizon decides the bound.
  if (steady_ && !timed_ && steady_->bound(graph_, pace) < kInfinity &&
      steady_->net_share() < kLeastSteadyGain)
    steady_.reset();
  if (steady_) refine_on_window(until, pace);
  double seconds_a_pass = steady_ ? seconds_a_timed_pass() : 0;
  if (pace.over()) return;
  if (!timed_) {
    const auto spacing = static_cast<Index>(std::ceil(cells_of(model_) / kMostKnots));
    timed_.emplace(model_, network_, ClockPrices::timed(model_, rewards_, spacing), first_prices_, groups_,
                   step_utility_);
    bound_ = timed_->choose_fade(graph_, first_prices_, until, pace);
    incumbent.offer_bound(bound_);
  } else {
    certify(incumbent, pace);
  }
  double temperature = kRefiningTemperature;
  bool is_refining = true;
  // A round needs time for at least four passes to gain anything.
  while (!pace.over(until - 4 * seconds_a_pass) && (pace.repeats() || !incumbent.is_solved())) {
    const double before = bound_;
    timed_->descend(graph_, temperature, kStepsARound, until, pace);
    certify(incumbent, pace);
    seconds_a_pass = timed_->seconds_a_pass();
    const double passes = (until - pace.now()) / seconds_a_pass;
    if (is_refining && passes > kPassesToConverge && refine(*timed_, pace)) {
      certify(incumbent, pace);
      continue;
    }
    is_refining = false;
    const double coldest = std::clamp(1 / passes, kColdestEnd, kWarmestEnd);
    is_finished_ =
        temperature <= coldest && passes > kPassesToConverge && !(bound_ < before * (1 - kLeastRoundGain));
    if (is_finished_) return;
    const double fading =
        std::min(kFading, std::pow(coldest / temperature, 3 * kStepsARound / std::max(passes, 1.0)));
    temperature = std::min(temperature, std::max(temperature * fading, coldest));
  }
}

}  // namespace allotter::patrol
