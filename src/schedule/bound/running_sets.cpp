#include "schedule/bound/running_sets.hpp"

#include <bit>
#include <cmath>
#include <map>
#include <utility>

#include "core/base/constants.hpp"

namespace allotter::schedule {

class RunningSets::Lister {
 public:
  Lister(const Model& model, const Candidates& candidates, Pace& pace)
      : model_(model), pace_(pace), room_(model.rows().size()) {
    for (std::size_t row = 0; row < room_.size(); ++row) {
      // The margin keeps a set that the checker, which adds in another order, would accept.
      room_[row] = model.rows()[row].high + 1e-9 * std::abs(model.rows()[row].high);
    }
    for (const std::vector<Index>& placements : candidates) {
      for (const Index placement : placements) add_candidate(placement, placements.size() == 1);
    }
  }

  /// Returns false if there are more than `most` sets, or time runs out.
  bool list(RunningSets& period, std::size_t most) {
    std::vector<Member> members;
    for (const auto& [profile, loads] : loads_) {
      if (model_.profiles()[profile].period != period.period_) continue;
      period.members_.push_back(profile);
      members.push_back({model_.profiles()[profile].job, {loads.begin(), loads.end()}});
    }
    period.sets_.push_back({kNone, kNone});
    return extend(period.sets_, members, 0, most);
  }

 private:
  /// By row of its period: the least that any candidate with some profile adds to it.
  using LeastLoads = std::map<Index, double>;

  struct Member {
    Index job;
    std::vector<std::pair<Index, double>> loads;
  };

  void add_candidate(Index placement, bool is_fixed) {
    std::map<Index, LeastLoads> by_period;
    model_.for_each_use(placement, [&](Index row, double amount) {
      // A negative load could make room for any set.
      room_[row] -= amount < 0 ? -kInfinity : is_fixed ? amount : 0;
      by_period[model_.rows()[row].period][row] = amount;
      pace_.charge(0.2);
    });
    model_.for_each_profile(placement, [&](Index profile) {
      if (is_fixed) return;
      const LeastLoads& loads = by_period[model_.profiles()[profile].period];
      const auto [known, is_new] = loads_.try_emplace(profile, loads);
      if (is_new) return;
      std::erase_if(known->second, [&](const auto& load) { return !loads.contains(load.first); });
      for (auto& [row, amount] : known->second) amount = std::min(amount, loads.at(row));
    });
  }

  /// Adds the supersets of the latest set, which has this size.
  bool extend(std::vector<Set>& sets, std::span<const Member> members, std::size_t size, std::size_t most) {
    // Every subset of a set is listed too, so a set of this size implies more than `most`.
    if (size >= static_cast<std::size_t>(std::bit_width(most))) return false;
    const auto parent = static_cast<Index>(sets.size()) - 1;
    const Index last = sets.back().member;
    for (Index next = last + 1; next < std::ssize(members); ++next) {
      const auto& [job, loads] = members[next];
      pace_.charge(0.01);
      if (++tries_ % kTriesBetweenPolls == 0 && pace_.over()) return false;
      if ((last != kNone && job == members[last].job) ||
          std::ranges::any_of(loads, [&](const auto& load) { return load.second > room_[load.first]; })) {
        continue;
      }
      if (sets.size() >= most) return false;
      sets.push_back({parent, next});
      const std::size_t depth = saved_.size();
      for (const auto& [row, amount] : loads)
        saved_.push_back(std::exchange(room_[row], room_[row] - amount));
      if (!extend(sets, members, size + 1, most)) return false;
      for (std::size_t at = 0; at < loads.size(); ++at) room_[loads[at].first] = saved_[depth + at];
      saved_.resize(depth);
    }
    return true;
  }

  static constexpr std::size_t kTriesBetweenPolls = 1 << 16;

  const Model& model_;
  Pace& pace_;
  std::size_t tries_ = 0;
  /// By row.
  std::vector<double> room_;
  std::vector<double> saved_;
  /// By profile.
  std::map<Index, LeastLoads> loads_;
};

std::optional<std::vector<RunningSets>> RunningSets::list(const Model& model, const Candidates& candidates,
                                                          std::size_t most, Pace& pace) {
  static_assert(kNone == -1, "the member after none is the first");
  Choice constants;
  for (const std::vector<Index>& placements : candidates) {
    if (placements.size() == 1) constants.push_back(placements[0]);
  }
  std::vector<std::vector<double>> fixed = model.deviations(constants);
  Lister lister(model, candidates, pace);
  std::vector<RunningSets> periods(model.periods());
  for (Index index = 0; index < model.periods(); ++index) {
    RunningSets& period = periods[index];
    period.period_ = index;
    period.fixed_ = std::move(fixed[index]);
    // A period with several times its share is a sign that the rest will not fit either.
    constexpr std::size_t kMostShares = 6;
    const bool fits = lister.list(period, std::min(most, kMostShares * most / (periods.size() - index)));
    if (!fits || period.sets_.size() > most || pace.over()) return std::nullopt;
    most -= period.sets_.size();
  }
  return periods;
}

double RunningSets::scoring_work() const {
  return static_cast<double>(sets_.size()) * (0.1 + 0.003 * static_cast<double>(fixed_.size()));
}

void RunningSets::score(const Model& model, Pace& pace) {
  struct Level {
    Index set;
    std::vector<double> totals;
    /// The `rank` scenarios with the greatest totals.
    std::vector<Index> top;
  };
  const Index rank = model.rank(period_);
  std::vector<Level> path{{0, fixed_, greatest(fixed_, rank)}};
  excesses_.assign(1, std::max(fixed_[path[0].top.back()], 0.0));
  std::vector<Index> contenders(fixed_.size());
  for (Index set = 1, depth = 0; set < std::ssize(sets_); ++set) {
    if (set % 256 == 0 && pace.over()) return;
    while (path[depth].set != sets_[set].parent) --depth;
    if (++depth == std::ssize(path)) path.push_back(path.back());
    const Level& parent = path[depth - 1];
    auto& [own, totals, top] = path[depth];
    own = set;
    const Profile& profile = model.profiles()[members_[sets_[set].member]];
    std::ranges::transform(
        parent.totals, profile.values, totals.begin(),
        [mean = profile.mean](double total, double value) { return total + (value - mean); });
    // The quantile is at least the least of any `rank` totals, and the parent's greatest are a good guess.
    const auto total_of = [&totals = totals](Index scenario) { return totals[scenario]; };
    const double floor = std::ranges::min(parent.top | std::views::transform(total_of));
    auto end = contenders.begin();
    for (Index scenario = 0; scenario < std::ssize(totals); ++scenario) {
      *end = scenario;
      end += static_cast<std::ptrdiff_t>(!(totals[scenario] < floor));
    }
    std::ranges::nth_element(contenders.begin(), contenders.begin() + rank - 1, end, std::greater(),
                             total_of);
    top.assign(contenders.begin(), contenders.begin() + rank);
    excesses_.push_back(std::max(totals[top.back()], 0.0));
  }
  pace.charge(scoring_work());
}

Index RunningSets::find(const std::vector<Index>& members) const {
  Index set = 0;
  for (const Index member : members) {
    const auto child = std::find_if(sets_.begin() + set, sets_.end(), [&](const Set& other) {
      return other.parent == set && other.member == member;
    });
    if (child == sets_.end()) return kNone;
    set = static_cast<Index>(child - sets_.begin());
  }
  return set;
}

}  // namespace allotter::schedule
