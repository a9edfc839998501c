#include <atomic>
#include <utility>

#include "core/run/cooperation.hpp"
#include "patrol/anneal/annealer.hpp"
#include "patrol/exact/dynamic_program.hpp"
#include "patrol/memory_bound/memory_bound.hpp"
#include "patrol/model/evaluate.hpp"
#include "patrol/paper/greedy.hpp"
#include "patrol/paper/mip.hpp"

namespace allotter::patrol {
namespace {

/// The dynamic program keeps all its layers, at about 50 bytes a state.
constexpr double kMostStates = 4e7;
/// Its width grows so fast that the failed widths cost little beside the last. After one that took over
/// kQuickSeconds, the memory bound gets kBoundTime times as long, and annealing kAnnealTime.
constexpr std::size_t kFirstWidth = 100, kWidening = 20;
constexpr double kQuickSeconds = 0.05, kBoundTime = 4, kAnnealTime = 0.25;
/// The first annealing is brief, since it only gives the bounds a target: this long for each step of each
/// agent, and at most one part in kFirstParts of the time. Past that many seconds for each squared step,
/// restarts do better than one long run.
constexpr double kSecondsAStep = 5e-5, kFirstParts = 40;
/// Where sites are visited more often than this, memory adds little, and the Lagrangian bound is the tighter.
constexpr double kShortSpell = 8;
/// The Lagrangian bound's share of the time: a token if the memory bound will replace it, and more under
/// kFewSteps, where it may lead to a proof.
constexpr double kTokenShare = 0.002, kUsualShare = 0.05, kSmallShare = 0.2, kFewSteps = 500;
/// The memory bound's share of all threads' time follows its part of the last gain. The limits starve
/// neither.
constexpr double kFirstShare = 0.25, kLeastShare = 0.1, kMostShare = 0.5;
/// With no limit, turns start short and grow, so that an easy problem ends early. A turn that closes less
/// than kStallShare of the gap has stalled.
constexpr double kFirstTurnSeconds = 0.7, kTurnGrowth = 4, kStallShare = 0.005;

/// The method `auto`. Brief annealing gives a plan, and the Lagrangian bound follows. Small problems then
/// alternate between the dynamic program, ever wider, and annealing. The rest of the time goes to long
/// annealing, while one thread gives part of its time to the memory bound. The incumbent must hold a plan.
class Search {
 public:
  Search(const Model& model, const Chances& chances, const Network& network, Incumbent& incumbent, Pace& pace)
      : model_(model),
        chances_(chances),
        network_(network),
        incumbent_(incumbent),
        pace_(pace),
        moves_(model, pace.run()),
        threads_(pace.run().threads()),
        random_(pace.run().own_seed()),
        steps_(1.0 * model.agents() * model.horizon()),
        longest_(kSecondsAStep * steps_ * steps_),
        uses_memory_(MemoryBound::fits(model, network)) {}

  void run() {
    double seconds = std::min(kSecondsAStep * steps_, pace_.left() / kFirstParts);
    anneal(seconds, 0);
    if (is_done()) return;
    incumbent_.enter("bounding");
    const bool suits_exact = suits_dp(model_, network_);
    const double usual_spell = model_.sites() * model_.horizon() / (1 + count_visits(*incumbent_.plan()));
    const bool needs_lagrangian = suits_exact || !uses_memory_ || usual_spell < kShortSpell;
    const double first_share = !needs_lagrangian    ? kTokenShare
                               : steps_ < kFewSteps ? kSmallShare
                                                    : kUsualShare;
    Grid multipliers = lagrangian_bound(model_, network_, incumbent_, incumbent_.utility(),
                                        pace_.after_share(first_share), pace_);
    if (suits_exact) seconds = search_ever_wider(multipliers, seconds);
    multipliers = {};

    double share = kFirstShare;
    for (double improved_at = pace_.now(); !is_done();) {
      const double utility = incumbent_.utility();
      const double bound = -incumbent_.bound();
      seconds = next_turn(seconds);
      anneal(seconds, share);
      const double plan_gain = incumbent_.utility() - utility;
      const double bound_gain = bound + incumbent_.bound();
      if (plan_gain + bound_gain > 0)
        share = std::clamp(bound_gain / (plan_gain + bound_gain), kLeastShare, kMostShare);
      if (plan_gain + bound_gain > kStallShare * (bound - utility)) improved_at = pace_.now();
      if (pace_.has_stalled(improved_at)) return;
    }
  }

 private:
  [[nodiscard]] bool is_done() const { return pace_.over() || incumbent_.is_solved(); }

  [[nodiscard]] double next_turn(double last) const {
    const double wanted = pace_.open_ended()
                              ? std::max(kTurnGrowth * last, std::min(kFirstTurnSeconds, 2 * longest_))
                              : 2 * std::max(last, longest_);
    return 2 * wanted < pace_.left() ? wanted : pace_.left();
  }

  /// Returns the seconds of the last annealing.
  double search_ever_wider(const Grid& multipliers, double seconds) {
    const auto widest = static_cast<std::size_t>(kMostStates / std::max(steps_, 1.0));
    for (std::size_t width = kFirstWidth / kWidening; width < widest && !is_done();) {
      const double begin = pace_.now();
      width = std::min(kWidening * width, widest);
      incumbent_.enter("exact search");
      solve_by_dp(model_, network_, multipliers, width, incumbent_, pace_);
      const double spent = pace_.now() - begin;
      // The next width may use up the time, so the memory bound gets its turn now.
      if (spent > kQuickSeconds && !is_done() && has_bound_to_tighten()) {
        incumbent_.enter("bounding");
        tighten(*incumbent_.plan(), incumbent_.utility(),
                std::min(pace_.now() + kBoundTime * spent, pace_.after_share(0.5)), pace_);
      }
      if (!is_done()) anneal(seconds = kAnnealTime * spent, 0);
    }
    return seconds;
  }

  [[nodiscard]] bool has_bound_to_tighten() const {
    return uses_memory_ && !(memory_ && memory_->is_finished());
  }

  void tighten(const Routes& routes, double utility, double until, Pace& pace) {
    if (!memory_) memory_.emplace(model_, network_, routes, utility, random_, pace.run());
    memory_->tighten(incumbent_, until, pace);
  }

  /// Anneals on every thread. The first thread also gives the memory bound `bound_share` of the time of all
  /// threads, or all of its own time if that is less.
  void anneal(double seconds, double bound_share) {
    const bool has_bound = bound_share > 0 && has_bound_to_tighten();
    incumbent_.enter(has_bound ? "annealing and bounding" : "annealing");
    const Routes first = *incumbent_.plan();
    const double utility = incumbent_.utility();
    const double until = std::min(pace_.now() + seconds, pace_.end());
    const double bound_until = std::min(pace_.now() + bound_share * threads_ * seconds, until);
    const int each = std::min(threads_, threads_for_annealing(model_));
    pace_.in_parallel(threads_ / each, [&](int team, Pace& own) {
      bool owes_bound = has_bound && team == 0;
      if (owes_bound && each == 1) tighten(first, utility, bound_until, own);
      for (std::uint64_t again = 0; !own.over(until - std::min(seconds, longest_) / 4); ++again) {
        Annealer annealer(model_, chances_, moves_, first, random_.split(runs_ + team).split(again),
                          own.now(), std::min(own.now() + longest_, until));
        std::atomic<bool> is_bounded = false;
        const auto bound_beside = [&](int thread, Pace& pace) {
          if (thread == 0) {
            tighten(first, utility, bound_until, pace);
            is_bounded = !pace.repeats();
          } else {
            annealer.advance(each - 1, incumbent_, pace,
                             [&] { return is_bounded || pace.over(bound_until); });
          }
        };
        if (std::exchange(owes_bound, false) && each > 1) own.in_parallel(2, bound_beside);
        annealer.advance(each, incumbent_, own);
        own.charge(10 + steps_);
      }
    });
    runs_ += threads_;
  }

  const Model& model_;
  const Chances& chances_;
  const Network& network_;
  Incumbent& incumbent_;
  Pace& pace_;
  Neighbourhood moves_;
  int threads_;
  Random random_;
  double steps_;
  /// The seconds of the longest single run of annealing.
  double longest_;
  bool uses_memory_;
  std::optional<MemoryBound> memory_;
  std::uint64_t runs_ = 0;
};

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start, const Listener& listener) {
  Run run(options, {"auto", "greedy", "greedy-rate", "mip"});
  validate(problem, start);
  const Model model(problem, &run);
  if (model.conflict()) return {infeasible_summary(Sense::maximize, run.seconds(), *model.conflict()), {}};

  Pace pace(run);
  const bool is_greedy = options.method.starts_with("greedy");
  // A greedy rule's routes are shown as the rule makes them.
  const auto plan_of = [&](const Routes& routes) {
    return is_greedy ? model.plan_of(routes) : model.tidy_plan_of(routes);
  };
  const auto tell = [&](const Routes& routes, const Summary& summary) {
    listener({summary, plan_of(routes)});
  };
  Incumbent incumbent(model, run, listener ? tell : Incumbent::Listener());
  const Chances chances(model, run);
  const Rule rule = options.method == "greedy" ? Rule::gain : Rule::gain_rate;
  if (!start.empty()) incumbent.consider(greedy_routes(model, chances, rule, start, run));
  incumbent.consider(greedy_routes(model, chances, rule, {}, run));
  incumbent.offer_bound(trivial_bound(model));
  if (options.time_limit && !pace.repeats())
    pace = pace.until(pace.end() - kSecondsToScoreVisit * count_visits(*incumbent.plan()));
  pace.begin_on_work_clock();
  cooperate(run, incumbent, [&] {
    if (is_greedy || incumbent.is_solved()) return;
    const Network network(model, run);
    if (options.method == "mip" && !pace.over()) solve_by_mip(model, network, incumbent, pace);
    if (options.method == "auto" && !pace.over()) Search(model, chances, network, incumbent, pace).run();
  });
  Result result{incumbent.summary(), plan_of(*incumbent.plan())};
  if (!incumbent.is_solved())
    result.summary.stopped_by =
        pace.why_over(options.method == "auto" ? StopReason::stall : StopReason::finished);
  return result;
}

}  // namespace allotter::patrol
