#include "patrol/exact/bound.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace allotter::patrol {
namespace {

constexpr double kCeilingRoundUp = 1 + 1e-12;
constexpr std::size_t kCellsBetweenPolls = 1 << 18;

/// The best move from a stop, and what it leads to.
std::pair<Stop, double> best_move(const Model& model, const Network& network, const Stop* anchor,
                                  const Stop& from, const Grid& onward) {
  std::pair<Stop, double> best{{}, -kInfinity};
  for (const auto& [site, steps] : network.arcs[from.site]) {
    const Stop to{site, from.time + steps};
    if (to.time > model.horizon()) break;
    if (Duty::allows(anchor, to) && onward[to] > best.second) best = {to, onward[to]};
  }
  return best;
}

/// The sites' side: each picks the times at which a visit earns more than its fee.
class SitePaths {
 public:
  explicit SitePaths(const Model& model)
      : model_(model), best_(model.horizon() + 1), before_(best_.size()), chances_(best_.size()) {}

  /// Returns what the site makes, and counts its visits in `excess` if that is given. It is infinite if
  /// the run stops.
  double solve(Index site, const Grid& fees, Grid* excess, Run& run) {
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
      best_[time] = most - fees[{site, time}];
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

  /// With one fee for all visits, no agent collects more than that fee for each of its steps.
  Grid level_fees(Record& record, double utility, double until) {
    double agent_steps = 0;
    for (Index agent = 0; agent < model_.agents(); ++agent)
      agent_steps += model_.horizon() - model_.duty(agent).start.time;
    Grid fees(model_);
    const auto ceiling_at = [&](double fee) {
      std::ranges::fill(fees.cells(), fee);
      const double ceiling = fee * agent_steps + sites_make(fees, nullptr);
      record.lower_ceiling(ceiling * kCeilingRoundUp);
      return ceiling;
    };
    double fee = utility / std::max(agent_steps, 1.0) / 2;
    double least = ceiling_at(fee);
    // A line search on the fee's logarithm: a failure turns back with a shorter step, down to 2%.
    for (double factor = 1.5; std::abs(factor - 1) > 0.02 && !pace_.over(until);) {
      if (const double ceiling = ceiling_at(fee * factor); ceiling < least * (1 - 1e-6)) {
        least = ceiling;
        fee *= factor;
      } else {
        factor = std::pow(factor, -0.6);
      }
    }
    std::ranges::fill(fees.cells(), fee);
    return fees;
  }

  /// Returns the bound, and sets `excess` to the visits that sites take less those that agents make.
  double solve(const Grid& fees, Grid& excess) {
    std::ranges::fill(excess.cells(), 0);
    double ceiling = sites_make(fees, &excess);
    for (const auto& [duty, agents] : network_.squads) {
      if (pace_.over()) return kInfinity;
      collect_fees(model_, network_, *duty, fees, onward_, pace_.run());
      if (pace_.over()) return kInfinity;
      assert(onward_[duty->start] >= 0 && "the network keeps a way through the anchors");
      ceiling += static_cast<double>(agents.size()) * onward_[duty->start];
      for (Stop at = duty->start; at.time < model_.horizon();) {
        at = best_move(model_, network_, duty->next_anchor(at.time), at, onward_).first;
        excess[at] -= static_cast<double>(agents.size());
      }
      pace_.charge(0.002 * static_cast<double>(network_.arcs.items()) * model_.horizon());
    }
    return ceiling * kCeilingRoundUp;
  }

 private:
  double sites_make(const Grid& fees, Grid* excess) {
    double sum = 0;
    for (Index site = 0; site < model_.sites(); ++site) {
      if (site % 16 == 0 && pace_.over()) return kInfinity;
      if (model_.is_worth_visiting(site)) sum += paths_.solve(site, fees, excess, pace_.run());
      if (sum == kInfinity) break;
      pace_.charge(paths_.take_work());
    }
    return sum;
  }

  const Model& model_;
  const Network& network_;
  Pace& pace_;
  SitePaths paths_;
  Grid onward_;
};

}  // namespace

void collect_fees(const Model& model, const Network& network, const Duty& duty, const Grid& fees,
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
      const double fee = time == duty.start.time ? 0 : fees[{site, time}];
      onward[{site, time}] = Duty::allows(now, {site, time}) ? most + fee : -kInfinity;
    }
  }
}

double simple_ceiling(const Model& model) {
  double by_sites = 0;
  double heaviest = 0;
  for (Index site = 0; site < model.sites() && model.horizon() > 0; ++site) {
    by_sites += model.reward(site, 0, 1) + (model.horizon() - 1) * model.reward(site, 1, 2);
    heaviest = std::max(heaviest, model.reward(site, 0, model.horizon()));
  }
  return std::min(by_sites, heaviest * model.agents() * model.horizon()) * kCeilingRoundUp;
}

Grid lower_the_ceiling(const Model& model, const Network& network, Record& record, double utility,
                       double until, Pace& pace) {
  Relaxation relaxation(model, network, pace);
  Run& run = pace.run();
  if (run.should_stop()) return {};
  Grid best = relaxation.level_fees(record, utility, until);
  if (pace.over(until)) return best;
  // Even making a grid takes long on the largest problems.
  Grid fees = best;
  if (run.should_stop()) return {};
  Grid excess(model);
  if (run.should_stop()) return {};
  Grid direction(model);
  double least = kInfinity;
  double share = 0.1;
  // The volume algorithm of Barahona and Anbil: each step leaves the best fees along an average of
  // subgradients. Its length is a share of Polyak's, which grows on a gain and shrinks after 20 failures.
  for (int step = 0, failures = 0;
       share > 1e-4 && !pace.over(until) && (pace.repeats() || !record.is_solved()); ++step) {
    const double ceiling = relaxation.solve(fees, excess);
    if (ceiling == kInfinity) break;
    if (ceiling < least) {
      failures = ceiling < least * (1 - 1e-7) ? 0 : failures;
      share = std::min(share * (failures == 0 ? 1.1 : 1), 2.0);
      least = ceiling;
      best = fees;
      record.lower_ceiling(ceiling);
    }
    if (++failures % 20 == 0) share *= 0.7;
    const double weight = std::max(1.0 / (step + 1), 0.02 * std::min(1.0, std::sqrt(10 * share)));
    double norm = 0;
    for (std::size_t cell = 0; cell < fees.cells().size(); ++cell) {
      double& mean = direction.cells()[cell];
      mean += weight * (excess.cells()[cell] - mean);
      norm += mean > 0 || best.cells()[cell] > 0 ? mean * mean : 0;
    }
    if (norm == 0) break;
    const double length = share * std::max(least - utility, 0.002 * least) / norm;
    for (std::size_t cell = 0; cell < fees.cells().size(); ++cell) {
      fees.cells()[cell] = std::max(best.cells()[cell] + length * direction.cells()[cell], 0.0);
    }
  }
  return best;
}

}  // namespace allotter::patrol
