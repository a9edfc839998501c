#include "patrol/anneal/annealer.hpp"

#include <ranges>
#include <utility>

namespace allotter::patrol {

void Annealer::measure_delay_slopes(Leg& leg) const {
  for (Index call = leg.size(); call >= 1; --call)
    leg.calls[call].delay_slope = leg.calls[call + 1].delay_slope + timetable_.slope(leg.calls[call]);
}

inline Index Annealer::shift_of(const Leg& leg) const {
  Index at = leg.calls[edit_.first - 1].site;
  Index time = leg.calls[edit_.first - 1].time;
  for (const Index site : edit_.sites) time += model_.steps(std::exchange(at, site), site);
  return time + steps_to(model_, at, leg.calls[edit_.end].site) - leg.calls[edit_.end].time;
}

inline double Annealer::charge(Index spare, Index shift) const {
  // Each further spare step is worth a little less, so that a leg keeps only a few.
  const auto credit = [&](double steps) {
    const double fading = 0.1 * state_.temperature + 1e-300;
    steps = std::min(steps, state_.step_price / fading);
    return steps * (state_.step_price - fading * steps / 2);
  };
  return shift == 0 ? 0 : credit(spare) - credit(spare - shift);
}

inline double Annealer::swap_in(const Leg& leg) {
  double gain = 0;
  for (Index call = edit_.first; call < edit_.end; ++call) gain -= timetable_.remove(leg.calls[call]);
  added_.clear();
  Stop at = leg.calls[edit_.first - 1];
  for (const Index site : edit_.sites) {
    at = {site, at.time + model_.steps(at.site, site)};
    gain += timetable_.add(at);
    added_.push_back(at);
  }
  work_ += 0.03 * static_cast<double>(added_.size() + edit_.end - edit_.first);
  return gain;
}

inline void Annealer::swap_back(const Leg& leg) {
  for (const Stop& stop : added_) timetable_.take(stop);
  for (Index call = edit_.first; call < edit_.end; ++call) timetable_.put(leg.calls[call]);
}

double Annealer::shift_calls(std::span<Leg::Call> calls, Index shift) {
  double gain = 0;
  for (Stop& stop : calls.first(shift == 0 ? 0 : calls.size())) {
    gain -= timetable_.remove(stop);
    stop.time += shift;
    gain += timetable_.add(stop);
    work_ += 0.05;
  }
  return gain;
}

void Annealer::shift_back(std::span<Leg::Call> calls, Index shift) {
  for (Stop& stop : calls.first(shift == 0 ? 0 : calls.size())) {
    timetable_.take(stop);
    stop.time -= shift;
    timetable_.put(stop);
  }
}

inline void Annealer::splice(Leg& leg) {
  const double delay_slope = leg.calls[edit_.first].delay_slope;
  const auto first = leg.calls.begin() + edit_.first;
  const auto growth = std::ssize(added_) - (edit_.end - edit_.first);
  if (growth > 0) leg.calls.insert(first, growth, {});
  if (growth < 0) leg.calls.erase(first, first - growth);
  for (std::size_t place = 0; place < added_.size(); ++place)
    leg.calls[edit_.first + place] = {added_[place], delay_slope};
}

inline void Annealer::attempt(Leg& leg) {
  if (!editor_.draw(leg, timetable_, random_, edit_)) return;
  const Index shift = shift_of(leg);
  if (shift > leg.spare()) return;
  const double needed = charge(leg.spare(), shift) - state_.temperature * random_.quick_exponential();
  constexpr double kLeeway = 0.2;  // for the error of this first-order estimate
  const double shift_gain = leg.calls[edit_.end].delay_slope * shift;
  // Most edits that add travel cannot pay for it even with the best of visits.
  const auto newcomers =
      static_cast<double>(std::max<std::ptrdiff_t>(std::ssize(edit_.sites) - (edit_.end - edit_.first), 0));
  if (needed - shift_gain > (newcomers + kLeeway) * state_.greatest_gain) return;

  const double gain = swap_in(leg);
  const auto later = leg.calls_from(edit_.end);
  const double margin = shift == 0 ? 0 : kLeeway * (std::abs(shift_gain) + 0.1 * state_.greatest_gain);
  if (gain + shift_gain + margin < needed) {
    swap_back(leg);
  } else if (gain + shift_calls(later, shift) < needed) {
    shift_back(later, shift);
    swap_back(leg);
  } else {
    leg.calls.back().time += shift;
    splice(leg);
  }
}

void Annealer::exchange_tails(Leg& one, Leg& other) {
  if (&one == &other || one.end != other.end) return;
  const Index cut = 1 + random_.below(one.size() + 1);
  const auto met =
      std::ranges::lower_bound(other.calls, one.calls[cut].time - random_.below(2), {}, &Stop::time);
  const Index other_cut = std::clamp(static_cast<Index>(met - other.calls.begin()), 1, other.size() + 1);
  const auto shift_behind = [&](const Stop& head, const Stop& tail) {
    return head.time + steps_to(model_, head.site, tail.site) - tail.time;
  };
  const Index shift = shift_behind(other.calls[other_cut - 1], one.calls[cut]);
  const Index other_shift = shift_behind(one.calls[cut - 1], other.calls[other_cut]);
  if (shift > one.spare() || other_shift > other.spare()) return;
  const double needed = charge(one.spare(), shift) + charge(other.spare(), other_shift) -
                        state_.temperature * random_.quick_exponential();
  double gain = shift_calls(one.calls_from(cut), shift);
  gain += shift_calls(other.calls_from(other_cut), other_shift);
  if (gain < needed) {
    shift_back(one.calls_from(cut), shift);
    shift_back(other.calls_from(other_cut), other_shift);
    return;
  }
  one.calls.back().time += shift;
  other.calls.back().time += other_shift;
  const std::vector<Leg::Call> tail(one.calls.begin() + cut, one.calls.end());
  one.calls.resize(cut);
  one.calls.insert(one.calls.end(), other.calls.begin() + other_cut, other.calls.end());
  other.calls.resize(other_cut);
  other.calls.insert(other.calls.end(), tail.begin(), tail.end());
}

double Annealer::improve(const Routes& routes, std::span<Leg> legs, const CoolingState& state, int sweeps,
                         const Pace& pace) {
  state_ = state;
  timetable_.clear();
  for (const Stop& stop : std::views::join(routes)) timetable_.put(stop);
  constexpr double kWorkBetweenPolls = 1000;
  double next_poll = kWorkBetweenPolls;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (Leg& leg : legs) {
      if (work_ > next_poll) {
        if (pace.over()) return std::exchange(work_, 0);
        next_poll = work_ + kWorkBetweenPolls;
      }
      measure_delay_slopes(leg);
      constexpr Index kEditsPerCall = 4, kEditsPerExchange = 10;
      const Index tries = kEditsPerCall * (leg.size() + 1);
      for (Index count = 0; count < tries; ++count) attempt(leg);
      for (Index count = 0; count <= tries / kEditsPerExchange; ++count)
        exchange_tails(leg, legs[random_.below(static_cast<Index>(legs.size()))]);
      work_ += 0.1 * tries;
    }
  }
  return std::exchange(work_, 0);
}

}  // namespace allotter::patrol
