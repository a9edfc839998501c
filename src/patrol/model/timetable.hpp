#pragma once

#include <bit>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <ranges>
#include <vector>

#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// For each site and spell, the chance that it holds an event.
class Chances {
 public:
  /// Incomplete if the run stops.
  Chances(const Model& model, Run& run) : span_(model.horizon() + 2) {
    table_.reserve(static_cast<std::size_t>(model.sites()) * span_);
    for (const Site& site : model.problem().sites) {
      if (run.should_stop()) return;
      const double one_step = -std::expm1(-site.rate);
      double chance = 0;
      for (Index spell = 0; spell + 1 < span_; ++spell, chance += (1 - chance) * one_step)
        table_.push_back(chance);
      table_.push_back(1);
      sites_.push_back({site.weight, site.rate, -std::expm1(-site.rate * site.unwatched)});
    }
  }

 private:
  friend class Timetable;

  struct Figures {
    double weight;
    double rate;
    double chance_at_first;
  };

  /// The length of a site's row. Its last entry is 1, for the endless spell after a site's last visit.
  Index span_;
  std::vector<double> table_;
  std::vector<Figures> sites_;
};

/// When each site is visited. A visit between two others adds weight * (the chance of an event in the spell
/// before it) * (the chance in the spell after), so each change is scored in constant time.
class Timetable {
 public:
  Timetable(const Chances& chances, const Routes& routes)
      : chances_(&chances),
        span_(chances.span_),
        words_((span_ + 63) / 64),
        bits_(chances.sites_.size() * words_),
        counts_(chances.table_.size()) {
    assign(routes);
  }

  void assign(const Routes& routes) {
    std::ranges::fill(bits_, 0);
    std::ranges::fill(counts_, 0);
    // Sentinels at both ends stop the searches for the previous and the next visit.
    for (Index site = 0; site < std::ssize(chances_->sites_); ++site) {
      put({site, 0});
      put({site, span_ - 1});
    }
    for (const Stop& stop : std::views::join(routes)) put(stop);
  }

  [[nodiscard]] bool has(const Stop& stop) const { return counts_[cell(stop)] > 0; }

  /// What one more visit would add.
  [[nodiscard]] double gain(const Stop& stop) const { return has(stop) ? 0 : worth(stop); }

  double add(const Stop& stop) {
    const double gained = gain(stop);
    put(stop);
    return gained;
  }

  /// Returns what was lost.
  double remove(const Stop& stop) {
    take(stop);
    return gain(stop);
  }

  void put(const Stop& stop) {
    ++counts_[cell(stop)];
    word(stop) |= std::uint64_t{1} << (stop.time & 63);
  }

  void take(const Stop& stop) {
    assert(has(stop) && "only a visit that was put can be taken");
    word(stop) ^= static_cast<std::uint64_t>(--counts_[cell(stop)] == 0) << (stop.time & 63);
  }

  /// The derivative of the utility with respect to the time of an existing visit.
  [[nodiscard]] double slope(const Stop& stop) const {
    const auto [before, after] = spells(stop);
    return chances_->sites_[stop.site].weight * chances_->sites_[stop.site].rate * (after - before);
  }

  /// What a visit adds, whether or not one is there.
  [[nodiscard]] double worth(const Stop& stop) const {
    const auto [before, after] = spells(stop);
    return chances_->sites_[stop.site].weight * before * after;
  }

 private:
  [[nodiscard]] std::size_t cell(const Stop& stop) const {
    return static_cast<std::size_t>(stop.site) * span_ + stop.time;
  }
  std::uint64_t& word(const Stop& stop) {
    return bits_[static_cast<std::size_t>(stop.site) * words_ + (stop.time >> 6)];
  }

  /// The chances of an event in the spells before and after.
  [[nodiscard]] std::pair<double, double> spells(const Stop& stop) const {
    const std::uint64_t* bits = &bits_[static_cast<std::size_t>(stop.site) * words_];
    const std::uint64_t own = std::uint64_t{1} << (stop.time & 63);
    Index low = stop.time >> 6;
    Index high = low;
    std::uint64_t earlier = bits[low] & (own - 1);
    std::uint64_t later = bits[high] & ~(2 * own - 1);
    while (earlier == 0) earlier = bits[--low];
    while (later == 0) later = bits[++high];
    const Index last = 64 * low + 63 - std::countl_zero(earlier);
    const Index next = 64 * high + std::countr_zero(later);
    const double* chance = &chances_->table_[cell({stop.site, 0})];
    const double at_first = chances_->sites_[stop.site].chance_at_first * static_cast<double>(last == 0);
    const double before = chance[stop.time - last];
    return {before + at_first * (1 - before),
            chance[next - stop.time * static_cast<Index>(next != span_ - 1)]};
  }

  const Chances* chances_;
  Index span_;
  Index words_;
  std::vector<std::uint64_t> bits_;
  std::vector<std::uint16_t> counts_;
};

}  // namespace allotter::patrol
