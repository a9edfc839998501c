#include "patrol/anneal/cooling.hpp"

#include <cassert>
#include <ranges>

namespace allotter::patrol {
namespace {

/// The first and last temperatures, as shares of the spread of the visits' gains.
constexpr double kHottest = 0.3;
constexpr double kColdest = 0.04;
/// The steps between two cuts of a route.
constexpr Index kSpan = 100;
/// The steps that a leg should have to spare, on average.
constexpr double kSpare = 0.3;
constexpr int kMostSweeps = 20;

/// In order of agent and time. A leg ends at an anchor, or at the first stop from each cut.
std::vector<Leg> legs_of(const Model& model, const Routes& routes, Index first_cut) {
  std::vector<Leg> legs;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const Duty& duty = model.duty(agent);
    Leg leg{agent, {}, {{duty.start}}};
    const auto close = [&](const Stop& end) {
      leg.end = end;
      leg.calls.push_back(
          {{end.site, leg.calls.back().time + steps_to(model, leg.calls.back().site, end.site)}});
      legs.push_back(std::exchange(leg, {agent, {}, {{end}}}));
    };
    Index cut = first_cut;
    for (const Stop& stop : routes[agent]) {
      const Stop* anchor = duty.next_anchor(stop.time - 1);
      if ((anchor != nullptr && anchor->time == stop.time) ||
          (stop.time >= cut && cut < model.horizon() - kSpan / 8)) {
        close(stop);
      } else {
        leg.calls.push_back({stop});
      }
      while (cut <= stop.time) cut += kSpan;
    }
    if (leg.calls[0].time < model.horizon()) close({kNone, model.horizon()});
  }
  return legs;
}

/// A leg spends its spare steps at its last call.
Routes routes_of(const Model& model, std::vector<Leg>& legs) {
  std::ranges::sort(legs, {}, [](const Leg& leg) { return std::pair(leg.agent, leg.calls[0].time); });
  Routes routes(model.agents());
  for (Leg& leg : legs) {
    assert(leg.spare() >= 0 && "a leg ends in time");
    std::vector<Stop>& route = routes[leg.agent];
    for (const Stop& stop : leg.calls_from(1)) route.push_back(stop);
    const Stop last = leg.calls[leg.size()];
    for (Index stay = 1; stay <= leg.spare(); ++stay) route.push_back({last.site, last.time + stay});
    if (leg.end.site != kNone) route.push_back(leg.end);
  }
  return routes;
}

}  // namespace

int threads_for_cooling(const Model& model) { return std::max(model.horizon() / kSpan, 1); }

Cooling::Cooling(const Model& model, const Chances& chances, const Editor& editor, Routes routes,
                 Random random, double begin, double end)
    : model_(model),
      chances_(chances),
      editor_(editor),
      routes_(std::move(routes)),
      random_(random),
      first_random_(random),
      begin_(begin),
      end_(end),
      gains_(first_gains()),
      step_price_(gains_.of_step / 2) {}

Cooling::Gains Cooling::first_gains() const {
  Timetable timetable(chances_);
  for (const Stop& stop : std::views::join(routes_)) timetable.put(stop);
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
          std::sqrt(std::max(squares / visits - mean * mean, 0.0)) + mean / 20};
}

void Cooling::round(int threads, Pace& pace) {
  const double round_begin = pace.now();
  const double progress = (round_begin - begin_) / (end_ - begin_);
  constexpr double kQuenchShare = 0.08;
  const double fading = std::min((1 - progress) / kQuenchShare, 1.0);
  const CoolingState state{gains_.spread * kHottest * std::pow(kColdest / kHottest, progress) * fading,
                           step_price_ * fading, 3 * gains_.of_visit};
  std::vector<Leg> legs = legs_of(
      model_, routes_, model_.horizon() > kSpan ? kSpan / 8 + random_.below(kSpan) : model_.horizon());
  if (legs.empty()) {
    end_ = begin_;
    return;
  }
  std::ranges::stable_sort(legs, {}, [](const Leg& leg) { return leg.calls[0].time + leg.end.time; });
  std::vector<std::size_t> ends{0};
  for (const Leg& leg : legs) ends.push_back(ends.back() + leg.calls.size());
  const auto first_of = [&](int thread) {
    return legs.begin() + (std::ranges::lower_bound(ends, ends.back() * thread / threads) - ends.begin());
  };
  pace.in_parallel(threads, [&](int thread, Pace& own) {
    own.charge(
        annealers_[thread].improve(routes_, {first_of(thread), first_of(thread + 1)}, state, sweeps_, own));
  });
  pace.charge(2 + 0.05 * static_cast<double>(ends.back()));

  // The price is steered so that the legs keep just a little time to spare.
  double surplus = 0;
  for (const Leg& leg : legs)
    surplus += (std::min(leg.spare(), 8) - kSpare) / static_cast<double>(legs.size());
  step_price_ = std::clamp(step_price_ - 0.1 * state.temperature * surplus, 0.0, 4 * gains_.of_step);
  routes_ = routes_of(model_, legs);
  // Rounds stay short, so that the temperature falls in small steps and the cuts move often.
  const bool is_quick = pace.now() - round_begin < std::min((end_ - begin_) / 200, 0.03);
  sweeps_ = std::clamp(sweeps_ + (is_quick ? 1 : -1), 1, kMostSweeps);
}

void Cooling::advance(int threads, Record& record, Pace& pace, const std::function<bool()>& should_pause) {
  constexpr double kSecondsBetweenReports = 0.5;
  while (std::ssize(annealers_) < threads) {
    if (pace.run().should_stop()) return;
    annealers_.emplace_back(model_, chances_, editor_, first_random_.split(annealers_.size()));
  }
  double next_report = pace.now() + kSecondsBetweenReports;
  while (!pace.over(end_) && !(should_pause && should_pause())) {
    round(threads, pace);
    if (pace.now() < next_report) continue;
    record.consider(routes_);
    next_report = pace.now() + kSecondsBetweenReports;
  }
  record.consider(routes_);
}

}  // namespace allotter::patrol
