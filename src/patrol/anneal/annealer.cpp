#include "patrol/anneal/annealer.hpp"

#include <cassert>
#include <ranges>
#include <utility>

namespace allotter::patrol {
namespace {

/// The first and last temperatures, as shares of the spread of the visits' gains. A hotter start loses more
/// of the first plan. Over the last share of the time, the temperature falls on to 0.
constexpr double kHottest = 0.3, kColdest = 0.04, kQuenchShare = 0.08;
/// The mean gain over the first is the least spread, since equal gains still need a temperature. The mean
/// times the second is the likely greatest gain.
constexpr double kMeanOverLeastSpread = 20, kGreatestOverMean = 3;
/// The steps between two cuts of a route, and between a cut and an end. Long legs make a shift dear, and
/// short ones confine the moves.
constexpr Index kSpan = 100, kLeastSpan = kSpan / 8;
/// The price of slack is steered towards this mean slack: enough for insertions, but little time is wasted.
/// The rate is in temperatures. The caps keep one idle leg from ruling the mean, and the price from running
/// away.
constexpr double kTargetSlack = 0.3, kSteeringRate = 0.1, kMostStepPrice = 4;
constexpr Index kMostCountedSlack = 8;
constexpr double kSlackDecay = 0.1;  // temperatures, by which each further step of slack is worth less
/// The allowance for error in a shift's estimate, as a share of that estimate plus kMarginShare of the
/// greatest gain. A smaller one saves exact scores, but rejects more good moves.
constexpr double kLeeway = 0.2, kMarginShare = 0.1;
/// A sweep's length: longer ones spread the cost of the derivatives, but let them go stale.
constexpr Index kMovesPerNode = 4, kMovesPerExchange = 10;
/// Rounds stay short, so that the temperature falls in small steps and the cuts move often.
constexpr double kLeastRounds = 200, kLongestRoundSeconds = 0.03;
constexpr int kMostSweeps = 20;

/// In order of agent and time. A leg ends at an anchor, or at the first stop from each cut.
std::vector<Leg> legs_of(const Model& model, const Routes& routes, Index first_cut) {
  std::vector<Leg> legs;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const Duty& duty = model.duty(agent);
    Leg leg{agent, {}, {{duty.start}}};
    const auto close = [&](const Stop& end) {
      leg.end = end;
      leg.nodes.push_back(
          {{end.site, leg.nodes.back().time + steps_to(model, leg.nodes.back().site, end.site)}});
      legs.push_back(std::exchange(leg, {agent, {}, {{end}}}));
    };
    Index cut = first_cut;
    for (const Stop& stop : routes[agent]) {
      const Stop* anchor = duty.next_anchor(stop.time - 1);
      if ((anchor != nullptr && anchor->time == stop.time) ||
          (stop.time >= cut && cut < model.horizon() - kLeastSpan)) {
        close(stop);
      } else {
        leg.nodes.push_back({stop});
      }
      while (cut <= stop.time) cut += kSpan;
    }
    if (leg.nodes[0].time < model.horizon()) close({kNone, model.horizon()});
  }
  return legs;
}

/// A leg's slack becomes stays at its last node.
Routes routes_of(const Model& model, std::vector<Leg>& legs) {
  std::ranges::sort(legs, {}, [](const Leg& leg) { return std::pair(leg.agent, leg.nodes[0].time); });
  Routes routes(model.agents());
  for (Leg& leg : legs) {
    assert(leg.slack() >= 0 && "a leg ends in time");
    std::vector<Stop>& route = routes[leg.agent];
    for (const Stop& stop : leg.nodes_from(1)) route.push_back(stop);
    const Stop last = leg.nodes[leg.size()];
    for (Index stay = 1; stay <= leg.slack(); ++stay) route.push_back({last.site, last.time + stay});
    if (leg.end.site != kNone) route.push_back(leg.end);
  }
  return routes;
}

}  // namespace

/// The parameters of one round of sweeps.
struct SweepSettings {
  double temperature;
  /// The credit for a step of slack. Without it, a shortcut would gain nothing until another move used the
  /// time.
  double step_price;
  /// The most that one visit is likely to add.
  double greatest_gain;
};

/// Metropolis sweeps over some legs, on one thread. A move is scored by the visits that it changes. If it
/// changes the travel time, the rest of the leg shifts. The shift's effect is first estimated from
/// derivatives, and scored exactly only if the move could then be accepted.
class Metropolis {
 public:
  Metropolis(const Model& model, const Chances& chances, const Neighbourhood& moves, Random random)
      : model_(model), moves_(moves), random_(random), timetable_(chances, {}) {}

  /// Changes `legs`, which are some of those of `routes`. Returns the work that it took.
  double improve(const Routes& routes, std::span<Leg> legs, const SweepSettings& state, int sweeps,
                 const Pace& pace) {
    state_ = state;
    timetable_.assign(routes);
    work_ = accepted_ = 0;
#ifndef NDEBUG
    accepted_ = rescore();
#endif
    sweep(legs, sweeps, pace);
    assert(std::abs(rescore() - accepted_) <= 1e-9 * trivial_bound(model_) &&
           "the deltas match a full rescore");
    return work_;
  }

 private:
  [[nodiscard]] double rescore() const {
    double utility = 0;
    for (Index site = 0; site < model_.sites(); ++site) {
      for (Index time = 1, last = 0; time <= model_.horizon(); ++time) {
        if (timetable_.has({site, time})) utility += model_.reward(site, std::exchange(last, time), time);
      }
    }
    return utility;
  }

  void sweep(std::span<Leg> legs, int sweeps, const Pace& pace) {
    constexpr double kWorkBetweenPolls = 1000;
    for (double next_poll = kWorkBetweenPolls; sweeps > 0; --sweeps) {
      for (Leg& leg : legs) {
        if (work_ > next_poll) {
          if (pace.over()) return;
          next_poll = work_ + kWorkBetweenPolls;
        }
        for (Index at = leg.size(); at >= 1; --at)
          leg.nodes[at].delay_slope = leg.nodes[at + 1].delay_slope + timetable_.slope(leg.nodes[at]);
        const Index tries = kMovesPerNode * (leg.size() + 1);
        for (Index count = 0; count < tries; ++count) attempt(leg);
        for (Index count = 0; count <= tries / kMovesPerExchange; ++count)
          exchange_tails(leg, legs[random_.below(static_cast<Index>(legs.size()))]);
        work_ += 0.1 * tries;
      }
    }
  }

  [[nodiscard]] Index shift_of(const Leg& leg) const {
    Index at = leg.nodes[move_.first - 1].site;
    Index time = leg.nodes[move_.first - 1].time;
    for (const Index site : move_.sites) time += model_.steps(std::exchange(at, site), site);
    return time + steps_to(model_, at, leg.nodes[move_.end].site) - leg.nodes[move_.end].time;
  }

  /// The credit for slack that a leg gives up by this shift.
  [[nodiscard]] double slack_cost(Index slack, Index shift) const {
    // Each further step of slack is worth a little less, so that a leg keeps only a few.
    const auto credit = [&](double steps) {
      const double fading = kSlackDecay * state_.temperature + 1e-300;
      steps = std::min(steps, state_.step_price / fading);
      return steps * (state_.step_price - fading * steps / 2);
    };
    return shift == 0 ? 0 : credit(slack) - credit(slack - shift);
  }

  /// Applies the move to the timetable but not to the leg, and returns the gain.
  double apply(const Leg& leg) {
    double gain = 0;
    for (Index node = move_.first; node < move_.end; ++node) gain -= timetable_.remove(leg.nodes[node]);
    added_.clear();
    Stop at = leg.nodes[move_.first - 1];
    for (const Index site : move_.sites) {
      at = {site, at.time + model_.steps(at.site, site)};
      gain += timetable_.add(at);
      added_.push_back(at);
    }
    work_ += 0.03 * static_cast<double>(added_.size() + move_.end - move_.first);
    return gain;
  }

  void undo(const Leg& leg) {
    for (const Stop& stop : added_) timetable_.take(stop);
    for (Index node = move_.first; node < move_.end; ++node) timetable_.put(leg.nodes[node]);
  }

  double shift_nodes(std::span<Leg::Node> nodes, Index shift) {
    double gain = 0;
    for (Stop& stop : nodes.first(shift == 0 ? 0 : nodes.size())) {
      gain -= timetable_.remove(stop);
      stop.time += shift;
      gain += timetable_.add(stop);
      work_ += 0.05;
    }
    return gain;
  }

  void shift_back(std::span<Leg::Node> nodes, Index shift) {
    for (Stop& stop : nodes.first(shift == 0 ? 0 : nodes.size())) {
      timetable_.take(stop);
      stop.time -= shift;
      timetable_.put(stop);
    }
  }

  void splice(Leg& leg) {
    const double delay_slope = leg.nodes[move_.first].delay_slope;
    const auto first = leg.nodes.begin() + move_.first;
    const auto growth = std::ssize(added_) - (move_.end - move_.first);
    if (growth > 0) leg.nodes.insert(first, growth, {});
    if (growth < 0) leg.nodes.erase(first, first - growth);
    for (std::size_t place = 0; place < added_.size(); ++place)
      leg.nodes[move_.first + place] = {added_[place], delay_slope};
  }

  void attempt(Leg& leg) {
    if (!moves_.draw(leg, timetable_, random_, move_)) return;
    const Index shift = shift_of(leg);
    if (shift > leg.slack()) return;
    const double threshold =
        slack_cost(leg.slack(), shift) - state_.temperature * random_.quick_exponential();
    const double shift_gain = leg.nodes[move_.end].delay_slope * shift;
    // Most moves that add travel would fail even if each new visit had the greatest gain.
    const auto newcomers =
        static_cast<double>(std::max<std::ptrdiff_t>(std::ssize(move_.sites) - (move_.end - move_.first), 0));
    if (threshold - shift_gain > (newcomers + kLeeway) * state_.greatest_gain) return;

    const double gain = apply(leg);
    const auto later = leg.nodes_from(move_.end);
    const double margin =
        shift == 0 ? 0 : kLeeway * (std::abs(shift_gain) + kMarginShare * state_.greatest_gain);
    if (gain + shift_gain + margin < threshold) return undo(leg);
    const double delta = gain + shift_nodes(later, shift);
    if (delta < threshold) {
      shift_back(later, shift);
      return undo(leg);
    }
    leg.nodes.back().time += shift;
    splice(leg);
    accepted_ += delta;
  }

  /// 2-opt*: two legs with the same end swap their tails, at about the same time.
  void exchange_tails(Leg& one, Leg& other) {
    if (&one == &other || one.end != other.end) return;
    const Index cut = 1 + random_.below(one.size() + 1);
    const auto met =
        std::ranges::lower_bound(other.nodes, one.nodes[cut].time - random_.below(2), {}, &Stop::time);
    const Index other_cut = std::clamp(static_cast<Index>(met - other.nodes.begin()), 1, other.size() + 1);
    const auto shift_behind = [&](const Stop& head, const Stop& tail) {
      return head.time + steps_to(model_, head.site, tail.site) - tail.time;
    };
    const Index shift = shift_behind(other.nodes[other_cut - 1], one.nodes[cut]);
    const Index other_shift = shift_behind(one.nodes[cut - 1], other.nodes[other_cut]);
    if (shift > one.slack() || other_shift > other.slack()) return;
    const double threshold = slack_cost(one.slack(), shift) + slack_cost(other.slack(), other_shift) -
                             state_.temperature * random_.quick_exponential();
    double gain = shift_nodes(one.nodes_from(cut), shift);
    gain += shift_nodes(other.nodes_from(other_cut), other_shift);
    if (gain < threshold) {
      shift_back(one.nodes_from(cut), shift);
      shift_back(other.nodes_from(other_cut), other_shift);
      return;
    }
    accepted_ += gain;
    one.nodes.back().time += shift;
    other.nodes.back().time += other_shift;
    const std::vector<Leg::Node> tail(one.nodes.begin() + cut, one.nodes.end());
    one.nodes.resize(cut);
    one.nodes.insert(one.nodes.end(), other.nodes.begin() + other_cut, other.nodes.end());
    other.nodes.resize(other_cut);
    other.nodes.insert(other.nodes.end(), tail.begin(), tail.end());
  }

  const Model& model_;
  const Neighbourhood& moves_;
  Random random_;
  Timetable timetable_;
  SweepSettings state_{};
  double work_ = 0;
  /// With asserts on, the first utility plus the accepted moves' deltas.
  double accepted_ = 0;
  Move move_;
  std::vector<Stop> added_;
};

int threads_for_annealing(const Model& model) { return std::max(model.horizon() / kSpan, 1); }

Annealer::Annealer(const Model& model, const Chances& chances, const Neighbourhood& moves, Routes routes,
                   Random random, double begin, double end)
    : model_(model),
      chances_(chances),
      moves_(moves),
      routes_(std::move(routes)),
      random_(random),
      first_random_(random),
      begin_(begin),
      end_(end),
      gains_(first_gains()),
      step_price_(gains_.of_step / 2) {}

Annealer::~Annealer() = default;

Annealer::Gains Annealer::first_gains() const {
  const Timetable timetable(chances_, routes_);
  double sum = 0;
  double squares = 0;
  double visits = 0;
  for (const Stop& stop : std::views::join(routes_)) {
    sum += timetable.worth(stop);
    squares += timetable.worth(stop) * timetable.worth(stop);
    visits += static_cast<double>(model_.is_worth_visiting(stop.site));
  }
  for (Index site = 0; site < model_.sites() && visits == 0; ++site)
    sum = std::max(sum, model_.reward(site, 0, model_.horizon()));
  visits = std::max(visits, 1.0);
  const double mean = sum / visits;
  return {mean, sum / (1.0 * model_.agents() * model_.horizon()),
          std::sqrt(std::max(squares / visits - mean * mean, 0.0)) + mean / kMeanOverLeastSpread};
}

void Annealer::round(int threads, Pace& pace) {
  const double round_begin = pace.now();
  const double progress = (round_begin - begin_) / (end_ - begin_);
  const double fading = std::min((1 - progress) / kQuenchShare, 1.0);
  const SweepSettings state{gains_.spread * kHottest * std::pow(kColdest / kHottest, progress) * fading,
                            step_price_ * fading, kGreatestOverMean * gains_.of_visit};
  std::vector<Leg> legs = legs_of(
      model_, routes_, model_.horizon() > kSpan ? kLeastSpan + random_.below(kSpan) : model_.horizon());
  if (legs.empty()) {
    end_ = begin_;
    return;
  }
  std::ranges::stable_sort(legs, {}, [](const Leg& leg) { return leg.nodes[0].time + leg.end.time; });
  std::vector<std::uint64_t> ends{0};
  for (const Leg& leg : legs) ends.push_back(ends.back() + leg.nodes.size());
  const auto first_of = [&](int thread) {
    return legs.begin() + (std::ranges::lower_bound(ends, ends.back() * thread / threads) - ends.begin());
  };
  pace.in_parallel(threads, [&](int thread, Pace& own) {
    own.charge(
        workers_[thread].improve(routes_, {first_of(thread), first_of(thread + 1)}, state, sweeps_, own));
  });
  pace.charge(2 + 0.05 * static_cast<double>(ends.back()));

  double surplus = 0;
  for (const Leg& leg : legs)
    surplus += (std::min(leg.slack(), kMostCountedSlack) - kTargetSlack) / static_cast<double>(legs.size());
  step_price_ = std::clamp(step_price_ - kSteeringRate * state.temperature * surplus, 0.0,
                           kMostStepPrice * gains_.of_step);
  routes_ = routes_of(model_, legs);
  const bool is_quick =
      pace.now() - round_begin < std::min((end_ - begin_) / kLeastRounds, kLongestRoundSeconds);
  sweeps_ = std::clamp(sweeps_ + (is_quick ? 1 : -1), 1, kMostSweeps);
}

void Annealer::advance(int threads, Incumbent& incumbent, Pace& pace,
                       const std::function<bool()>& should_pause) {
  constexpr double kSecondsBetweenReports = 0.5;  // each report scores the whole plan
  while (std::ssize(workers_) < threads) {
    if (pace.run().should_stop()) return;
    workers_.emplace_back(model_, chances_, moves_, first_random_.split(workers_.size()));
  }
  double next_report = pace.now() + kSecondsBetweenReports;
  while (!pace.over(end_) && !(should_pause && should_pause())) {
    round(threads, pace);
    if (pace.now() < next_report) continue;
    incumbent.consider(routes_);
    next_report = pace.now() + kSecondsBetweenReports;
  }
  incumbent.consider(routes_);
}

}  // namespace allotter::patrol
