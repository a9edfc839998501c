#pragma once

#include <span>
#include <vector>

#include "patrol/memory_bound/memory_graph.hpp"

namespace allotter::patrol {

/// By site and spell, the reward of any visit but the site's first.
class Rewards {
 public:
  /// Incomplete if the run stops.
  Rewards(const Model& model, Run& run);

  [[nodiscard]] std::span<const double> of(Index site) const { return {&table_[site * span_], span_}; }
  /// The spell that gains most if each of its steps has this price.
  [[nodiscard]] Index best_spell(Index site, double price) const;
  /// For each site, a price at which the sites would ask for this many visits in all.
  [[nodiscard]] std::vector<double> level_prices(double visits) const;

 private:
  std::size_t span_;
  std::vector<double> table_;
};

/// The Lagrange multipliers: a price for each time step at each site. A visit pays for the steps of the spell
/// that it claims. Tables are by time and site, in rows of width().
///
/// A site's prices are the square of a piecewise linear function of time, so they vary slowly and are never
/// negative. Its values at the knots are the variables.
class ClockPrices {
 public:
  /// By time and site, in expectation: the visits with no memory, and for the other visits, the spells that
  /// end less those that begin.
  struct Usage {
    std::span<const float> free_visits;
    std::span<const float> endings;
  };

  /// Over the whole horizon, with a knot every `spacing` steps.
  static ClockPrices timed(const Model& model, const Rewards& rewards, Index spacing) {
    return {model, rewards, model.horizon(), spacing};
  }
  /// Over a window in the middle of a patrol that never ends, with one knot for each site. These prices give
  /// no bound, but they are quick to find and near the best.
  static ClockPrices steady(const Model& model, const Rewards& rewards, Index window) {
    return {model, rewards, window, 0};
  }

  [[nodiscard]] bool is_steady() const { return spacing_ == 0; }
  [[nodiscard]] Index sites() const { return model_->sites(); }
  [[nodiscard]] Index width() const { return width_; }
  [[nodiscard]] Index horizon() const { return horizon_; }
  [[nodiscard]] std::size_t cell(const Stop& stop) const {
    return static_cast<std::size_t>(stop.time) * width_ + stop.site;
  }

  /// The knots for one price at each site. Timed prices fall towards the horizon, where no spell would claim
  /// the steps. `fade` is the length of that fall, in spells.
  [[nodiscard]] std::vector<double> knots_for(std::span<const double> prices, double fade = 1) const;
  /// Returns false if the run stops, and the tables may then not be used.
  bool set(const std::vector<double>& knots, Run& run);
  /// The soft bound's gradient with respect to the knots.
  void gradient(const std::vector<double>& knots, const Usage& usage, std::vector<double>& slopes) const;

  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] const std::vector<double>& prices() const { return prices_; }
  /// The most that a visit can gain, after prices, if nothing is known of the last one.
  [[nodiscard]] const std::vector<double>& free_gains() const { return free_gains_; }
  [[nodiscard]] double reward(Index site, Index spell) const { return rewards_->of(site)[spell]; }
  /// The gain of a visit that buys this spell, which must begin with a visit.
  [[nodiscard]] double gain(const Stop& visit, Index spell) const {
    const double* paid = &paid_[static_cast<std::size_t>(visit.site) * (horizon_ + 1) + visit.time];
    return reward(visit.site, spell) - (paid[0] - paid[-spell]);
  }
  /// The best gain from a spell of at most `age`, assuming that it is unimodal. Age 0 sets no limit.
  [[nodiscard]] double likely_gain(const Stop& visit, Index age) const {
    return age == 0 || age >= free_spells_[cell(visit)] ? free_gains_[cell(visit)]
                                                        : std::max(gain(visit, age), 0.0);
  }

 private:
  /// The knots before and after a time, and the share of the second.
  struct Between {
    std::size_t before;
    std::size_t after;
    double share;
  };

  ClockPrices(const Model& model, const Rewards& rewards, Index horizon, Index spacing);

  [[nodiscard]] Between knots_around(Index time) const;
  void find_free_gains(Index site, const double* paid);

  const Model* model_;
  const Rewards* rewards_;
  Index width_;
  Index horizon_;
  Index spacing_;
  /// By site and then by time, the sum of the prices so far.
  std::vector<double> paid_;
  std::vector<double> prices_;
  std::vector<double> free_gains_;
  /// The spells that earn the free gains.
  std::vector<Index> free_spells_;
  std::vector<Index> lasts_;
  double total_ = 0;
};

}  // namespace allotter::patrol
