#include "schedule/bound/dantzig_wolfe.hpp"

#include <cmath>

#include "core/base/lists.hpp"
#include "mip/lp.hpp"
#include "mip/solve.hpp"
#include "schedule/bound/quantile_cuts.hpp"
#include "schedule/bound/running_sets.hpp"

namespace allotter::schedule {
namespace {

/// A set takes about 30 bytes.
constexpr double kMostSets = 8e6;
/// The least work that a set takes, from listing to pricing.
constexpr double kWorkOfSet = 0.5;
/// With more loads and profiles among the candidates, even finding that the sets are too many is slow.
constexpr std::size_t kMostLoads = 300'000;
constexpr std::ptrdiff_t kSetsEachRound = 30;     // For each period. More mean fewer rounds, but larger LPs.
constexpr std::size_t kMostSetsForMip = 200'000;  // HiGHS is unlikely to finish a MIP with more.
constexpr std::size_t kMipGrowth = 4;    // Each MIP starts afresh, so earlier ones should be far smaller.
constexpr double kLeastGain = 1e-7;      // In the LP's units. Less is taken for HiGHS's rounding.
constexpr double kWorkForThreads = 1e4;  // Less is done before threads would have started.

class DantzigWolfe {
 public:
  DantzigWolfe(const Model& model, const Candidates& candidates, std::vector<RunningSets> periods,
               Incumbent& incumbent, double until, Pace& pace)
      : model_(model),
        formulation_(model, candidates),
        periods_(std::move(periods)),
        incumbent_(incumbent),
        until_(until),
        pace_(pace) {
    for (Index period = 0; period < model.periods(); ++period) {
      for (const Index profile : periods_[period].members()) {
        links_.emplace_back();
        for (const Index column : users_[period].at(profile)) links_.back().push_back({column, -1});
      }
      links_.emplace_back();
      sides_.resize(links_.size());
      sides_.back() = 1;
      first_link_.push_back(static_cast<Index>(links_.size()));
    }
  }

  void run(const Choice& choice, double objective, std::size_t first_sets) {
    generate_columns(choice, objective);
    if (reduced_costs_.empty()) return;
    for (std::size_t count = first_sets; count <= kMostSetsForMip; count *= kMipGrowth) {
      if (is_over() || !solve_mip(count, choice, objective)) return;
    }
  }

 private:
  [[nodiscard]] bool is_over() const {
    return pace_.over(until_) || (!pace_.repeats() && incumbent_.is_solved());
  }
  [[nodiscard]] double cost_of(Index period, Index set) const {
    return model_.excess_weight() * periods_[period].excess(set);
  }

  [[nodiscard]] std::vector<mip::Term> links_of(Index period, Index set) const {
    std::vector<mip::Term> terms{{first_link_[period + 1] - 1, 1}};
    for (const auto& sets = periods_[period].sets(); set != 0; set = sets[set].parent)
      terms.push_back({first_link_[period] + sets[set].member, 1});
    return terms;
  }

  /// The set that runs in a period under these values of the placements' columns.
  [[nodiscard]] Index set_in(Index period, const std::vector<double>& values) const {
    const std::vector<Index>& members = periods_[period].members();
    const auto is_taken = [&](Index column) { return values[column] > 0.5; };
    const std::vector<Index> running = indices_where(members.size(), [&](Index member) {
      return std::ranges::any_of(users_[period].at(members[member]), is_taken);
    });
    return std::max(periods_[period].find(running), 0);
  }

  void load(mip::Lp& lp, double unit) const {
    const mip::Model& rules = formulation_.mip();
    std::vector<std::vector<mip::Term>> columns(rules.columns());
    for (Index link = 0; link < std::ssize(links_); ++link) {
      for (const auto& [column, value] : links_[link]) columns[column].push_back({link, value});
    }
    for (Index column = 0; column < rules.columns(); ++column)
      lp.add_column(rules.costs[column] / unit, columns[column]);
    for (Index row = 0; row < rules.rows(); ++row)
      lp.add_row(rules.row_low[row], rules.terms_of(row), rules.row_high[row]);
  }

  /// The Lagrangian bound for any multipliers of the rows. It also gives each set's reduced cost.
  double bound_at(std::vector<double> multipliers, std::vector<std::vector<double>>& reduced_costs) const {
    const mip::Model& rules = formulation_.mip();
    double bound = rules.constant;
    double size = std::abs(bound);
    std::vector<double> costs = rules.costs;
    const auto pay = [&](double multiplier, std::span<const mip::Term> terms) {
      for (const auto& [column, value] : terms) {
        costs[column] -= multiplier * value;
        size += std::abs(multiplier * value);
      }
    };
    for (Index row = 0; row < rules.rows(); ++row) {
      const double multiplier = multipliers[first_link_.back() + row];
      const double limit = multiplier > 0 ? rules.row_low[row] : rules.row_high[row];
      if (!std::isfinite(limit)) continue;
      bound += multiplier * limit;
      size += std::abs(multiplier * limit);
      pay(multiplier, rules.terms_of(row));
    }
    for (std::size_t link = 0; link < links_.size(); ++link) pay(multipliers[link], links_[link]);
    for (const double cost : costs) bound += std::min(cost, 0.0);
    reduced_costs.resize(periods_.size());
    for (Index period = 0; period < model_.periods(); ++period) {
      const std::vector<RunningSets::Set>& sets = periods_[period].sets();
      std::vector<double>& own = reduced_costs[period];
      own.assign(sets.size(), 0);
      for (std::size_t set = 1; set < sets.size(); ++set)
        own[set] = own[sets[set].parent] - multipliers[first_link_[period] + sets[set].member];
      for (Index set = 0; set < std::ssize(sets); ++set) own[set] += cost_of(period, set);
      const double least = std::ranges::min(own);
      for (double& reduced_cost : own) reduced_cost -= least;
      bound += least;
      size += std::abs(least);
      pace_.charge(0.008 * static_cast<double>(sets.size()));
    }
    return bound - kRoundingShare * size;
  }

  void generate_columns(const Choice& choice, double objective) {
    const double unit = objective != 0 ? std::abs(objective) / model_.jobs() : 1;
    mip::Lp lp(sides_);
    load(lp, unit);
    std::vector<std::vector<Index>> known(periods_.size());
    const auto add = [&](Index period, Index set) {
      known[period].push_back(set);
      lp.add_column(cost_of(period, set) / unit, links_of(period, set));
    };
    const std::vector<double> start = formulation_.values_of(choice);
    for (Index period = 0; period < model_.periods(); ++period) add(period, set_in(period, start));
    std::vector<std::vector<double>> reduced_costs;
    for (bool has_grown = true; has_grown && !is_over() && lp.solve(until_, pace_);) {
      std::vector<double> multipliers = lp.duals();
      for (double& multiplier : multipliers) multiplier *= unit;
      const double bound = bound_at(std::move(multipliers), reduced_costs);
      has_grown = false;
      for (Index period = 0; period < model_.periods(); ++period) {
        double least_known = kInfinity;
        for (const Index set : known[period]) least_known = std::min(least_known, reduced_costs[period][set]);
        std::vector<Index> cheaper = indices_where(reduced_costs[period].size(), [&](Index set) {
          return reduced_costs[period][set] < least_known - kLeastGain * unit;
        });
        keep_least(cheaper, reduced_costs[period], kSetsEachRound);
        for (const Index set : cheaper) add(period, set);
        has_grown = has_grown || !cheaper.empty();
      }
      if (!(bound > bound_ && bound < kInfinity)) continue;
      bound_ = bound;
      reduced_costs_.swap(reduced_costs);
      incumbent_.raise_bound(bound);
    }
  }

  /// Solves the model over about `count` sets. Returns whether HiGHS finished, and more sets could help.
  bool solve_mip(std::size_t count, const Choice& choice, double objective) {
    std::vector<double> open;
    for (const double reduced_cost : std::views::join(reduced_costs_)) {
      if (bound_ + reduced_cost <= objective) open.push_back(reduced_cost);
    }
    const double reach = open.size() > count ? nth_value(open, count) : objective - bound_;
    mip::Model whole = formulation_.mip();
    std::vector<double> start = formulation_.values_of(choice);
    auto links = links_;
    for (Index period = 0; period < model_.periods(); ++period) {
      const Index own = set_in(period, start);
      for (Index set = 0; set < std::ssize(reduced_costs_[period]); ++set) {
        if (!(reduced_costs_[period][set] < reach) && set != own) continue;
        const Index column = whole.add_binary(cost_of(period, set));
        start.push_back(set == own ? 1 : 0);
        for (const auto& [link, value] : links_of(period, set)) links[link].push_back({column, value});
      }
    }
    for (std::size_t link = 0; link < links.size(); ++link)
      whole.add_row(sides_[link], links[link], sides_[link]);
    // A plan with a set that was left out is no better than this.
    const double limit = std::min(bound_ + reach, objective);
    const auto on_bound = [&](double bound) {
      pace_.run().check_bound(incumbent_.lowered(bound), objective);
      incumbent_.raise_bound(std::min(bound, limit));
    };
    const mip::Request request{
        .until = until_,
        .start = std::move(start),
        .trust_start = true,
        .on_solution =
            [&](const std::vector<double>& values) { incumbent_.consider(formulation_.choice_of(values)); },
        .on_bound = on_bound,
        .is_moot = [&] { return incumbent_.is_solved(); }};
    const mip::Outcome outcome = mip::solve(std::move(whole), request, pace_);
    return outcome.ending == mip::Ending::solved && open.size() > count && outcome.bound > limit;
  }

  const Model& model_;
  Formulation formulation_;
  std::vector<RunningSets> periods_;
  std::vector<Formulation::Users> users_ = formulation_.users_of_profiles();
  Incumbent& incumbent_;
  double until_;
  Pace& pace_;
  /// The linking rows, with their terms in the placements' columns, and their right-hand sides. A period has
  /// one for each member, which ties the placements to the sets, and a last one by which it takes one set.
  std::vector<std::vector<mip::Term>> links_;
  std::vector<double> sides_;
  std::vector<Index> first_link_{0};
  double bound_ = -kInfinity;
  /// No plan with a set is better than the bound plus its reduced cost.
  std::vector<std::vector<double>> reduced_costs_;
};

}  // namespace

void prove_by_sets(const Model& model, const Candidates& candidates, const Choice& choice, double objective,
                   Incumbent& incumbent, double until, Pace& pace, std::size_t first_sets) {
  if (pace.over(until)) return;
  std::size_t loads = 0;
  for (const Index placement : std::views::join(candidates)) {
    model.for_each_load(placement, [&](Index, double) { ++loads; });
    model.for_each_profile(placement, [&](Index) { ++loads; });
    if (loads > kMostLoads) return;
  }
  const double budget = (until - pace.now()) / 2 * Pace::kWorkPerSecond;
  const auto most = static_cast<std::size_t>(std::clamp(budget / kWorkOfSet, 0.0, kMostSets));
  Pace listing = pace.until(until);
  auto periods = RunningSets::list(model, candidates, most, listing);
  pace.catch_up(listing);
  if (!periods) return;
  const double work = sum_of(*periods, &RunningSets::scoring_work);
  if (work > budget * (work > kWorkForThreads ? pace.run().threads() : 1)) return;
  for_each_period(model, work > kWorkForThreads, pace,
                  [&](Index period, Pace& own) { (*periods)[period].score(model, own); });
  if (!pace.over(until))
    DantzigWolfe(model, candidates, std::move(*periods), incumbent, until, pace)
        .run(choice, objective, first_sets);
}

}  // namespace allotter::schedule
