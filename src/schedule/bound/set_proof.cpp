#include "schedule/bound/set_proof.hpp"

#include <cmath>

#include "core/base/constants.hpp"
#include "mip/lp.hpp"
#include "schedule/bound/running_sets.hpp"
#include "schedule/mip/exact.hpp"

namespace allotter::schedule {
namespace {

/// A set takes about 30 bytes.
constexpr double kMostSets = 8e6;
/// The least work that a set takes, from listing to pricing.
constexpr double kWorkOfSet = 0.5;
/// Past this many loads and profiles of all candidates, even finding that the sets are too many takes a
/// while.
constexpr std::size_t kMostLoads = 300'000;
constexpr std::size_t kSetsEachRound = 30;
constexpr std::size_t kMostSetsForMip = 200'000;

/// The positions of the `count` least values under `limit`.
std::vector<Index> least_under(std::span<const double> values, double limit, std::size_t count) {
  std::vector<Index> found;
  for (Index at = 0; at < std::ssize(values); ++at) {
    if (values[at] < limit) found.push_back(at);
  }
  count = std::min(count, found.size());
  std::ranges::partial_sort(found, found.begin() + static_cast<std::ptrdiff_t>(count), {},
                            [&](Index at) { return std::pair(values[at], at); });
  found.resize(count);
  return found;
}

class SetProof {
 public:
  SetProof(const Model& model, const Candidates& candidates, std::vector<RunningSets> periods, Record& record,
           double until, Pace& pace)
      : model_(model),
        formulation_(model, candidates, [&](Index placement) { return model.cost(placement); }),
        periods_(std::move(periods)),
        users_(formulation_.users_of_profiles()),
        record_(record),
        until_(until),
        pace_(pace) {
    for (const RunningSets& period : periods_)
      first_link_.push_back(first_link_.back() + static_cast<Index>(period.members().size()) + 1);
  }

  void run(const Choice& choice, double objective, std::size_t first_sets) {
    generate_columns(choice, objective);
    if (surpluses_.empty()) return;
    for (std::size_t count = first_sets; count <= kMostSetsForMip; count *= 4) {
      if (is_over() || !solve_mip(count, choice, objective)) return;
    }
  }

 private:
  [[nodiscard]] bool is_over() const {
    return pace_.over(until_) || (!pace_.repeats() && record_.is_solved());
  }
  /// The row that says that a period takes one set.
  [[nodiscard]] Index choosing_link(Index period) const { return first_link_[period + 1] - 1; }
  [[nodiscard]] double cost_of(Index period, Index set) const {
    return model_.excess_weight() * periods_[period].excess(set);
  }

  [[nodiscard]] std::vector<mip::Term> links_of(Index period, Index set) const {
    std::vector<mip::Term> terms{{choosing_link(period), 1}};
    for (const auto& sets = periods_[period].sets(); set != 0; set = sets[set].parent)
      terms.push_back({first_link_[period] + sets[set].member, 1});
    return terms;
  }

  /// The links' terms in the placements' columns, which come first in the LP and in the MIP.
  [[nodiscard]] std::vector<std::vector<mip::Term>> placement_links() const {
    std::vector<std::vector<mip::Term>> rows;
    for (const RunningSets& period : periods_) {
      for (const Index profile : period.members()) {
        std::vector<mip::Term>& row = rows.emplace_back();
        for (const Index column : users_[model_.profiles()[profile].period].at(profile))
          row.push_back({column, -1});
      }
      rows.emplace_back();
    }
    return rows;
  }

  [[nodiscard]] std::vector<double> right_sides() const {
    std::vector<double> sides(first_link_.back());
    for (Index period = 0; period < model_.periods(); ++period) sides[choosing_link(period)] = 1;
    return sides;
  }

  /// The set that runs in a period under these values of the placements' columns.
  [[nodiscard]] Index set_in(Index period, const std::vector<double>& values) const {
    std::vector<Index> running;
    const std::vector<Index>& members = periods_[period].members();
    for (Index member = 0; member < std::ssize(members); ++member) {
      if (std::ranges::any_of(users_[period].at(members[member]),
                              [&](Index column) { return values[column] > 0.5; }))
        running.push_back(member);
    }
    return std::max(periods_[period].find(running), 0);
  }

  void load(mip::Lp& lp, double unit) const {
    const mip::Model& rules = formulation_.mip();
    std::vector<std::vector<mip::Term>> columns(rules.columns());
    const auto links = placement_links();
    for (Index link = 0; link < std::ssize(links); ++link) {
      for (const auto& [column, value] : links[link]) columns[column].push_back({link, value});
    }
    for (Index column = 0; column < rules.columns(); ++column)
      lp.add_column(rules.costs[column] / unit, columns[column]);
    for (Index row = 0; row < rules.rows(); ++row)
      lp.add_row(rules.row_low[row], rules.terms_of(row), rules.row_high[row]);
  }

  /// The bound that any prices on the rows give, and each set's surplus over its period's cheapest.
  double bound_at(std::vector<double> prices, std::vector<std::vector<double>>& surpluses) const {
    const mip::Model& rules = formulation_.mip();
    double bound = rules.constant;
    double size = std::abs(bound);
    std::vector<double> costs = rules.costs;
    const auto pay = [&](double price, std::span<const mip::Term> terms) {
      for (const auto& [column, value] : terms) {
        costs[column] -= price * value;
        size += std::abs(price * value);
      }
    };
    for (Index row = 0; row < rules.rows(); ++row) {
      const double price = prices[first_link_.back() + row];
      const double limit = price > 0 ? rules.row_low[row] : rules.row_high[row];
      if (!std::isfinite(limit)) continue;
      bound += price * limit;
      size += std::abs(price * limit);
      pay(price, rules.terms_of(row));
    }
    const auto links = placement_links();
    for (std::size_t link = 0; link < links.size(); ++link) pay(prices[link], links[link]);
    for (const double cost : costs) bound += std::min(cost, 0.0);
    surpluses.resize(periods_.size());
    for (Index period = 0; period < model_.periods(); ++period) {
      const std::vector<RunningSets::Set>& sets = periods_[period].sets();
      std::vector<double>& own = surpluses[period];
      own.assign(sets.size(), 0);
      for (std::size_t set = 1; set < sets.size(); ++set)
        own[set] = own[sets[set].parent] - prices[first_link_[period] + sets[set].member];
      for (Index set = 0; set < std::ssize(sets); ++set) own[set] += cost_of(period, set);
      const double least = std::ranges::min(own);
      for (double& surplus : own) surplus -= least;
      bound += least;
      size += std::abs(least);
      pace_.charge(0.008 * static_cast<double>(sets.size()));
    }
    return bound - kRoundingShare * size;
  }

  void generate_columns(const Choice& choice, double objective) {
    const double unit = objective != 0 ? std::abs(objective) / model_.jobs() : 1;
    mip::Lp lp(right_sides());
    load(lp, unit);
    std::vector<std::vector<Index>> known(periods_.size());
    const auto add = [&](Index period, Index set) {
      known[period].push_back(set);
      lp.add_column(cost_of(period, set) / unit, links_of(period, set));
    };
    const std::vector<double> start = formulation_.values_of(choice);
    for (Index period = 0; period < model_.periods(); ++period) add(period, set_in(period, start));
    std::vector<std::vector<double>> surpluses;
    for (bool has_grown = true; has_grown && !is_over() && lp.solve(until_, pace_);) {
      std::vector<double> prices = lp.duals();
      for (double& price : prices) price *= unit;
      const double bound = bound_at(std::move(prices), surpluses);
      has_grown = false;
      for (Index period = 0; period < model_.periods(); ++period) {
        double least_known = kInfinity;
        for (const Index set : known[period]) least_known = std::min(least_known, surpluses[period][set]);
        for (const Index set : least_under(surpluses[period], least_known - 1e-7 * unit, kSetsEachRound)) {
          add(period, set);
          has_grown = true;
        }
      }
      if (!(bound > bound_ && bound < kInfinity)) continue;
      bound_ = bound;
      surpluses_.swap(surpluses);
      record_.raise_bound(std::min(bound, objective));
    }
  }

  /// Solves the model over about `count` sets. Returns whether HiGHS finished, and more sets could help.
  bool solve_mip(std::size_t count, const Choice& choice, double objective) {
    std::vector<double> open;
    for (const double surplus : std::views::join(surpluses_)) {
      if (bound_ + surplus <= objective) open.push_back(surplus);
    }
    double reach = objective - bound_;
    if (open.size() > count) {
      std::ranges::nth_element(open, open.begin() + static_cast<std::ptrdiff_t>(count));
      reach = open[count];
    }
    mip::Model whole = formulation_.mip();
    std::vector<double> start = formulation_.values_of(choice);
    auto links = placement_links();
    for (Index period = 0; period < model_.periods(); ++period) {
      const Index own = set_in(period, start);
      for (Index set = 0; set < std::ssize(surpluses_[period]); ++set) {
        if (!(surpluses_[period][set] < reach) && set != own) continue;
        const Index column = whole.add_binary(cost_of(period, set));
        start.push_back(set == own ? 1 : 0);
        for (const auto& [link, value] : links_of(period, set)) links[link].push_back({column, value});
      }
    }
    const std::vector<double> sides = right_sides();
    for (std::size_t link = 0; link < links.size(); ++link)
      whole.add_row(sides[link], links[link], sides[link]);
    // A plan with a set that was left out is no better than this.
    const double limit = std::min(bound_ + reach, objective);
    const mip::Request request{
        .until = until_,
        .start = std::move(start),
        .trust_start = true,
        .on_solution =
            [&](const std::vector<double>& values) { record_.consider(formulation_.choice_of(values)); },
        .on_bound = [&](double bound) { record_.raise_bound(std::min(bound, limit)); },
        .is_moot = [&] { return record_.is_solved(); }};
    const mip::Outcome outcome = mip::solve(std::move(whole), request, pace_);
    return outcome.ending == mip::Ending::solved && open.size() > count && outcome.bound > limit;
  }

  const Model& model_;
  Formulation formulation_;
  std::vector<RunningSets> periods_;
  std::vector<Formulation::Users> users_;
  Record& record_;
  double until_;
  Pace& pace_;
  /// A period has a row for each member, which links the placements to the sets, and then its choosing link.
  std::vector<Index> first_link_{0};
  double bound_ = -kInfinity;
  /// No plan with a set is better than the bound plus its surplus.
  std::vector<std::vector<double>> surpluses_;
};

}  // namespace

void prove_by_sets(const Model& model, const Candidates& candidates, const Choice& choice, double objective,
                   Record& record, double until, Pace& pace, std::size_t first_sets) {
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
  double work = 0;
  for (const RunningSets& period : *periods) work += period.scoring_work();
  const int threads = work > 1e4 ? pace.run().threads() : 1;
  if (work > budget * threads) return;
  pace.in_parallel(threads, [&](int thread, Pace& own) {
    for (Index period = thread; period < model.periods(); period += threads)
      (*periods)[period].score(model, own);
  });
  if (!pace.over(until))
    SetProof(model, candidates, std::move(*periods), record, until, pace).run(choice, objective, first_sets);
}

}  // namespace allotter::schedule
