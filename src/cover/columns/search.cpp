// Local search gives a plan at once. Subgradient steps or a soft market warm the prices, and column
// generation within a box makes them best. A plan that beats the one in hand can then only hold teams whose
// reduced cost is under the gap, so a MIP over those teams ends the proof.

#include "cover/columns/search.hpp"

#include "cover/columns/master.hpp"
#include "cover/columns/relaxation.hpp"
#include "cover/columns/soft_market.hpp"
#include "cover/exact/subsets.hpp"
#include "cover/heuristics/local_search.hpp"
#include "cover/heuristics/staffing.hpp"

namespace allotter::cover {
namespace {

/// The best prices leave a gap of less than this share, as a rule. The rest of a wider gap is the plan's
/// fault.
constexpr double kUsualGap = 0.004;
/// Subgradient steps that have settled leave less than this.
constexpr double kStrayGap = 0.03;
/// Past this gap, a large MIP is slow to find a good plan by itself.
constexpr double kWideGap = 5e-4;
/// Temperatures of the market, as shares of a task's usual shortfall. From the warm one, the simplex method
/// needs few steps.
constexpr double kHot = 0.2;
constexpr double kWarm = 2e-3;
constexpr double kCold = 5e-4;
/// A market that clears takes a few times as long as the subgradient steps before it.
constexpr double kMarketPatience = 8;
/// The steps that a pricing may take to list teams, for each unit of effort.
constexpr double kListingSteps = 2000;

class Decomposition {
 public:
  Decomposition(const Model& model, Record& record, int threads, Random random, Pace& pace,
                bool searches_locally)
      : searches_locally_(searches_locally),
        model_(model),
        record_(record),
        pace_(pace),
        relaxation_(model, threads, pace.run()),
        local_(model, relaxation_.lists(), record, random) {}

  void run() {
    if (is_done()) return;
    record_.enter("local search");
    repair(*record_.plan(), 1);
    if (model_.scenarios() > 1) polish(500.0 * model_.copies(), pace_.after_share(0.1), pace_);
    if (is_done()) return;
    record_.enter("pricing");
    if (is_large()) {
      cool_market(pace_.after_share(0.7));
    } else {
      const double begin = pace_.now();
      prices_ = first_prices(model_, *record_.plan());
      relaxation_.focus(*record_.plan(), prices_.weights, pace_);
      bound_ = relaxation_.ascend(prices_, record_, pace_.after_share(0.25), pace_);
      if (!is_done()) hire_at_prices();
      const double patience = kMarketPatience * (pace_.now() - begin);
      // The wide gap may be the plan's fault, and annealing is the quicker cure.
      if (!is_done() && has_poor_prices()) polish(2000.0 * model_.copies(), pace_.after_share(0.1), pace_);
      if (!is_done() && has_poor_prices()) try_market(patience);
    }

    constexpr double kPatience = 15;   // seconds; one round can take several
    constexpr double kStalled = 0.99;  // of the gap, still left after a round
    double improved_at = pace_.now();
    // Each round tries harder, and each phase has a share of the time so that none starves the next.
    for (double effort = 1; !is_done(); effort *= 4) {
      const double gap_before = gap();
      steps_ = kListingSteps * effort;
      if (!has_best_prices_)
        generate_columns(6 * gap() / model_.tasks(), pace_.after_share(model_.scenarios() > 1 ? 0.3 : 0.7));
      const bool is_solved = !is_done() && close_gap(effort);
      // Annealing seldom beats the best plan among the cheapest teams.
      if (!is_done() && !(is_solved && has_best_prices_ && gap() < kStalled * gap_before))
        polish(2000 * effort * model_.copies(), pace_.after_share(0.3), pace_);
      if (gap() < kStalled * gap_before) improved_at = pace_.now();
      if (pace_.has_stalled(improved_at, 0, kPatience)) return;
    }
  }

 private:
  [[nodiscard]] bool is_done() const { return pace_.over() || record_.is_solved(); }
  [[nodiscard]] double gap() const { return record_.cost() - bound_; }
  [[nodiscard]] Index rows() const { return model_.agents() + model_.tasks(); }

  /// A market's pool stands well only for small teams.
  [[nodiscard]] bool suits_market() const {
    return model_.scenarios() == 1 && model_.copies() <= 6 * model_.tasks();
  }

  /// The simplex method slows with about the cube of the rows.
  [[nodiscard]] bool is_large() const { return suits_market() && rows() > 2000; }

  /// Where agents outnumber tasks, subgradient steps can end far from the best prices. The simplex method
  /// mends that quickly only with few rows.
  [[nodiscard]] bool has_poor_prices() const {
    return suits_market() && model_.agents() > model_.tasks() && rows() > 300 &&
           gap() > kStrayGap * record_.cost();
  }

  /// A market does badly where all tasks prefer the same agents, so the better prices are kept.
  void try_market(double time) {
    const Prices prices = prices_;
    const double bound = bound_;
    cool_market(std::min(pace_.now() + time, pace_.after_share(0.5)));
    if (bound_ >= bound) return;
    prices_ = prices;
    bound_ = bound;
    has_best_prices_ = false;
  }

  void cool_market(double until) {
    const double begin = pace_.now();
    const double typical = record_.cost() / model_.tasks();
    relaxation_.focus(*record_.plan(), model_.likelihoods(), pace_);
    SoftMarket market(model_, prices_ = level_prices(model_, relaxation_, 100 * typical, pace_));
    bound_ = -kInfinity;
    double temperature = kHot * typical;
    const auto cool_to = [&](double coldest) {
      while (!is_done() && !pace_.over(until) && temperature > coldest * typical) {
        if (!restock(market, temperature, 10)) return;
        const double error = market.settle(temperature, 20, pace_);
        // Cooling slows while the prices are far from clearing the market, so that they can catch up.
        temperature *= error < 0.003 ? 0.8 : error < 0.03 ? 0.85 : 0.95;
      }
    };
    const auto needs_plan = [&] {
      return !is_done() && (!has_best_prices_ || gap() > kWideGap * record_.cost());
    };
    cool_to(kWarm);
    if (!is_done()) repair(market.rounded(), 1);
    // The simplex method gets as long as the market took.
    if (!is_done()) generate_columns(temperature, std::min(until, 2 * pace_.now() - begin));
    for (const double coldest : {kWarm, kCold}) {
      if (!needs_plan() || (has_best_prices_ && coldest == kWarm)) continue;
      cool_to(coldest);
      for (const double warmth : {1, 3}) {
        if (needs_plan()) freeze(market, warmth * temperature);
      }
    }
  }

  bool restock(SoftMarket& market, double temperature, Index teams) {
    // A team's share falls as exp(-value / temperature), so teams many temperatures dearer do not matter.
    const double bound = price(market.prices(), {6 * temperature, teams, 1000});
    if (bound == -kInfinity) return false;
    if (bound > bound_) {
      bound_ = bound;
      prices_ = market.prices();
    }
    market.restock(relaxation_.quotes(), 12 * temperature);
    return true;
  }

  /// Drives a copy of the market to a plan.
  void freeze(SoftMarket market, double temperature) {
    constexpr int kRounds = 200;
    if (!restock(market, 1.5 * temperature, 20)) return;
    for (int round = 0; round < kRounds && !pace_.over(); ++round) {
      market.settle(temperature, 10, pace_);
      market.reinforce(0.4 * temperature * round / kRounds);
    }
    if (!pace_.over()) repair(market.rounded(), 2);
  }

  void polish(double moves, double until, Pace& pace) {
    if (searches_locally_)
      local_.exchange(local_.anneal(*record_.plan(), moves, until, pace), 3, until, pace);
  }

  void repair(Teams teams, int patience) {
    if (searches_locally_)
      local_.exchange(filled(model_, std::move(teams)), patience, pace_.after_share(0.04), pace_);
  }

  double price(const Prices& prices, const Breadth& breadth) {
    relaxation_.focus(*record_.plan(), prices.weights, pace_);
    const double bound = relaxation_.price(prices, breadth, pace_);
    record_.raise_bound(bound);
    return bound;
  }

  /// Each task takes those of its best team that are still free.
  void hire_at_prices() {
    if (price(prices_, {}) == -kInfinity) return;
    Teams teams(model_.tasks());
    std::vector<Index> busy(model_.agents());
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Index agent : relaxation_.quotes()[task].offers[0].team) {
        if (busy[agent]++ < model_.count(agent)) teams[task].push_back(agent);
      }
    }
    repair(std::move(teams), 1);
  }

  std::size_t add_quotes(Master& master) const {
    const std::size_t before = master.columns();
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Quote::Offer& offer : relaxation_.quotes()[task].offers) master.add(task, offer.team);
    }
    return master.columns() - before;
  }

  void add_teams(Master& master, const Teams& teams) const {
    for (Index task = 0; task < model_.tasks(); ++task) master.add(task, teams[task]);
  }

  /// `reach` is about how far a price may be from its best.
  void generate_columns(double reach, double until) {
    record_.enter("generating columns");
    const double first_bound = price(prices_, {0.7 * reach, 8, steps_});
    if (first_bound == -kInfinity) return;
    bound_ = first_bound;
    Master master(model_, prices_, relaxation_.quotes(), reach);
    add_quotes(master);
    add_teams(master, *record_.plan());
    std::optional<Master::Relaxed> last;
    while (!is_done()) {
      auto relaxed = master.relax(prices_, reach, until, pace_);
      if (!relaxed) break;
      last = std::move(relaxed);
      const double bound = price(last->prices, {0.2 * reach, 4, steps_});
      if (bound == -kInfinity) return;
      if (bound > bound_) {
        bound_ = bound;
        prices_ = last->prices;
      }
      const std::size_t added = add_quotes(master);
      const bool is_level = added == 0 || last->value - bound_ < 0.1 * kProofGap * record_.cost();
      has_best_prices_ = is_level && !last->is_boxed_in && model_.scenarios() == 1;
      if (is_level && !last->is_boxed_in) break;
      // The box step method: the box doubles once the prices inside it have little more to give.
      if (last->is_boxed_in && (is_level || last->value - bound < 0.05 * gap())) reach *= 2;
      if (!(reach < 1e6 * record_.cost())) break;
    }
    if (!last || is_done()) return;
    repair(std::move(last->rounded), 1);
  }

  /// Solves MIPs over ever more of the teams that could be in a better plan. Returns whether HiGHS finished
  /// the last. The time and the columns grow with `effort`, and shrink where scenarios enlarge the MIP.
  bool close_gap(double effort) {
    const double most_columns = std::min(2e4 * effort, 1e6);
    record_.enter("closing the gap");
    const double until = pace_.now() + std::min(pace_.left(), (model_.scenarios() > 1 ? 0.5 : 10) * effort);
    auto most_teams = static_cast<Index>(std::clamp(
        most_columns / model_.tasks() / (model_.level() < 1 ? model_.scenarios() : 1), 2.0, 100 * effort));
    // Presolve costs a quick proof more than it saves, but long ones stall without it.
    const bool presolve = model_.scenarios() > 1 || is_large() || effort > 1;
    if (slack_ == 0)
      slack_ = 40 * (has_best_prices_ ? std::min(gap(), kUsualGap * record_.cost()) : gap()) / model_.tasks();
    while (!is_done() && !pace_.over(until)) {
      // Only a slack of the whole gap can end the proof, so one that is near it goes all the way.
      if (4 * slack_ > gap()) slack_ = gap();
      const double bound = price(prices_, {slack_, most_teams, steps_});
      if (bound == -kInfinity) return false;
      double listed = kInfinity;
      for (const Quote& quote : relaxation_.quotes())
        listed = std::min(listed, quote.listed_to - quote.floor);
      Master master(model_, prices_, relaxation_.quotes(), slack_);
      add_quotes(master);
      // This MIP could end the proof, but for a few tasks with many teams.
      if (has_best_prices_ && slack_ >= gap() && listed < 0.99 * slack_ &&
          4 * static_cast<double>(master.columns()) < most_columns && 8 * most_teams < most_columns) {
        most_teams *= 4;
        continue;
      }
      const Teams start = *record_.plan();
      add_teams(master, start);
      const auto on_bound = [&](double within) { record_.raise_bound(std::min(within, bound + listed)); };
      const mip::Request request{
          .until = until, .trust_start = true, .presolve = presolve, .on_bound = on_bound, .is_moot = [&] {
            return record_.is_solved();
          }};
      const bool is_solved = master.solve(start, request, record_, pace_).ending == mip::Ending::solved;
      if (!is_solved || listed < slack_ / 2 || slack_ >= gap()) return is_solved;
      slack_ *= 8;
    }
    return false;
  }

  bool searches_locally_;
  const Model& model_;
  Record& record_;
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

void decompose(const Model& model, const Teams& first, Record& record, int threads, Random random,
               Pace& pace) {
  const double shortfall = consider(record, model, filled(model, first));
  record.raise_bound(model.copies() == 0 ? shortfall : 0);
  if (!record.is_solved() && !pace.over()) Decomposition(model, record, threads, random, pace, true).run();
}

void prove_from(const Model& model, const Teams& teams, Record& record, Pace& pace) {
  const double shortfall = consider(record, model, teams);
  record.raise_bound(model.copies() == 0 ? shortfall : 0);
  if (!record.is_solved()) Decomposition(model, record, 1, Random(0), pace, false).run();
}

void search(const Model& model, const Teams& first, Record& record, int threads, Random random, Pace& pace) {
  if (!suits_subsets(model)) {
    decompose(model, first, record, threads, random, pace);
    return;
  }
  record.raise_bound(consider(record, model, filled(model, solve_by_subsets(model))));
}

}  // namespace allotter::cover
