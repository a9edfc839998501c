// A short cooling gives a good plan, and the bound follows. Small problems then alternate between the exact
// search, ever wider, and more coolings. Large ones spend the rest on one long cooling for each thread.

#include "patrol/search.hpp"

#include "patrol/cooling.hpp"
#include "patrol/exact.hpp"

namespace allotter::patrol {

void search(const Model& model, const Chances& chances, const Network& network, Record& record, Pace& pace) {
  // A layer's states take about 50 bytes each, and all layers are kept.
  constexpr double kMostStates = 4e7;
  const Editor editor(model, pace.run());
  const int threads = pace.run().threads();
  const Random random(pace.run().own_seed());
  const auto is_done = [&] { return pace.over() || record.settled(); };
  const double steps = 1.0 * model.agents() * model.horizon();
  // Past this, several coolings do better than one.
  const double longest = 5e-5 * steps * steps;
  std::uint64_t coolings = 0;
  const auto anneal = [&](double seconds) {
    const Routes first = *record.plan();
    const double until = std::min(pace.now() + seconds, pace.end());
    const int each = std::min(threads, threads_for_cooling(model));
    pace.in_parallel(threads / each, [&](int team, Pace& own) {
      for (std::uint64_t again = 0; !own.over(until - std::min(seconds, longest) / 4); ++again) {
        cool(model, chances, editor, first, random.split(coolings + team).split(again), each,
             std::min(own.now() + longest, until), record, own);
        own.charge(10 + steps);
      }
    });
    coolings += threads;
  };

  record.enter("annealing");
  double seconds = std::min(5e-5 * steps, pace.left() / 40);
  anneal(seconds);
  if (is_done()) return;
  record.enter("bounding");
  const auto widest =
      static_cast<std::size_t>(suits_exact_search(model, network) ? kMostStates / std::max(steps, 1.0) : 0);
  const Grid fees = lower_the_ceiling(model, network, record, record.utility(),
                                      pace.after_share(steps < 500 ? 0.2 : 0.05), pace);

  double improved_at = pace.now();
  for (std::size_t width = 5; !is_done();) {
    const double gap = record.cost() - record.bound();
    const double begin = pace.now();
    const bool is_exact_turn = width < widest;
    if (is_exact_turn) {
      width = std::min(20 * width, widest);
      record.enter("exact search");
      search_exactly(model, network, fees, width, record, pace);
      if (is_done()) return;
    }
    record.enter("annealing");
    seconds = is_exact_turn               ? (pace.now() - begin) / 4
              : longest < pace.left() / 2 ? 2 * std::max(seconds, longest)
                                          : pace.left();
    anneal(seconds);
    if (record.cost() - record.bound() < gap - 1e-6 * record.utility()) improved_at = pace.now();
    if (pace.open_ended() && pace.now() > 10 + 3 * improved_at) return;
  }
}

}  // namespace allotter::patrol
