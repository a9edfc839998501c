#include <utility>

#include "core/base/ragged.hpp"
#include "core/run/parallel.hpp"
#include "cover/columns/envelope.hpp"
#include "cover/columns/lagrangian.hpp"
#include "cover/model/kernels.hpp"

namespace allotter::cover {
namespace {

/// The pricing problem of column generation, for one task at a time on one thread. With several scenarios,
/// `list` and `stake` are those of a surrogate with one scenario that never overstates a leftover. It guides
/// and prunes the search, and teams are then scored on all scenarios.
class Pricer {
 public:
  Pricer(const Model& model, const Prices& prices, const Pace& pace)
      : model_(model), prices_(prices), pace_(pace) {
    for (Index agent = 0; agent < model.agents(); ++agent) {
      if (model.count(agent) > 0) least_price_ = std::min(least_price_, prices.agents[agent]);
    }
  }

  /// The result may not be used if the pace is over by the end of the call.
  void list_best(Index task, Shortlist& list, double stake, const ListLimits& limits, TeamList& listing) {
    task_ = task;
    limits_ = limits;
    listed_ = &listing;
    find_best(list, stake);
    listing.least = listing.listed_to = envelope_.least();
    listing.teams.resize(1);
    auto& [value, team] = listing.teams[0];
    envelope_.best_team(team);
    value = listing.least;
    if (model_.scenarios() > 1) {
      left_.resize(model_.scenarios());
      model_.leftover(task, team, left_.data());
      value = kernels_.dot(left_.data(), prices_.weights.data(), model_.scenarios());
      for (const Index agent : team) value += prices_.agents[agent];
    }
    if (limits.steps > 0 && !is_late_) list_teams(list, stake);
  }

  double take_work() { return std::exchange(work_, 0); }

 private:
  /// With many copies, one task can take seconds.
  bool is_late() {
    constexpr std::size_t kStepsBetweenPolls = 256;
    if (++unpolled_ % kStepsBetweenPolls == 0) is_late_ = pace_.over();
    return is_late_;
  }

  /// Calls visit(link, price) for each agent whose price is under limit(miss), which must fall as the miss
  /// rises. A visit may change the limit.
  template <class Limit, class Visit>
  void scan(Shortlist& list, Limit limit, Visit visit) {
    for (Index at = 0; !is_late_;) {
      if (at == list.size()) {
        if (list.is_complete || limit(list.misses.back()) <= least_price_) return;
        lengthen(list, model_, task_);
        work_ += 0.05 * model_.agents();
        continue;
      }
      const double most = limit(list.misses[at]);
      work_ += 0.05;
      if (most <= least_price_) return;
      const Index end = std::min(list.size(), 2 * at + 16);
      const Index found = kernels_.first_cheaper(list.agents.data(), at, end, prices_.agents.data(), most);
      const bool is_wanted =
          found < end && (found == at || prices_.agents[list.agents[found]] < limit(list.misses[found]));
      if (is_wanted) visit(list[found], prices_.agents[list.agents[found]]);
      at = std::min(found + 1, end);
    }
  }

  void find_best(Shortlist& list, double stake) {
    envelope_.reset(stake);
    // With scenarios, the true best team may be far dearer than the surrogate's, so no slack can prune.
    const double slack = limits_.steps == 0 ? 0 : model_.scenarios() == 1 ? limits_.slack : kInfinity;
    const auto limit = [&](double miss) {
      // Any members that come later in the list miss at least as often, and cost at least the least price.
      constexpr int kLaterMembers = 3;  // looking further ahead prunes more, at a higher cost
      double rest = kLaterMembers * least_price_;
      double left = stake * miss;
      for (int later = 0; later < kLaterMembers; ++later, left *= miss) {
        rest = std::min(rest, later * least_price_ + Envelope::value(envelope_.lines(), left));
      }
      return std::min(envelope_.worth(miss), envelope_.least() + slack - rest);
    };
    scan(list, limit, [&](const Link& link, double price) {
      Index copies = 0;
      do {
        envelope_.add(link.agent, link.miss, price);
        work_ += 0.02 * static_cast<double>(envelope_.lines().size());
      } while (!is_late() && ++copies < model_.count(link.agent) && price < envelope_.worth(link.miss));
    });
  }

  /// Lists the cheapest teams by branch and bound, with the envelopes of the remaining candidates as bounds.
  void list_teams(Shortlist& list, double stake) {
    std::vector<TeamList::Entry>& teams = listed_->teams;
    const TeamList::Entry first = std::move(teams[0]);
    teams.clear();
    best_ = first.value;
    cutoff_ = best_ + limits_.slack;
    steps_left_ = limits_.steps;
    candidates_.clear();
    const auto room = [&](double miss) { return cutoff_ - Envelope::value(envelope_.lines(), stake * miss); };
    scan(list, room, [&](const Link& link, double price) {
      double miss = link.miss;
      for (Index copies = 1; copies <= model_.count(link.agent) && copies * price < room(miss);
           ++copies, miss *= link.miss) {
        candidates_.push_back(link);
      }
    });

    // This limits memory and the stack: the search keeps an envelope for each candidate, and recurses on
    // each.
    constexpr std::size_t kMostCandidates = 3000;
    if (candidates_.size() > kMostCandidates) {
      teams.push_back(first);
      return;
    }
    envelope_.reset(stake);
    suffixes_ = {};
    for (std::size_t count = 0; count <= candidates_.size(); ++count) {
      if (count > 0) {
        const Link& link = candidates_[candidates_.size() - count];
        envelope_.add(link.agent, link.miss, prices_.agents[link.agent]);
      }
      for (const Envelope::Line& line : envelope_.lines()) suffixes_.add(line);
      suffixes_.end_list();
    }
    left_.resize(table_size(candidates_.size() + 1, model_.scenarios()));
    extend(0, stake, 0,
           kernels_.multiply(model_.stakes(task_), prices_.weights.data(), left_.data(), model_.scenarios()));
    work_ += 0.03 * static_cast<double>(suffixes_.items()) +
             (0.05 + 0.0003 * model_.scenarios()) * (limits_.steps - steps_left_);

    if (std::ranges::find(teams, first.team, &TeamList::Entry::team) == teams.end()) teams.push_back(first);
    std::ranges::sort(teams);
    if (steps_left_ <= 0) return;
    listed_->least = std::min(best_, cutoff_);
    listed_->listed_to = cutoff_;
  }

  [[nodiscard]] std::span<const Envelope::Line> lines_from(std::size_t candidate) const {
    return suffixes_[candidates_.size() - candidate];
  }

  void extend(std::size_t first, double stake, double price, double left) {
    if (price + left < cutoff_) keep(price + left);
    const std::size_t scenarios = model_.scenarios();
    double* here = &left_[team_.size() * scenarios];
    // Under a CVaR, a scenario without weight at these prices may be in the tail of some other plan.
    const bool is_sure = left == 0 && (model_.level() == 1 || leaves_nothing());
    for (std::size_t at = first; at < candidates_.size() && !is_sure; ++at) {
      const Link& link = candidates_[at];
      if (at > first && candidates_[at - 1].agent == link.agent) continue;
      if (--steps_left_ <= 0 || is_late() || price + Envelope::value(lines_from(at), stake) >= cutoff_)
        return;
      const double dearer = price + prices_.agents[link.agent];
      if (dearer + Envelope::value(lines_from(at + 1), stake * link.miss) >= cutoff_) continue;
      const double less =
          scenarios == 1 ? left * link.miss
                         : kernels_.multiply(here, model_.misses(link), here + scenarios, model_.scenarios());
      team_.push_back(link.agent);
      extend(at + 1, stake * link.miss, dearer, less);
      team_.pop_back();
    }
  }

  [[nodiscard]] bool leaves_nothing() const {
    std::vector<double> left(model_.scenarios());
    model_.leftover(task_, team_, left.data());
    return std::ranges::max(left) == 0;
  }

  void keep(double value) {
    std::vector<TeamList::Entry>& teams = listed_->teams;
    teams.push_back({value, team_});
    std::ranges::sort(teams.back().team);
    std::ranges::push_heap(teams);
    best_ = std::min(best_, value);
    cutoff_ = std::min(cutoff_, best_ + limits_.slack);
    while (std::ssize(teams) > limits_.teams || teams[0].value > cutoff_) {
      cutoff_ = std::min(cutoff_, teams[0].value);
      std::ranges::pop_heap(teams);
      teams.pop_back();
    }
  }

  const Model& model_;
  const Prices& prices_;
  const Pace& pace_;
  const kernels::Table& kernels_ = kernels::chosen();
  double least_price_ = kInfinity;
  double work_ = 0;
  std::size_t unpolled_ = 0;
  bool is_late_ = false;

  Index task_ = 0;
  ListLimits limits_;
  TeamList* listed_ = nullptr;
  Envelope envelope_;
  /// One for each copy that a listed team could hold.
  std::vector<Link> candidates_;
  /// The envelopes of the last 0, 1, 2, ... candidates.
  Ragged<Envelope::Line> suffixes_;
  Team team_;
  /// By the team's size and scenario.
  std::vector<double> left_;
  double best_ = 0;
  double cutoff_ = 0;
  double steps_left_ = 0;
};

}  // namespace

double Relaxation::price(const Prices& prices, const ListLimits& limits, Pace& pace) {
  constexpr double kWorkOfAThread = 300;  // less does not repay starting a thread
  constexpr Index kTasksATurn = 4;        // small batches balance the load; large ones contend less
  priced_.resize(model_.tasks());
  const int threads = limits.steps > 0 && work_ == 0
                          ? threads_
                          : static_cast<int>(std::clamp<double>(work_ / kWorkOfAThread, 1, threads_));
  std::vector<double> work(model_.tasks());
  std::atomic<Index> next = 0;
  std::atomic<bool> is_cut_short = pace.over();
  run_together(threads, [&](int) {
    Pricer pricer(model_, prices, pace);
    for (Index first = 0; !is_cut_short && (first = next.fetch_add(kTasksATurn)) < model_.tasks();) {
      for (Index task = first; task < std::min(first + kTasksATurn, model_.tasks()); ++task) {
        pricer.list_best(task, lists_[task], stakes_[task], limits, priced_[task]);
        work[task] = pricer.take_work() + 0.1;
      }
      if (pace.over()) is_cut_short = true;
    }
  });
  work_ = sum_of(work);
  pace.charge(work_ / threads);
  if (is_cut_short) return -kInfinity;
  const double paid = prices.total(model_);
  double bound = -paid;
  for (const TeamList& listing : priced_) bound += listing.least;
  return bound - rounding_of(paid + std::abs(bound));
}

}  // namespace allotter::cover
