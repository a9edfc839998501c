// Rounds of annealing, each several times as long as the last, so that a good plan is in hand early and
// most of the time goes to the longest. Where scenarios are few, or annealing has nothing more to give,
// HiGHS gets a turn after each round: it recombines the plans, improves the best, and tries for a proof.

#include "schedule/search.hpp"

#include "schedule/bound/dantzig_wolfe.hpp"
#include "schedule/bound/lp_relaxation.hpp"
#include "schedule/lns/neighbourhood_search.hpp"

namespace allotter::schedule {
namespace {

/// The most of the time left that each step may take, so that most goes to annealing. The subgradient bound
/// gets more where it will serve to shrink a MIP.
constexpr double kFirstCoolingShare = 0.05, kLpShare = 0.06, kSetsShare = 0.3;
constexpr double kSubgradientShare = 1.0 / 60, kSubgradientShareForMip = 1.0 / 25;
/// Turns grow geometrically, so an easy case ends early and a hard one wastes little. Coolings grow more
/// slowly where they alternate with a MIP, which is then the likelier to end the search.
constexpr double kCoolingGrowth = 6, kCoolingGrowthWithMip = 2, kFirstMipSeconds = 0.5, kMipGrowthRate = 3.5;
/// A turn of the LP is worth its time if it closes this share of the gap, or is about to.
constexpr double kWorthwhileShare = 0.05;
constexpr double kFewScenarios = 16;  // For each period. With more big-M rows, HiGHS's bound is too weak.
constexpr double kLargestTurn = kLargestModel / 10;  // In coefficients. A larger MIP wastes a short turn.
constexpr int kSelections = 10;  // In a cooling of over a second. More would leave the threads too alike.

class Search {
 public:
  Search(const Model& model, const Tables& tables, Incumbent& incumbent, Pace& pace)
      : model_(model), tables_(tables), incumbent_(incumbent), pace_(pace) {}

  void run(const Choice& first) {
    const double begin = pace_.now();
    double seconds = std::min(0.001 + 1e-5 * model_.placements(), kFirstCoolingShare * left());
    find_a_plan(first, seconds);
    if (is_done()) return;
    incumbent_.enter("bounding");
    bound_ = lagrangian_bound(
        model_, *incumbent_.plan(), incumbent_.cost(),
        pace_.after_share(has_few_scenarios() ? kSubgradientShareForMip : kSubgradientShare), pace_);
    incumbent_.raise_bound(bound_.value);

    double improved_at = pace_.now();
    for (double mip_seconds = kFirstMipSeconds; !is_done();) {
      const double before = incumbent_.cost();
      const double gap_before = gap();
      tighten_bound();
      if (!is_done() && (!has_few_scenarios() || !lns_.empty())) try_sets();
      if (is_done()) return;
      const bool mip_pays = has_few_scenarios() || seconds >= longest_useful_seconds();
      seconds =
          std::min(seconds * (mip_pays ? kCoolingGrowthWithMip : kCoolingGrowth), longest_useful_seconds());
      // If a longer cooling would not fit after this one, this one takes the rest of the time.
      if (!mip_pays && (kCoolingGrowth - 1) * seconds > left())
        seconds = std::min(left(), longest_useful_seconds());
      anneal(*incumbent_.plan(), std::min(seconds, left()));
      if (mip_pays && !is_done() && size_of_exact_model(model_, candidates()) < kLargestTurn) {
        mip_seconds = std::max(kMipGrowthRate * mip_seconds, seconds);
        improve_and_prove(std::min(has_few_scenarios() ? mip_seconds : seconds, left()));
      }
      // Numbers that are far apart in size can keep HiGHS from closing even a tiny case.
      if (mip_pays && !is_done() && try_every_choice(candidates(), incumbent_, pace_))
        incumbent_.raise_exact_bound(incumbent_.cost());
      if (incumbent_.cost() < before - 1e-9 * std::abs(before) || gap() < (1 - kWorthwhileShare) * gap_before)
        improved_at = pace_.now();
      if (pace_.has_stalled(improved_at, begin)) return;
    }
  }

 private:
  [[nodiscard]] double left() const { return pace_.left(); }
  [[nodiscard]] bool is_done() const {
    return pace_.over() || incumbent_.is_solved() || incumbent_.is_infeasible();
  }
  Random next_random() { return random_.split(++streams_); }

  /// The MIP has a binary for each scenario of a period, unless the quantile is the greatest.
  [[nodiscard]] bool has_few_scenarios() const {
    double binaries = 0;
    for (Index period = 0; period < model_.periods(); ++period) {
      binaries += model_.rank(period) > 1 ? model_.scenarios(period) : 0;
    }
    return model_.excess_weight() == 0 || tables_.risks.terms.items() == 0 ||
           binaries <= kFewScenarios * model_.periods();
  }

  /// The time for so many tries of each placement that several coolings would do better than a longer one.
  [[nodiscard]] double longest_useful_seconds() const {
    constexpr double kSweepsWithMip = 3000;  // Few, since HiGHS makes use of each cooling's plan.
    constexpr double kSweepsPerPlacement = 10, kMostSweeps = 1e5;  // Without it, a larger case needs more.
    constexpr double kShortestCooling = 0.002;  // In seconds. Setting up would outweigh a shorter one.
    const double alone = std::min(kSweepsPerPlacement * model_.placements(), kMostSweeps);
    const double sweeps = has_few_scenarios() ? kSweepsWithMip : alone;
    return std::max(sweeps * model_.placements() / moves_per_second_, kShortestCooling);
  }

  [[nodiscard]] double gap() const { return incumbent_.cost() - incumbent_.bound(); }
  [[nodiscard]] Candidates candidates() const {
    return bound_.candidates(model_, *incumbent_.plan(), incumbent_.cost());
  }

  /// The LP gets a turn before each cooling, for as long as its last turn was worth the time.
  void tighten_bound() {
    if (!relaxation_pays_) return;
    incumbent_.enter("bounding");
    if (!relaxation_) relaxation_.emplace(model_, *incumbent_.plan(), incumbent_.cost(), bound_);
    const double before = bound_.value;
    relaxation_->tighten(bound_, incumbent_.cost(), pace_.after_share(kLpShare), pace_);
    incumbent_.raise_bound(bound_.value);
    relaxation_pays_ = !relaxation_->is_finished() &&
                       std::max(relaxation_->estimate(), bound_.value) - before > kWorthwhileShare * gap();
    if (!relaxation_pays_) relaxation_.reset();
  }

  /// A smaller gap rules out more starts, and so may bring the sets within reach.
  void try_sets() {
    constexpr double kRetryShare = 0.75;  // Of the gap at the last try. A smaller gain would change little.
    if (!(gap() < kRetryShare * gap_at_sets_)) return;
    incumbent_.enter("proving");
    prove_by_sets(model_, candidates(), *incumbent_.plan(), incumbent_.cost(), incumbent_,
                  pace_.after_share(kSetsShare), pace_);
    gap_at_sets_ = gap();
  }

  void find_a_plan(const Choice& first, double seconds) {
    std::vector<Annealer> annealers = anneal(first, seconds);
    if (!incumbent_.has_plan()) incumbent_.enter("seeking a valid plan");
    constexpr double kRepairFactor = 4, kExtraSeconds = 0.05;  // Nothing else can start, so turns are long.
    for (int round = 0; !incumbent_.has_plan() && !is_done(); ++round, seconds *= 2) {
      const double until = pace_.now() + kRepairFactor * seconds + kExtraSeconds * round;
      pace_.in_parallel(threads_, [&](int thread, Pace& pace) {
        if (thread == 0 && round > 0 && (threads_ > 1 || round % 2 == 1)) {
          decide_feasibility(model_, incumbent_, until, pace);
        } else {
          annealers[thread].repair(until, pace);
        }
      });
    }
  }

  /// One cooling on each thread. At a few points, the worse half copy the states of the better half.
  std::vector<Annealer> anneal(const Choice& first, double seconds) {
    incumbent_.enter("annealing");
    std::vector<Annealer> annealers;
    annealers.reserve(threads_);
    for (int thread = 0; thread < threads_; ++thread)
      annealers.emplace_back(model_, tables_, incumbent_, first, next_random());
    const Cooling cooling{pace_.now(), pace_.now() + seconds};
    const int stages = has_few_scenarios() || seconds < 1 ? 1 : kSelections;
    for (int stage = 1; stage <= stages; ++stage) {
      pace_.in_parallel(threads_, [&](int thread, Pace& pace) {
        annealers[thread].cool(cooling, cooling.begin + seconds * stage / stages, pace);
      });
      if (stage == stages) break;
      std::ranges::stable_sort(annealers, {}, &Annealer::energy);
      for (int rank = 0; rank < threads_ / 2; ++rank) annealers[threads_ - 1 - rank].follow(annealers[rank]);
    }
    moves_per_second_ = std::max(annealers[0].moves(), 1.0) / std::max(pace_.now() - cooling.begin, 1e-6);
    for (const Annealer& annealer : annealers) {
      if (!annealer.best().empty()) plans_.push_back(annealer.best());
    }
    return annealers;
  }

  void improve_and_prove(double seconds) {
    constexpr std::size_t kMostMerged = 12;  // Older plans are worse, and would only enlarge the MIP.
    // The shares at which steps end. A lone thread takes all steps, and first tries for an easy proof.
    constexpr double kEasyProof = 1.0 / 16, kRecombining = 0.25, kImprovingAlone = 0.5;
    incumbent_.enter("polishing and proving");
    while (std::ssize(lns_) < threads_) lns_.emplace_back(model_, bound_, incumbent_, next_random());
    for (NeighbourhoodSearch& lns : lns_) lns.start_from(*incumbent_.plan(), incumbent_.cost());
    const auto recent = std::span(plans_).last(std::min(plans_.size(), kMostMerged));
    const double begin = pace_.now();
    pace_.in_parallel(threads_, [&](int thread, Pace& pace) {
      NeighbourhoodSearch& lns = lns_[thread];
      if (threads_ == 1) lns.prove(begin + seconds * kEasyProof, pace);
      if (threads_ == 1 && incumbent_.is_solved()) return;
      if (thread == threads_ - 1) lns.recombine(recent, begin + seconds * kRecombining, pace);
      if (thread > 0 || threads_ == 1)
        lns.improve(begin + seconds * (thread > 0 ? 1 : kImprovingAlone), pace);
      if (thread == 0) lns.prove(begin + seconds, pace);
    });
  }

  const Model& model_;
  const Tables& tables_;
  Incumbent& incumbent_;
  Pace& pace_;
  int threads_ = pace_.run().threads();
  Random random_{pace_.run().own_seed()};
  std::uint64_t streams_ = 0;
  double moves_per_second_ = 1;
  Bound bound_;
  std::optional<LpRelaxation> relaxation_;
  bool relaxation_pays_ = true;
  double gap_at_sets_ = kInfinity;
  /// The best plan of each cooling, oldest first.
  std::vector<Choice> plans_;
  std::vector<NeighbourhoodSearch> lns_;
};

}  // namespace

void search(const Model& model, const Tables& tables, const Choice& first, Incumbent& incumbent, Pace& pace) {
  if (!pace.over()) Search(model, tables, incumbent, pace).run(first);
}

}  // namespace allotter::schedule
