// A short cooling gives a good plan, and a first bound follows. Small problems then alternate between the
// exact search, ever wider, and more coolings. Large ones spend the rest on long coolings, while one thread
// gives part of its time to the memory bound.

#include "patrol/search.hpp"

#include <atomic>
#include <ranges>
#include <utility>

#include "patrol/anneal/cooling.hpp"
#include "patrol/exact/exact.hpp"
#include "patrol/memory_bound/memory_bound.hpp"

namespace allotter::patrol {
namespace {

/// A layer's states take about 50 bytes each, and all layers are kept.
constexpr double kMostStates = 4e7;
/// Where a site waits fewer steps than this between visits, there is little to remember, and fees bound best.
constexpr double kShortSpell = 8;
/// The share of all threads' time that the memory bound gets at first, and the limits of that share.
constexpr double kFirstShare = 0.25;
constexpr double kLeastShare = 0.1;
constexpr double kMostShare = 0.5;
/// An exact search that was quicker than this is widened with no pause for the memory bound.
constexpr double kQuickSeconds = 0.05;
/// Without a limit, the first long turn takes this long, and each later one this many times the last.
constexpr double kFirstTurnSeconds = 0.7;
constexpr double kTurnGrowth = 4;
/// A turn that closes less than this share of the gap has stalled.
constexpr double kStallShare = 0.005;

class Search {
 public:
  Search(const Model& model, const Chances& chances, const Network& network, Record& record, Pace& pace)
      : model_(model),
        chances_(chances),
        network_(network),
        record_(record),
        pace_(pace),
        editor_(model, pace.run()),
        threads_(pace.run().threads()),
        random_(pace.run().own_seed()),
        steps_(1.0 * model.agents() * model.horizon()),
        longest_(5e-5 * steps_ * steps_),
        uses_memory_(MemoryBound::fits(model, network)) {}

  void run() {
    // The first cooling is brief, since the bounds need a plan to aim at.
    double seconds = std::min(5e-5 * steps_, pace_.left() / 40);
    anneal(seconds, 0);
    if (is_done()) return;
    record_.enter("bounding");
    const bool suits_exact = suits_exact_search(model_, network_);
    const bool needs_fees = suits_exact || !uses_memory_ || usual_spell() < kShortSpell;
    // Fees get only a token share where the memory bound will replace them.
    Grid fees = lower_the_ceiling(model_, network_, record_, record_.utility(),
                                  pace_.after_share(!needs_fees    ? 0.002
                                                    : steps_ < 500 ? 0.2
                                                                   : 0.05),
                                  pace_);
    if (suits_exact) seconds = search_ever_wider(fees, seconds);
    fees = {};

    double share = kFirstShare;
    for (double improved_at = pace_.now(); !is_done();) {
      const double utility = record_.utility();
      const double ceiling = -record_.bound();
      seconds = next_turn(seconds);
      anneal(seconds, share);
      const double plan_gain = record_.utility() - utility;
      const double bound_gain = ceiling + record_.bound();
      if (plan_gain + bound_gain > 0)
        share = std::clamp(bound_gain / (plan_gain + bound_gain), kLeastShare, kMostShare);
      if (plan_gain + bound_gain > kStallShare * (ceiling - utility)) improved_at = pace_.now();
      if (pace_.has_stalled(improved_at)) return;
    }
  }

 private:
  [[nodiscard]] bool is_done() const { return pace_.over() || record_.is_solved(); }

  [[nodiscard]] double usual_spell() const {
    const Routes routes = *record_.plan();
    return model_.sites() * model_.horizon() /
           (1 + static_cast<double>(std::ranges::distance(std::views::join(routes))));
  }

  [[nodiscard]] double next_turn(double last) const {
    const double wanted = pace_.open_ended()
                              ? std::max(kTurnGrowth * last, std::min(kFirstTurnSeconds, 2 * longest_))
                              : 2 * std::max(last, longest_);
    return 2 * wanted < pace_.left() ? wanted : pace_.left();
  }

  /// Returns the seconds of the last cooling.
  double search_ever_wider(const Grid& fees, double seconds) {
    const auto widest = static_cast<std::size_t>(kMostStates / std::max(steps_, 1.0));
    constexpr std::size_t kWidening = 20;
    for (std::size_t width = 5; width < widest && !is_done();) {
      const double begin = pace_.now();
      width = std::min(kWidening * width, widest);
      record_.enter("exact search");
      search_exactly(model_, network_, fees, width, record_, pace_);
      const double spent = pace_.now() - begin;
      // The next width may take all the time that is left.
      if (spent > kQuickSeconds && !is_done() && has_bound_to_tighten()) {
        record_.enter("bounding");
        tighten(*record_.plan(), record_.utility(), std::min(pace_.now() + 4 * spent, pace_.after_share(0.5)),
                pace_);
      }
      if (!is_done()) anneal(seconds = spent / 4, 0);
    }
    return seconds;
  }

  [[nodiscard]] bool has_bound_to_tighten() const {
    return uses_memory_ && !(memory_ && memory_->is_finished());
  }

  void tighten(const Routes& routes, double utility, double until, Pace& pace) {
    if (!memory_) memory_.emplace(model_, network_, routes, utility, random_, pace.run());
    memory_->tighten(record_, until, pace);
  }

  /// Cools on every thread. The first gives the memory bound this share of all their time, or all of its own.
  void anneal(double seconds, double bound_share) {
    const bool has_bound = bound_share > 0 && has_bound_to_tighten();
    record_.enter(has_bound ? "annealing and bounding" : "annealing");
    const Routes first = *record_.plan();
    const double utility = record_.utility();
    const double until = std::min(pace_.now() + seconds, pace_.end());
    const double bound_until = std::min(pace_.now() + bound_share * threads_ * seconds, until);
    const int each = std::min(threads_, threads_for_cooling(model_));
    pace_.in_parallel(threads_ / each, [&](int team, Pace& own) {
      bool owes_bound = has_bound && team == 0;
      if (owes_bound && each == 1) tighten(first, utility, bound_until, own);
      for (std::uint64_t again = 0; !own.over(until - std::min(seconds, longest_) / 4); ++again) {
        Cooling cooling(model_, chances_, editor_, first, random_.split(coolings_ + team).split(again),
                        own.now(), std::min(own.now() + longest_, until));
        std::atomic<bool> is_bounded = false;
        const auto bound_beside = [&](int thread, Pace& pace) {
          if (thread == 0) {
            tighten(first, utility, bound_until, pace);
            is_bounded = !pace.repeats();
          } else {
            cooling.advance(each - 1, record_, pace, [&] { return is_bounded || pace.over(bound_until); });
          }
        };
        if (std::exchange(owes_bound, false) && each > 1) own.in_parallel(2, bound_beside);
        cooling.advance(each, record_, own);
        own.charge(10 + steps_);
      }
    });
    coolings_ += threads_;
  }

  const Model& model_;
  const Chances& chances_;
  const Network& network_;
  Record& record_;
  Pace& pace_;
  Editor editor_;
  int threads_;
  Random random_;
  double steps_;
  /// Past this many seconds, several coolings do better than one.
  double longest_;
  bool uses_memory_;
  std::optional<MemoryBound> memory_;
  std::uint64_t coolings_ = 0;
};

}  // namespace

void search(const Model& model, const Chances& chances, const Network& network, Record& record, Pace& pace) {
  Search(model, chances, network, record, pace).run();
}

}  // namespace allotter::patrol
