#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <cstdlib>
#include <ranges>

#include "allotter/result.hpp"

/// The seeds of a property test: `quick` of them, or ALLOTTER_SOAK times as many, as `make soak` asks.
/// They begin at ALLOTTER_SOAK_FROM, which repeats a failure or reaches fresh cases.
inline auto soak_seeds(std::uint64_t quick) {
  const auto setting = [](const char* name, std::uint64_t usual) -> std::uint64_t {
    const char* const text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
    return text == nullptr ? usual : std::strtoull(text, nullptr, 10);
  };
  const std::uint64_t first = setting("ALLOTTER_SOAK_FROM", 0);
  return std::views::iota(first, first + quick * setting("ALLOTTER_SOAK", 1));
}

/// A solver drops a bound that one of its plans beats, which would otherwise pass for an unfinished proof.
inline void expect_no_dropped_bound(const allotter::Summary& summary) {
  if (summary.status == allotter::Status::feasible) {
    EXPECT_EQ(summary.reason, "");
  }
}
