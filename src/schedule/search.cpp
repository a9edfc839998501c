// Rounds of annealing, each several times as long as the last, so that a good plan is in hand early and
// most of the time goes to the longest. Where scenarios are few, or annealing has nothing more to give,
// HiGHS gets a turn after each round: it merges the plans, polishes the best, and tries for a proof.

#include "schedule/search.hpp"

#include "schedule/bound/relaxation.hpp"
#include "schedule/bound/set_proof.hpp"
#include "schedule/lns/polisher.hpp"

namespace allotter::schedule {
namespace {

/// The shares of the time left that a turn of the LP, and of the proof by sets, may take.
constexpr double kBoundShare = 0.06;
constexpr double kSetsShare = 0.3;
/// A turn of the LP is worth its time if it closes this share of the gap, or is about to.
constexpr double kWorthwhileShare = 0.05;

class Search {
 public:
  Search(const Model& model, const Tables& tables, Record& record, Pace& pace)
      : model_(model),
        tables_(tables),
        record_(record),
        pace_(pace),
        threads_(pace.run().threads()),
        random_(pace.run().own_seed()) {}

  void run(const Choice& first) {
    const double begin = pace_.now();
    // Turns start short and grow geometrically, so an easy case ends early and a hard one wastes little.
    double seconds = std::min(0.001 + 1e-5 * model_.placements(), left() / 20);
    find_a_plan(first, seconds);
    if (is_done()) return;
    record_.enter("bounding");
    bound_ = lagrangian_bound(model_, *record_.plan(), record_.cost(),
                              pace_.now() + left() / (has_few_scenarios() ? 25 : 60), pace_);
    record_.raise_bound(bound_.value);

    double improved_at = pace_.now();
    for (double mip_seconds = 0.5; !is_done();) {
      const double before = record_.cost();
      const double gap_before = gap();
      tighten_bound();
      if (!is_done() && (!has_few_scenarios() || !polishers_.empty())) try_sets();
      if (is_done()) return;
      const bool mip_pays = has_few_scenarios() || seconds >= longest_useful_seconds();
      seconds = std::min(seconds * (mip_pays ? 2 : 6), longest_useful_seconds());
      // No longer cooling would fit after this one, so it takes the rest of the time.
      if (!mip_pays && 5 * seconds > left()) seconds = std::min(left(), longest_useful_seconds());
      anneal(*record_.plan(), std::min(seconds, left()));
      if (mip_pays && !is_done() && fits_a_mip()) {
        mip_seconds = std::max(3.5 * mip_seconds, seconds);
        polish_and_prove(std::min(has_few_scenarios() ? mip_seconds : seconds, left()));
      }
      // Numbers that are far apart in size can keep HiGHS from closing even a tiny case.
      if (mip_pays && !is_done() && try_every_choice(candidates(), record_, pace_)) {
        record_.raise_bound(record_.cost());
      }
      if (record_.cost() < before - 1e-9 * std::abs(before) || gap() < (1 - kWorthwhileShare) * gap_before)
        improved_at = pace_.now();
      if (pace_.has_stalled(improved_at, begin)) return;
    }
  }

 private:
  [[nodiscard]] double left() const { return pace_.left(); }
  [[nodiscard]] bool is_done() const {
    return pace_.over() || record_.is_solved() || record_.is_infeasible();
  }
  Random next_random() { return random_.split(++streams_); }

  /// The MIP has a binary for each scenario of a period, unless the quantile is the greatest.
  [[nodiscard]] bool has_few_scenarios() const {
    double binaries = 0;
    for (Index period = 0; period < model_.periods(); ++period) {
      binaries += model_.rank(period) > 1 ? model_.scenarios(period) : 0;
    }
    return model_.excess_weight() == 0 || tables_.tails.terms.items() == 0 ||
           binaries <= 16 * model_.periods();
  }

  [[nodiscard]] bool fits_a_mip() const {
    return size_of_exact_model(model_, candidates()) < kLargestModel / 10;
  }

  /// Past this many tries of each placement, several coolings do better than one.
  [[nodiscard]] double longest_useful_seconds() const {
    const double sweeps = has_few_scenarios() ? 3000 : 10 * std::min(model_.placements(), 10'000);
    return std::max(sweeps * model_.placements() / moves_per_second_, 0.002);
  }

  [[nodiscard]] double gap() const { return record_.cost() - record_.bound(); }
  [[nodiscard]] Candidates candidates() const {
    return bound_.candidates(model_, *record_.plan(), record_.cost());
  }

  /// The LP gets a turn before each cooling, for as long as its last turn was worth the time.
  void tighten_bound() {
    if (!relaxation_pays_) return;
    record_.enter("bounding");
    if (!relaxation_) relaxation_.emplace(model_, *record_.plan(), record_.cost(), bound_);
    const double before = bound_.value;
    relaxation_->tighten(bound_, record_.cost(), pace_.after_share(kBoundShare), pace_);
    record_.raise_bound(bound_.value);
    relaxation_pays_ = !relaxation_->is_finished() &&
                       std::max(relaxation_->estimate(), bound_.value) - before > kWorthwhileShare * gap();
    if (!relaxation_pays_) relaxation_.reset();
  }

  /// A smaller gap rules out more starts, and so may bring the sets within reach.
  void try_sets() {
    constexpr double kRetryShare = 0.75;
    if (!(gap() < kRetryShare * gap_at_sets_)) return;
    record_.enter("proving");
    prove_by_sets(model_, candidates(), *record_.plan(), record_.cost(), record_,
                  pace_.after_share(kSetsShare), pace_);
    gap_at_sets_ = gap();
  }

  void find_a_plan(const Choice& first, double seconds) {
    std::vector<Annealer> annealers = anneal(first, seconds);
    if (!record_.has_plan()) record_.enter("seeking a valid plan");
    for (int round = 0; !record_.has_plan() && !is_done(); ++round, seconds *= 2) {
      const double until = pace_.now() + 4 * seconds + 0.05 * round;
      pace_.in_parallel(threads_, [&](int thread, Pace& pace) {
        if (thread == 0 && round > 0 && (threads_ > 1 || round % 2 == 1)) {
          decide_feasibility(model_, record_, until, pace);
        } else {
          annealers[thread].repair(until, pace);
        }
      });
    }
  }

  /// One cooling on each thread. At a few points, those that lag take up the leader's state.
  std::vector<Annealer> anneal(const Choice& first, double seconds) {
    record_.enter("annealing");
    std::vector<Annealer> annealers;
    annealers.reserve(threads_);
    for (int thread = 0; thread < threads_; ++thread)
      annealers.emplace_back(model_, tables_, record_, first, next_random());
    const Cooling cooling{pace_.now(), pace_.now() + seconds};
    const int stages = has_few_scenarios() || seconds < 1 ? 1 : 10;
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

  void polish_and_prove(double seconds) {
    constexpr std::size_t kMostMerged = 12;
    record_.enter("polishing and proving");
    while (std::ssize(polishers_) < threads_) polishers_.emplace_back(model_, bound_, record_, next_random());
    for (Polisher& polisher : polishers_) polisher.adopt(*record_.plan(), record_.cost());
    const auto recent = std::span(plans_).last(std::min(plans_.size(), kMostMerged));
    const double begin = pace_.now();
    pace_.in_parallel(threads_, [&](int thread, Pace& pace) {
      Polisher& polisher = polishers_[thread];
      // A lone thread would otherwise polish for long before it tried a proof that takes no time.
      if (threads_ == 1) polisher.prove(begin + seconds / 16, pace);
      if (threads_ == 1 && record_.is_solved()) return;
      if (thread == threads_ - 1) polisher.merge(recent, begin + seconds / 4, pace);
      if (thread > 0 || threads_ == 1) polisher.wander(begin + (thread > 0 ? seconds : seconds / 2), pace);
      if (thread == 0) polisher.prove(begin + seconds, pace);
    });
  }

  const Model& model_;
  const Tables& tables_;
  Record& record_;
  Pace& pace_;
  int threads_;
  Random random_;
  std::uint64_t streams_ = 0;
  double moves_per_second_ = 1;
  Bound bound_;
  std::optional<Relaxation> relaxation_;
  bool relaxation_pays_ = true;
  double gap_at_sets_ = kInfinity;
  /// The best plan of each cooling, oldest first.
  std::vector<Choice> plans_;
  std::vector<Polisher> polishers_;
};

}  // namespace

void search(const Model& model, const Tables& tables, const Choice& first, Record& record, Pace& pace) {
  if (!pace.over()) Search(model, tables, record, pace).run(first);
}

}  // namespace allotter::schedule
