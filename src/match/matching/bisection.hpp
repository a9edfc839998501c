#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/run/run.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// The threshold method for a bottleneck. The thresholds that remain to be tried are worse than `failed`, and
/// better than `reached`.
template <class T>
struct Bisection {
  Window<T> window;
  std::optional<T> failed = {};
  std::optional<T> reached = {};

  [[nodiscard]] bool holds(T cell) const {
    return window.allows(cell) && (!failed || window.better(*failed, cell)) &&
           (!reached || window.better(cell, *reached));
  }

  /// Drops the values that need no trial. Of the n that are left, returns the rank_of(n)-th least.
  template <class RankOf>
  std::optional<T> pick(std::vector<T>& values, RankOf rank_of) const {
    std::erase_if(values, [&](T value) { return !holds(value); });
    if (values.empty()) return std::nullopt;
    const auto chosen = values.begin() + rank_of(std::ssize(values));
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
  }

  std::optional<T> median(std::vector<T>& values) const {
    return pick(values, [](std::ptrdiff_t count) { return count / 2; });
  }

  /// Tries each threshold that next() gives, until it gives none. attempt(threshold) returns the worst pair
  /// of the plan that it found, if any. Returns false if the run stopped an attempt.
  template <class Next, class Attempt>
  bool search(const Run& run, Next next, Attempt attempt) {
    while (const std::optional<T> threshold = next()) {
      const std::optional<T> worst = attempt(*threshold);
      if (!worst && run.stop_reason()) return false;
      if (worst) reached = worst;
      if (!worst || window.better(*threshold, *worst)) failed = threshold;
    }
    return true;
  }
};

}  // namespace allotter::match
