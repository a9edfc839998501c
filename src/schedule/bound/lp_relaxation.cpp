#include "schedule/bound/lp_relaxation.hpp"

#include <cmath>

#include "core/base/lists.hpp"

namespace allotter::schedule {
namespace {

/// How many placements of each job join at first, and in each later round. More make each LP slower.
constexpr std::ptrdiff_t kFirstPlacements = 6;
constexpr std::ptrdiff_t kPlacementsEachRound = 3;
/// A cut that is slack for more rounds than this leaves, to keep the LP small.
constexpr int kMostIdleRounds = 3;
/// What is smaller than this, in the LP's units, is taken for HiGHS's rounding.
constexpr double kNoise = 1e-6;
/// The rounds end when this many have closed less than a small share of the gap.
constexpr std::size_t kStallRounds = 4;
constexpr double kStallShare = 0.002;
/// An early plan may be poor, so the gap counts as no more than this share of it.
constexpr double kUsualGap = 0.05;
/// Separation also starts from this many of the latest binding cuts, at the cost of an ascent each.
constexpr std::size_t kMostKnownCuts = 3;

}  // namespace

LpRelaxation::LpRelaxation(const Model& model, const Choice& guide, double objective, const Bound& bound)
    : model_(model),
      cost_unit_(std::max(std::abs(objective), std::abs(bound.value)) / model.jobs()),
      lp_(std::vector<double>(model.jobs(), 1)),
      profiles_(model.excess_weight() > 0 ? profiles_by_period(model) : decltype(profiles_)(model.periods())),
      cuts_(model.periods()),
      places_(model.profiles().size(), kNone),
      has_column_(model.placements()),
      rule_rows_(model.rows().size(), kNone),
      rule_units_(model.rows().size()),
      is_finished_(bound.reduced_cost.empty() || !(cost_unit_ > 0 && cost_unit_ < kInfinity)) {
  if (is_finished_) return;
  for (const std::vector<Index>& profiles : profiles_) {
    for (Index place = 0; place < std::ssize(profiles); ++place) places_[profiles[place]] = place;
    lp_.add_column(1, {});
  }
  for (Index placement = 0; placement < model.placements(); ++placement) {
    model.for_each_load(placement, [&](Index row, double amount) {
      rule_units_[row] = std::max(rule_units_[row], std::abs(amount));
    });
  }
  for (Index job = 0; job < model.jobs(); ++job) {
    std::vector<Index> first(model.placements_of(job).begin(), model.placements_of(job).end());
    keep_least(first, bound.reduced_cost, kFirstPlacements);
    first.push_back(guide[job]);
    for (const Index placement : first) add_placement(placement);
  }
}

void LpRelaxation::add_placement(Index placement) {
  if (has_column_[placement]) return;
  has_column_[placement] = true;
  placements_.push_back(placement);
  std::vector<mip::Term> terms{{model_.placement(placement).job, 1}};
  model_.for_each_load(placement, [&](Index rule, double amount) {
    if (rule_rows_[rule] != kNone) terms.push_back({rule_rows_[rule], amount / rule_units_[rule]});
  });
  model_.for_each_profile(placement, [&](Index profile) {
    for (const Cut& cut : cuts_[model_.profiles()[profile].period])
      terms.push_back({cut.row, cut.terms[places_[profile]] / excess_unit_});
  });
  lp_.add_column(model_.cost(placement) / cost_unit_, terms);
}

void LpRelaxation::add_rules(std::span<const Index> rules) {
  std::vector<std::vector<mip::Term>> terms(rules.size());
  std::vector<Index> places(rule_rows_.size(), kNone);
  for (Index place = 0; place < std::ssize(rules); ++place) places[rules[place]] = place;
  for (Index place = 0; place < std::ssize(placements_) && !rules.empty(); ++place) {
    model_.for_each_load(placements_[place], [&](Index rule, double amount) {
      if (places[rule] != kNone)
        terms[places[rule]].push_back({model_.periods() + place, amount / rule_units_[rule]});
    });
  }
  for (const Index rule : rules) {
    const Row& row = model_.rows()[rule];
    rule_rows_[rule] =
        lp_.add_row(row.low / rule_units_[rule], terms[places[rule]], row.high / rule_units_[rule]);
  }
}

void LpRelaxation::add_cuts(std::vector<Cut> cuts) {
  std::vector<std::vector<mip::Term>> terms(cuts_.size());
  for (Index place = 0; place < std::ssize(placements_); ++place) {
    model_.for_each_profile(placements_[place], [&](Index profile) {
      const Index period = model_.profiles()[profile].period;
      if (cuts[period].terms.empty()) return;
      terms[period].push_back(
          {model_.periods() + place, cuts[period].terms[places_[profile]] / excess_unit_});
    });
  }
  for (Index period = 0; period < model_.periods(); ++period) {
    if (cuts[period].terms.empty()) continue;
    terms[period].push_back({period, -1});
    cuts[period].row = lp_.add_row(-mip::kFree, terms[period], 0);
    cuts_[period].push_back(std::move(cuts[period]));
  }
}

Multipliers LpRelaxation::multipliers() const {
  Multipliers multipliers{std::vector<double>(rule_rows_.size()), std::vector<double>(places_.size())};
  for (std::size_t rule = 0; rule < rule_rows_.size(); ++rule) {
    if (rule_rows_[rule] != kNone)
      multipliers.of_row[rule] = -lp_.duals()[rule_rows_[rule]] * cost_unit_ / rule_units_[rule];
  }
  const auto weight_of = [&](const Cut& cut) { return std::max(-lp_.duals()[cut.row], 0.0); };
  for (Index period = 0; period < model_.periods(); ++period) {
    // A mix of cuts is a cut only if its weights add up to at most 1.
    const double sum = sum_of(cuts_[period], weight_of);
    for (const Cut& cut : cuts_[period]) {
      const double weight = model_.excess_weight() * weight_of(cut) / std::max(sum, 1.0);
      for (std::size_t place = 0; place < cut.terms.size() && weight > 0; ++place)
        multipliers.of_profile[profiles_[period][place]] += weight * cut.terms[place];
    }
  }
  return multipliers;
}

std::vector<Index> LpRelaxation::cheaper_placements(const Bound& priced) const {
  std::vector<Index> cheaper;
  for (Index job = 0; job < model_.jobs(); ++job) {
    double least_known = kInfinity;
    for (const Index placement : model_.placements_of(job)) {
      if (has_column_[placement]) least_known = std::min(least_known, priced.reduced_cost[placement]);
    }
    std::vector<Index> own;
    for (const Index placement : model_.placements_of(job)) {
      if (priced.reduced_cost[placement] < least_known - kNoise * cost_unit_) own.push_back(placement);
    }
    keep_least(own, priced.reduced_cost, kPlacementsEachRound);
    cheaper.insert(cheaper.end(), own.begin(), own.end());
  }
  return cheaper;
}

std::vector<Index> LpRelaxation::broken_rules() const {
  std::vector<double> use(rule_rows_.size());
  for (std::size_t place = 0; place < placements_.size(); ++place) {
    const double share = share_of(place);
    if (share > 0)
      model_.for_each_load(placements_[place],
                           [&](Index rule, double amount) { use[rule] += share * amount; });
  }
  return indices_where(use.size(), [&](Index rule) {
    const double violation =
        std::max(use[rule] - model_.rows()[rule].high, model_.rows()[rule].low - use[rule]);
    return rule_rows_[rule] == kNone && rule_units_[rule] > 0 && violation > kNoise * rule_units_[rule];
  });
}

std::vector<LpRelaxation::Cut> LpRelaxation::violated_cuts(Pace& pace) {
  std::vector<double> shares(places_.size());
  for (std::size_t place = 0; place < placements_.size(); ++place) {
    const double share = share_of(place);
    if (share > kNoise)
      model_.for_each_profile(placements_[place], [&](Index profile) { shares[profile] += share; });
  }
  std::vector<Cut> cuts(cuts_.size());
  for_each_period(model_, shares.size() > kProfilesForThreads, pace, [&](Index period, Pace& own) {
    const std::vector<Share> running = running_in(model_, profiles_[period], shares);
    if (running.empty()) return;
    std::vector<const QuantileCut*> known;
    for (const Cut& cut : cuts_[period]) {
      if (cut.idle_rounds == 0) known.push_back(&cut);
    }
    const QuantileCut cut =
        separate(model_, period, running, own, std::span(known).last(std::min(known.size(), kMostKnownCuts)));
    if (cut.value / excess_unit_ > lp_.values()[period] + kNoise)
      cuts[period] = {cut, cut.coefficients(model_, profiles_[period], own)};
  });
  return cuts;
}

void LpRelaxation::drop_idle_cuts() {
  std::vector<Index> dropped;
  for (Cut& cut : std::views::join(cuts_)) {
    cut.idle_rounds = lp_.is_slack(cut.row) ? cut.idle_rounds + 1 : 0;
    if (cut.idle_rounds > kMostIdleRounds) dropped.push_back(cut.row);
  }
  for (auto& cuts : cuts_)
    std::erase_if(cuts, [](const Cut& cut) { return cut.idle_rounds > kMostIdleRounds; });
  const std::vector<Index> rows = lp_.remove_rows(dropped);
  for (Index& row : rule_rows_) row = row == kNone ? kNone : rows[row];
  for (Cut& cut : std::views::join(cuts_)) cut.row = rows[cut.row];
}

void LpRelaxation::tighten(Bound& bound, double objective, double until, Pace& pace) {
  while (!is_finished_ && !pace.over(until)) {
    if (!lp_.solve(until, pace)) {
      is_finished_ = !pace.over(until);
      return;
    }
    estimate_ = lp_.objective() * cost_unit_;
    const Bound priced = bound_at(model_, multipliers(), pace);
    if (priced.value > bound.value) bound = priced;
    const std::vector<Index> cheaper =
        priced.reduced_cost.empty() ? std::vector<Index>() : cheaper_placements(priced);
    const std::vector<Index> broken = broken_rules();
    std::vector<Cut> cuts = violated_cuts(pace);
    const bool has_cuts = std::ranges::any_of(cuts, [](const Cut& cut) { return !cut.terms.empty(); });
    history_.push_back(bound.value);
    const double small = kStallShare * std::min(objective - bound.value, kUsualGap * std::abs(objective));
    const bool has_stalled = history_.size() > kStallRounds && estimate_ - bound.value < small &&
                             bound.value - history_[history_.size() - 1 - kStallRounds] < small &&
                             broken.empty();
    is_finished_ = has_stalled || (cheaper.empty() && broken.empty() && !has_cuts);
    if (is_finished_ || pace.over()) return;
    drop_idle_cuts();
    add_rules(broken);
    add_cuts(std::move(cuts));
    for (const Index placement : cheaper) add_placement(placement);
  }
}

}  // namespace allotter::schedule
