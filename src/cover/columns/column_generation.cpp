#include "cover/columns/column_generation.hpp"

#include <tuple>

#include "cover/columns/lagrangian.hpp"
#include "cover/columns/master.hpp"
#include "cover/columns/smoothed_dual.hpp"
#include "cover/exact/subset_dp.hpp"
#include "cover/heuristics/local_search.hpp"
#include "cover/paper/greedy.hpp"

namespace allotter::cover {
namespace {

/// Optimal prices seldom leave a relative gap over kUsualGap, so any more is blamed on the plan. Past
/// kStrayGap the subgradient steps are blamed. Past kWideGap, a large MIP is slow to find a good plan by
/// itself.
constexpr double kUsualGap = 0.004, kStrayGap = 0.03, kWideGap = 5e-4;
/// The smoothed dual's temperatures, as shares of a task's mean shortfall. At kWarm the LP is quick.
constexpr double kHot = 0.2, kWarm = 2e-3, kCold = 5e-4;
/// The teams listed for its pool, and the sweeps between two listings. More of each are more exact, and
/// slower.
constexpr int kPoolTeams = 10, kSweeps = 20;
/// Its pool can represent only small teams. It replaces subgradient steps where the rows make the LP slow,
/// and with fewer rows may follow them, for at most kSmoothingPatience times their time.
constexpr Index kMostMeanTeam = 6, kManyRows = 2000, kFewRows = 300;
constexpr double kSmoothingPatience = 8;
/// Effort grows fast by round, so that the rounds that fail cost little. Each unit of it allows this many
/// steps to list a task's teams, and this many moves of annealing for each copy.
constexpr double kEffortGrowth = 4, kListingSteps = 2000, kMovesACopy = 2000;
/// The most that each phase may take of the time that is left, so that none starves the next. With scenarios,
/// column generation gains less, and gets only kLongShare.
constexpr double kRepairShare = 0.04, kShortShare = 0.1, kAscentShare = 0.25, kLongShare = 0.3,
                 kMainShare = 0.7;

class Decomposition {
 public:
  Decomposition(const Model& model, Incumbent& incumbent, int threads, Random random, Pace& pace,
                bool searches_locally)
      : searches_locally_(searches_locally),
        model_(model),
        incumbent_(incumbent),
        pace_(pace),
        relaxation_(model, threads, pace.run()),
        local_(model, relaxation_.lists(), incumbent, random) {}

  void run() {
    if (is_done()) return;
    incumbent_.enter("local search");
    repair(*incumbent_.plan(), 1);
    if (model_.scenarios() > 1) improve_incumbent(kMovesACopy / 4, kShortShare);
    if (is_done()) return;
    incumbent_.enter("pricing");
    if (is_large()) {
      solve_smoothed(pace_.after_share(kMainShare));
    } else {
      const double begin = pace_.now();
      prices_ = first_prices(model_, *incumbent_.plan());
      relaxation_.build_surrogates(*incumbent_.plan(), prices_.weights, pace_);
      bound_ = relaxation_.subgradient_ascent(prices_, incumbent_, pace_.after_share(kAscentShare), pace_);
      if (!is_done()) plan_from_prices();
      const double patience = kSmoothingPatience * (pace_.now() - begin);
      // A wide gap may come from the plan, and annealing is the quicker thing to try.
      if (!is_done() && has_poor_prices()) improve_incumbent(kMovesACopy, kShortShare);
      if (!is_done() && has_poor_prices()) try_smoothing(patience);
    }

    constexpr double kPatience = 15;   // seconds; one round can take several
    constexpr double kStalled = 0.99;  // of the gap, still left after a round
    constexpr double kFirstReach = 6;  // a task's shares of the gap; a wide box lets the prices swing
    double improved_at = pace_.now();
    for (double effort = 1; !is_done(); effort *= kEffortGrowth) {
      const double gap_before = gap();
      steps_ = kListingSteps * effort;
      if (!has_best_prices_)
        generate_columns(kFirstReach * gap() / model_.tasks(),
                         pace_.after_share(model_.scenarios() > 1 ? kLongShare : kMainShare));
      const bool is_solved = !is_done() && close_gap(effort);
      // Annealing seldom beats a MIP that was solved at optimal prices and made progress.
      if (!is_done() && !(is_solved && has_best_prices_ && gap() < kStalled * gap_before))
        improve_incumbent(kMovesACopy * effort, kLongShare);
      if (gap() < kStalled * gap_before) improved_at = pace_.now();
      if (pace_.has_stalled(improved_at, 0, kPatience)) return;
    }
  }

 private:
  [[nodiscard]] bool is_done() const { return pace_.over() || incumbent_.is_solved(); }
  [[nodiscard]] double gap() const { return incumbent_.cost() - bound_; }
  [[nodiscard]] Index rows() const { return model_.agents() + model_.tasks(); }

  [[nodiscard]] bool suits_smoothing() const {
    return model_.scenarios() == 1 && model_.copies() <= std::int64_t{kMostMeanTeam} * model_.tasks();
  }

  [[nodiscard]] bool is_large() const { return suits_smoothing() && rows() > kManyRows; }

  /// Where agents outnumber tasks, subgradient steps can end far from the optimal prices.
  [[nodiscard]] bool has_poor_prices() const {
    return suits_smoothing() && model_.agents() > model_.tasks() && rows() > kFewRows &&
           gap() > kStrayGap * incumbent_.cost();
  }

  /// Smoothing does badly where all tasks prefer the same agents, so the better prices are kept.
  void try_smoothing(double time) {
    const auto [prices, bound] = std::pair(prices_, bound_);
    solve_smoothed(std::min(pace_.now() + time, pace_.after_share(0.5)));
    if (bound_ >= bound) return;
    std::tie(bound_, prices_) = std::tie(bound, prices);
    has_best_prices_ = false;
  }

  void solve_smoothed(double until) {
    const double begin = pace_.now();
    const double typical = incumbent_.cost() / model_.tasks();
    relaxation_.build_surrogates(*incumbent_.plan(), model_.likelihoods(), pace_);
    SmoothedDual dual(model_, prices_ = uniform_prices(model_, relaxation_, 100 * typical, pace_));
    bound_ = -kInfinity;
    double temperature = kHot * typical;
    const auto cool_to = [&](double coldest) {
      while (!is_done() && !pace_.over(until) && temperature > coldest * typical) {
        if (!update_pool(dual, temperature, kPoolTeams)) return;
        const double error = dual.sweep_prices(temperature, kSweeps, pace_);
        // Cooling slows while the excess demand is large, so that the prices can catch up.
        constexpr double kSmallExcess = 0.003, kLargeExcess = 0.03, kFast = 0.8, kSteady = 0.85, kSlow = 0.95;
        temperature *= error < kSmallExcess ? kFast : error < kLargeExcess ? kSteady : kSlow;
      }
    };
    const auto needs_plan = [&] {
      return !is_done() && (!has_best_prices_ || gap() > kWideGap * incumbent_.cost());
    };
    cool_to(kWarm);
    if (!is_done()) repair(dual.rounded(), 1);
    // Column generation gets as long as the smoothing took.
    if (!is_done()) generate_columns(temperature, std::min(until, 2 * pace_.now() - begin));
    for (const double coldest : {kWarm, kCold}) {
      if (!needs_plan() || (has_best_prices_ && coldest == kWarm)) continue;
      cool_to(coldest);
      for (const double warmth : {1, 3}) {
        if (needs_plan()) round_to_plan(dual, warmth * temperature);
      }
    }
  }

  bool update_pool(SmoothedDual& dual, double temperature, Index teams) {
    // A team's share falls as exp(-value / temperature), so only those within a few temperatures are listed.
    // They stay in the pool until they are twice as far.
    constexpr double kListed = 6;
    if (try_prices(dual.prices(), {kListed * temperature, teams, kListingSteps / 2}) == -kInfinity)
      return false;
    dual.update_pool(relaxation_.priced(), 2 * kListed * temperature);
    return true;
  }

  /// Rounds a copy of the smoothed dual to a plan. More rounds take longer, but commit less rashly.
  void round_to_plan(SmoothedDual dual, double temperature) {
    constexpr int kRounds = 200;
    constexpr double kLastPull = 0.4, kWiderPool = 1.5;
    if (!update_pool(dual, kWiderPool * temperature, 2 * kPoolTeams)) return;
    for (int round = 0; round < kRounds && !pace_.over(); ++round) {
      dual.sweep_prices(temperature, kSweeps / 2, pace_);
      dual.reinforce(kLastPull * temperature * round / kRounds);
    }
    if (!pace_.over()) repair(dual.rounded(), 2);
  }

  void improve_incumbent(double moves_a_copy, double share) {
    const double until = pace_.after_share(share);
    if (searches_locally_)
      local_.exchange(local_.anneal(*incumbent_.plan(), moves_a_copy * model_.copies(), until, pace_), 3,
                      until, pace_);
  }

  void repair(Teams teams, int patience) {
    if (searches_locally_)
      local_.exchange(greedy_completion(model_, std::move(teams)), patience, pace_.after_share(kRepairShare),
                      pace_);
  }

  double price(const Prices& prices, const ListLimits& limits) {
    relaxation_.build_surrogates(*incumbent_.plan(), prices.weights, pace_);
    const double bound = relaxation_.price(prices, limits, pace_);
    incumbent_.raise_bound(bound);
    return bound;
  }

  /// The same, and keeps the prices if they are the best.
  double try_prices(const Prices& prices, const ListLimits& limits) {
    const double bound = price(prices, limits);
    if (bound > bound_) std::tie(bound_, prices_) = std::tie(bound, prices);
    return bound;
  }

  /// A Lagrangian heuristic: each task takes the members of its best team that are still free.
  void plan_from_prices() {
    if (price(prices_, {}) == -kInfinity) return;
    Teams teams(model_.tasks());
    std::vector<Index> busy(model_.agents());
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Index agent : relaxation_.priced()[task].teams[0].team) {
        if (busy[agent]++ < model_.count(agent)) teams[task].push_back(agent);
      }
    }
    repair(std::move(teams), 1);
  }

  /// `reach` is about how far a price may be from its optimum. Listing several teams within a part of it
  /// saves rounds but enlarges the LP, so only the first round lists many.
  void generate_columns(double reach, double until) {
    constexpr double kFirstSlack = 0.7, kLaterSlack = 0.2, kLittleLeft = 0.05;
    constexpr Index kFirstTeams = 8, kLaterTeams = 4;
    incumbent_.enter("generating columns");
    const double first_bound = price(prices_, {kFirstSlack * reach, kFirstTeams, steps_});
    if (first_bound == -kInfinity) return;
    bound_ = first_bound;
    Master master(model_, prices_, relaxation_.priced(), *incumbent_.plan(), reach);
    std::optional<Master::Relaxed> last;
    while (!is_done()) {
      auto relaxed = master.relax(prices_, reach, until, pace_);
      if (!relaxed) break;
      last = std::move(relaxed);
      const double bound = try_prices(last->prices, {kLaterSlack * reach, kLaterTeams, steps_});
      if (bound == -kInfinity) return;
      const std::size_t added = master.add(relaxation_.priced());
      const bool has_converged = added == 0 || last->value - bound_ < 0.1 * kProofGap * incumbent_.cost();
      has_best_prices_ = has_converged && !last->is_boxed_in && model_.scenarios() == 1;
      if (has_converged && !last->is_boxed_in) break;
      // The box step method: the box doubles once the prices inside it have little more to give.
      if (last->is_boxed_in && (has_converged || last->value - bound < kLittleLeft * gap())) reach *= 2;
      if (!(reach < 1e6 * incumbent_.cost())) break;
    }
    if (last && !is_done()) repair(std::move(last->rounded), 1);
  }

  /// Solves MIPs over ever more of the teams that could be in a better plan. Returns whether HiGHS finished
  /// the last. The time and the columns grow with `effort`, and shrink where scenarios enlarge the MIP.
  bool close_gap(double effort) {
    constexpr double kColumns = 2e4, kMostColumns = 1e6, kTeams = 100, kSeconds = 10, kScenarioSeconds = 0.5;
    // The first slack, in a task's shares of the gap, is small: a small MIP often finds a better plan.
    constexpr double kFirstSlack = 40, kSlackGrowth = 8;
    const double most_columns = std::min(kColumns * effort, kMostColumns);
    incumbent_.enter("closing the gap");
    const double until =
        pace_.now() + std::min(pace_.left(), (model_.scenarios() > 1 ? kScenarioSeconds : kSeconds) * effort);
    auto most_teams = static_cast<Index>(std::clamp(
        most_columns / model_.tasks() / (model_.level() < 1 ? model_.scenarios() : 1), 2.0, kTeams * effort));
    // Presolve costs a quick proof more than it saves, but long ones stall without it.
    const bool presolve = model_.scenarios() > 1 || is_large() || effort > 1;
    if (slack_ == 0)
      slack_ = kFirstSlack * (has_best_prices_ ? std::min(gap(), kUsualGap * incumbent_.cost()) : gap()) /
               model_.tasks();
    while (!is_done() && !pace_.over(until)) {
      // Only a slack of the whole gap can end the proof, so one that is near it goes all the way.
      if (4 * slack_ > gap()) slack_ = gap();
      const double bound = price(prices_, {slack_, most_teams, steps_});
      if (bound == -kInfinity) return false;
      double listed = kInfinity;
      for (const TeamList& listing : relaxation_.priced())
        listed = std::min(listed, listing.listed_to - listing.least);
      const Teams start = *incumbent_.plan();
      const Master master(model_, prices_, relaxation_.priced(), start, slack_);
      // The cap is raised if there is room, and only a few tasks' long lists keep this MIP from a proof.
      if (has_best_prices_ && slack_ >= gap() && listed < 0.99 * slack_ &&
          4 * static_cast<double>(master.listed_columns()) < most_columns && 8 * most_teams < most_columns) {
        most_teams *= 4;
        continue;
      }
      mip::Request request{.until = until, .trust_start = true, .presolve = presolve};
      // The MIP's bound holds for plans of listed teams. Any other plan costs at least `bound + listed`.
      request.on_bound = [&](double within) { incumbent_.raise_bound(std::min(within, bound + listed)); };
      request.is_moot = [&] { return incumbent_.is_solved(); };
      const bool is_solved = master.solve(start, request, incumbent_, pace_).ending == mip::Ending::solved;
      if (!is_solved || listed < slack_ / 2 || slack_ >= gap()) return is_solved;
      slack_ *= kSlackGrowth;
    }
    return false;
  }

  bool searches_locally_;
  const Model& model_;
  Incumbent& incumbent_;
  Pace& pace_;
  Relaxation relaxation_;
  LocalSearch local_;
  /// The best prices so far, and their bound.
  Prices prices_;
  double bound_ = 0;
  bool has_best_prices_ = false;
  double steps_ = kListingSteps;
  double slack_ = 0;
};

}  // namespace

void decompose(const Model& model, const Teams& first, Incumbent& incumbent, int threads, Random random,
               Pace& pace, bool searches_locally) {
  const double shortfall = consider(incumbent, model, greedy_completion(model, first));
  incumbent.raise_bound(model.copies() == 0 ? shortfall : 0);
  if (!incumbent.is_solved() && !pace.over())
    Decomposition(model, incumbent, threads, random, pace, searches_locally).run();
}

void search(const Model& model, const Teams& first, Incumbent& incumbent, int threads, Random random,
            Pace& pace) {
  if (!suits_subsets(model)) return decompose(model, first, incumbent, threads, random, pace);
  incumbent.raise_bound(consider(incumbent, model, greedy_completion(model, solve_by_subsets(model))));
}

}  // namespace allotter::cover
