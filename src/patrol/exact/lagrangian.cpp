#include "patrol/exact/lagrangian.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace allotter::patrol {
namespace {

constexpr std::size_t kCellsBetweenPolls = 1 << 18;
/// The line search for one multiplier at all stops: its first factor, the power that turns it back and
/// shortens it after a failure, and the precision past which the subgradient steps are the better use of
/// time.
constexpr double kFirstFactor = 1.5, kTurnBack = -0.6, kFactorPrecision = 0.02;
/// The step, as a share of Polyak's. It grows on each gain, and shrinks after kFailures steps with none.
/// Shrinking faster ends sooner, at a weaker bound.
constexpr double kFirstStepShare = 0.1, kLongestShare = 2, kShortestShare = 1e-4, kStepGrowth = 1.1,
                 kStepDecay = 0.7;
constexpr int kFailures = 20;
/// The newest subgradient's weight in the direction. Less zigzags less, but reacts later.
constexpr double kNewestWeight = 0.02;
constexpr double kLeastTargetGap = 0.002;  // keeps the steps from vanishing when the plan is near the bound

/// A site's subproblem: to choose the visits that earn the most after their multipliers.
class SiteSubproblem {
 public:
  explicit SiteSubproblem(const Model& model)
      : model_(model), best_(model.horizon() + 1), before_(best_.size()), chances_(best_.size()) {}

  /// Returns the optimum, or infinity if the run stops. Adds its visits to `excess`, if that is given.
  double solve(Index site, const Grid& multipliers, Grid* excess, Run& run) {
    const Site& given = model_.problem().sites[site];
    const double one_step = -std::expm1(-given.rate);
    const double at_first = -std::expm1(-given.rate * given.unwatched);
    for (std::size_t spell = 1; spell < chances_.size(); ++spell)
      chances_[spell] = chances_[spell - 1] + (1 - chances_[spell - 1]) * one_step;
    const auto through = [&](Index last, Index time) {
      const double chance = chances_[time - last];
      return best_[last] + given.weight * (last == 0 ? chance + at_first * (1 - chance) : chance);
    };
    // The reward is concave in the spell, so the best last visit never moves back as time goes on.
    Index end = 0;
    for (Index time = 1, last = 0; time <= model_.horizon(); ++time) {
      double most = through(last, time);
      for (Index later = last + 1; later < time; ++later) {
        if (const double value = through(later, time); value >= most) {
          most = value;
          last = later;
        }
      }
      work_ += time - last;
      unpolled_ += time - last + 16;
      if (unpolled_ > kCellsBetweenPolls) {
        if (run.should_stop()) return kInfinity;
        unpolled_ = 0;
      }
      best_[time] = most - multipliers[{site, time}];
      before_[time] = last;
      if (best_[time] > best_[end]) end = time;
    }
    for (Index time = end; time > 0 && excess != nullptr; time = before_[time]) ++(*excess)[{site, time}];
    return best_[end];
  }

  double take_work() { return 0.002 * std::exchange(work_, 0) + 0.01 * model_.horizon(); }

 private:
  const Model& model_;
  std::vector<double> best_;
  std::vector<Index> before_;
  std::vector<double> chances_;
  double work_ = 0;
  std::size_t unpolled_ = 0;
};

class Relaxation {
 public:
  Relaxation(const Model& model, const Network& network, Pace& pace)
      : model_(model), network_(network), pace_(pace), paths_(model), onward_(model) {}

  /// Finds the best multiplier for all stops alike. An agent then collects at most that much in each step.
  Grid uniform_multipliers(Incumbent& incumbent, double utility, double until) {
    double agent_steps = 0;
    for (Index agent = 0; agent < model_.agents(); ++agent)
      agent_steps += model_.horizon() - model_.duty(agent).start.time;
    Grid multipliers(model_);
    const auto bound_at = [&](double multiplier) {
      std::ranges::fill(multipliers.cells(), multiplier);
      const double bound = multiplier * agent_steps + solve_sites(multipliers, nullptr);
      incumbent.offer_bound(bound * kBoundRoundUp);
      return bound;
    };
    double multiplier = utility / std::max(agent_steps, 1.0) / 2;
    double least = bound_at(multiplier);
    for (double factor = kFirstFactor; std::abs(factor - 1) > kFactorPrecision && !pace_.over(until);) {
      if (const double bound = bound_at(multiplier * factor); bound < least * (1 - kProofGap)) {
        least = bound;
        multiplier *= factor;
      } else {
        factor = std::pow(factor, kTurnBack);
      }
    }
    std::ranges::fill(multipliers.cells(), multiplier);
    return multipliers;
  }

  /// Returns the bound. Sets `excess` to the subgradient: the visits that sites take less those agents make.
  double solve(const Grid& multipliers, Grid& excess) {
    std::ranges::fill(excess.cells(), 0);
    double bound = solve_sites(multipliers, &excess);
    for (const auto& [duty, agents] : network_.classes) {
      if (pace_.over()) return kInfinity;
      longest_paths(model_, network_, *duty, multipliers, onward_, pace_.run());
      if (pace_.over()) return kInfinity;
      assert(onward_[duty->start] >= 0 && "the network keeps a way through the anchors");
      bound += static_cast<double>(agents.size()) * onward_[duty->start];
      for (Stop at = duty->start; at.time < model_.horizon();) {
        at = next_stop(duty->next_anchor(at.time), at);
        excess[at] -= static_cast<double>(agents.size());
      }
      pace_.charge(0.002 * static_cast<double>(network_.arcs.items()) * model_.horizon());
    }
    return bound * kBoundRoundUp;
  }

 private:
  /// The next stop of a longest path.
  [[nodiscard]] Stop next_stop(const Stop* anchor, const Stop& from) const {
    Stop best{kNone, 0};
    for (const auto& [site, steps] : network_.arcs[from.site]) {
      const Stop to{site, from.time + steps};
      if (to.time > model_.horizon()) break;
      if (Duty::allows(anchor, to) && (best.site == kNone || onward_[to] > onward_[best])) best = to;
    }
    return best;
  }

  double solve_sites(const Grid& multipliers, Grid* excess) {
    double sum = 0;
    for (Index site = 0; site < model_.sites(); ++site) {
      if (site % 16 == 0 && pace_.over()) return kInfinity;
      if (model_.is_worth_visiting(site)) sum += paths_.solve(site, multipliers, excess, pace_.run());
      if (sum == kInfinity) break;
      pace_.charge(paths_.take_work());
    }
    return sum;
  }

  const Model& model_;
  const Network& network_;
  Pace& pace_;
  SiteSubproblem paths_;
  Grid onward_;
};

}  // namespace

void longest_paths(const Model& model, const Network& network, const Duty& duty, const Grid& multipliers,
                   Grid& onward, Run& run) {
  const auto steps_between_polls = static_cast<Index>(1 + kCellsBetweenPolls / (network.arcs.items() + 1));
  for (Index time = model.horizon(); time >= duty.start.time; --time) {
    if (time % steps_between_polls == 0 && run.should_stop()) return;
    const Stop* anchor = duty.next_anchor(time);
    const Stop* now = duty.next_anchor(time - 1);
    const Index latest = anchor == nullptr ? model.horizon() : anchor->time;
    for (Index site = 0; site < model.sites(); ++site) {
      double most = time == model.horizon() ? 0 : -kInfinity;
      for (const auto& [to, steps] : network.arcs[site]) {
        if (time + steps > latest) break;
        most = std::max(most, onward[{to, time + steps}]);
      }
      const double multiplier = time == duty.start.time ? 0 : multipliers[{site, time}];
      onward[{site, time}] = Duty::allows(now, {site, time}) ? most + multiplier : -kInfinity;
    }
  }
}

Grid lagrangian_bound(const Model& model, const Network& network, Incumbent& incumbent, double utility,
                      double until, Pace& pace) {
  Relaxation relaxation(model, network, pace);
  Run& run = pace.run();
  if (run.should_stop()) return {};
  Grid best = relaxation.uniform_multipliers(incumbent, utility, until);
  if (pace.over(until)) return best;
  // On the largest problems even allocating a grid takes long, so the run is polled after each.
  Grid multipliers = best;
  if (run.should_stop()) return {};
  Grid excess(model);
  if (run.should_stop()) return {};
  Grid direction(model);
  double least = kInfinity;
  double share = kFirstStepShare;
  // Each step starts from the best multipliers, along a running mean of the subgradients.
  for (int step = 0, failures = 0;
       share > kShortestShare && !pace.over(until) && (pace.repeats() || !incumbent.is_solved()); ++step) {
    const double bound = relaxation.solve(multipliers, excess);
    if (bound == kInfinity) break;
    if (bound < least) {
      failures = bound < least * (1 - kProofGap / 10) ? 0 : failures;
      share = std::min(share * (failures == 0 ? kStepGrowth : 1), kLongestShare);
      least = bound;
      best = multipliers;
      incumbent.offer_bound(bound);
    }
    if (++failures % kFailures == 0) share *= kStepDecay;
    const double weight =
        std::max(1.0 / (step + 1), kNewestWeight * std::min(1.0, std::sqrt(1 / kFirstStepShare * share)));
    double norm = 0;
    for (std::size_t cell = 0; cell < multipliers.cells().size(); ++cell) {
      double& mean = direction.cells()[cell];
      mean += weight * (excess.cells()[cell] - mean);
      norm += mean > 0 || best.cells()[cell] > 0 ? mean * mean : 0;
    }
    if (norm == 0) break;
    const double length = share * std::max(least - utility, kLeastTargetGap * least) / norm;
    for (std::size_t cell = 0; cell < multipliers.cells().size(); ++cell) {
      multipliers.cells()[cell] = std::max(best.cells()[cell] + length * direction.cells()[cell], 0.0);
    }
  }
  return best;
}

}  // namespace allotter::patrol
