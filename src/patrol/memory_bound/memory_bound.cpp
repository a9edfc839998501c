#include "patrol/memory_bound/memory_bound.hpp"

#include <cmath>

#include "patrol/exact/bound.hpp"

namespace allotter::patrol {
namespace {

/// The quasi-Newton steps between two lessons, or two changes of heat.
constexpr int kStepsARound = 10;
/// Warm paths find the loops that are about to pay, and cold ones bring the soft bound near the true one.
constexpr double kSteadyHeat = 0.08;
constexpr double kLearningHeat = 0.06;
/// The last heat is one over the passes that are left, within these limits. A round cools by at least
/// kFading.
constexpr double kWarmestEnd = 0.02;
constexpr double kColdestEnd = 0.002;
constexpr double kFading = 0.8;
/// A lesson adds this share of walks, and draws this many moves for each.
constexpr double kGrowth = 0.5;
constexpr double kDrawsForAWalk = 80;
/// Learning ends when forgetting earns an agent less than this share of its utility.
constexpr double kLeastOverpaid = 0.001;
/// The steady window holds this many moves, which is several times the usual loop.
constexpr double kMovesInWindow = 30;
/// The window is used only if agents keep this share of the bound there.
constexpr double kLeastSteadyGain = 0.05;
/// With time for p more passes, a lesson slows them enough to cost about this share of the bound, over p.
constexpr double kCostOfLesson = 0.15;
constexpr double kDearestLesson = 0.005;
/// The timed prices learn only while there is time for this many passes.
constexpr double kPassesToSettle = 250;
/// Past this many knots, the quasi-Newton steps cost more than finer prices gain.
constexpr double kMostKnots = 1e5;
/// The passes of all parties together cover at most this many sites and times.
constexpr double kMostCells = 4e6;
/// For each site and time, and for each arc.
constexpr double kBytesOfCell = 90;
constexpr double kBytesOfArc = 50;
constexpr double kBytesOfWantedWalk = 80;

double cells_of(const Model& model) {
  return 1.0 * MemoryGraph::padded(model.sites()) * (model.horizon() + 1);
}

double fixed_bytes(const Model& model, const Network& network) {
  return kBytesOfCell * cells_of(model) + kBytesOfArc * static_cast<double>(network.arcs.items()) +
         kBytesOfWantedWalk * Walks::kMostWanted +
         2 * kMostKnots * sizeof(double) * QuasiNewton::kVectorsHeld;
}

double visits_of(const Routes& routes) {
  double visits = 1;
  for (const auto& route : routes) visits += static_cast<double>(route.size());
  return visits;
}

}  // namespace

bool MemoryBound::fits(const Model& model, const Network& network) {
  const double first_states = MemoryGraph::kBlock * sizeof(float) * cells_of(model);
  double first_stops = 0;
  for (const Network::Squad& squad : network.squads)
    first_stops += static_cast<double>(network.arcs[squad.duty->start.site].size());
  return first_stops < kMostCells && model.horizon() > 0 && model.agents() > 0 &&
         fixed_bytes(model, network) + first_states < kMostBytes;
}

MemoryBound::MemoryBound(const Model& model, const Network& network, const Routes& routes, double utility,
                         Random random, Run& run)
    : model_(model),
      network_(network),
      random_(random),
      visits_(visits_of(routes)),
      step_utility_((utility > 0 ? utility : simple_ceiling(model)) / model.agents() / model.horizon()),
      rewards_(model, run),
      walks_(model, network),
      graph_(model, network, walks_, run),
      parties_(
          parties_of(model, network, static_cast<std::size_t>(std::max(kMostCells / cells_of(model), 1.0)))),
      is_finished_(run.should_stop() || !(step_utility_ > 0)) {
  if (is_finished_) return;
  first_prices_ = rewards_.level_prices(visits_);
  const double window = kMovesInWindow * model.agents() * model.horizon() / visits_;
  if (window < model.horizon() / 3.0) {
    steady_.emplace(model, network, ClockPrices::steady(model, rewards_, static_cast<Index>(window)),
                    first_prices_, std::vector{roaming_party(model, static_cast<Index>(window))},
                    step_utility_);
  }
}

double MemoryBound::note_loops(const ClockPrices& prices, std::span<const SoftPaths::Call> route) {
  std::vector<Stop> loop;
  double total = 0;
  for (Index end = 1; end < std::ssize(route); ++end) {
    const SoftPaths::Call& visit = route[end];
    if (visit.is_recalled) continue;
    Index begin = end - 1;
    while (begin > std::max(end - Walks::kMostStops, 0) && route[begin].site != visit.site) --begin;
    const Index age = visit.time - route[begin].time;
    if (route[begin].site != visit.site || age > Walks::kOldest) continue;
    const double overpaid = prices.likely_gain(visit, 0) - prices.likely_gain(visit, age);
    if (!(overpaid > 0)) continue;
    loop.assign(route.begin() + begin, route.begin() + end + 1);
    walks_.note_loop(loop, overpaid);
    total += overpaid;
  }
  return total;
}

bool MemoryBound::learn(PriceSearch& search, Pace& pace) {
  const auto room_for = [&](const MemoryGraph& graph) {
    const double each = SoftPaths::bytes_per_state(graph, model_.horizon()) +
                        (steady_ ? SoftPaths::bytes_per_state(graph, steady_->prices().horizon()) : 0);
    return (kMostBytes - fixed_bytes(model_, network_)) / each - graph.states;
  };
  const auto known = static_cast<double>(walks_.all().size());
  // A fifth of the room is left for padding.
  const double count = std::min(kGrowth * known + model_.sites(), 0.8 * room_for(graph_));
  can_learn_ = can_learn_ && count > kGrowth * known / 4;
  if (!can_learn_) return false;
  const double share_of_horizon = 1.0 * search.prices().horizon() / model_.horizon();
  double overpaid = 0;
  double steps = 0;
  const auto note = [&](const Party::Start& start, std::span<const SoftPaths::Call> route) {
    overpaid += note_loops(search.prices(), route);
    steps += search.prices().horizon() - start.time;
  };
  if (!search.draw(kDrawsForAWalk * count / visits_ / share_of_horizon, random_, pace, note)) return false;
  if (!(overpaid > kLeastOverpaid * steps * step_utility_)) return false;
  walks_.learn(static_cast<std::size_t>(count));
  MemoryGraph graph(model_, network_, walks_, pace.run());
  pace.charge(0.1 * static_cast<double>(graph.next.size()));
  // A longer move that keeps the memory makes every state dearer.
  can_learn_ = room_for(graph) >= 0 && !pace.run().should_stop();
  if (can_learn_) graph_ = std::move(graph);
  return can_learn_;
}

double MemoryBound::seconds_a_timed_pass() const {
  return steady_->seconds_a_pass() * model_.horizon() / steady_->prices().horizon() *
         static_cast<double>(parties_.size());
}

void MemoryBound::learn_steadily(double until, Pace& pace) {
  const auto settle = [&] {
    steady_->ceiling(graph_, pace);
    steady_->descend(graph_, kSteadyHeat, kStepsARound, until, pace);
    return steady_->soft_ceiling();
  };
  for (double before = settle(); !pace.over(until);) {
    // The exact pass that must follow takes about a third of a soft one.
    const double passes = (until - pace.now()) / seconds_a_timed_pass();
    if (passes < 2 || steady_gain_ < std::min(kCostOfLesson / passes, kDearestLesson) ||
        !learn(*steady_, pace))
      break;
    const double after = settle();
    // One lesson may only uncover the next loops, so the one before counts too.
    steady_gain_ = std::max(1 - after / before, std::min(steady_gain_, 0.1) / 3);
    before = after;
  }
  first_prices_ = steady_->first_prices();
}

void MemoryBound::certify(Record& record, Pace& pace) {
  ceiling_ = std::min(ceiling_, timed_->ceiling(graph_, pace));
  if (ceiling_ < kInfinity) record.lower_ceiling(ceiling_);
}

void MemoryBound::tighten(Record& record, double until, Pace& pace) {
  if (is_finished_ || pace.over(until)) return;
  // With so little to gain in the middle, it is the end of the horizon that decides the bound.
  if (steady_ && !timed_ && steady_->ceiling(graph_, pace) < kInfinity &&
      steady_->net_share() < kLeastSteadyGain)
    steady_.reset();
  if (steady_) learn_steadily(until, pace);
  double seconds_a_pass = steady_ ? seconds_a_timed_pass() : 0;
  if (pace.over()) return;
  if (!timed_) {
    const auto spacing = static_cast<Index>(std::ceil(cells_of(model_) / kMostKnots));
    timed_.emplace(model_, network_, ClockPrices::timed(model_, rewards_, spacing), first_prices_, parties_,
                   step_utility_);
    ceiling_ = timed_->choose_fade(graph_, first_prices_, until, pace);
    if (ceiling_ < kInfinity) record.lower_ceiling(ceiling_);
  } else {
    certify(record, pace);
  }
  double heat = kLearningHeat;
  bool is_learning = true;
  // A step or two from a new start gain nothing.
  while (!pace.over(until - 4 * seconds_a_pass) && (pace.repeats() || !record.is_solved())) {
    const double before = ceiling_;
    timed_->descend(graph_, heat, kStepsARound, until, pace);
    certify(record, pace);
    seconds_a_pass = timed_->seconds_a_pass();
    const double passes = (until - pace.now()) / seconds_a_pass;
    if (is_learning && passes > kPassesToSettle && learn(*timed_, pace)) {
      certify(record, pace);
      continue;
    }
    is_learning = false;
    // The heat falls as far as the passes that are left can follow it.
    const double coldest = std::clamp(1 / passes, kColdestEnd, kWarmestEnd);
    is_finished_ = heat <= coldest && passes > kPassesToSettle && !(ceiling_ < before * (1 - 1e-5));
    if (is_finished_) return;
    const double fading =
        std::min(kFading, std::pow(coldest / heat, 3 * kStepsARound / std::max(passes, 1.0)));
    heat = std::min(heat, std::max(heat * fading, coldest));
  }
}

}  // namespace allotter::patrol
