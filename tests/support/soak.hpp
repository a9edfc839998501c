#pragma once

#include <cstdint>
#include <cstdlib>
#include <ranges>

/// The seeds of a property test: `quick` of them, or ALLOTTER_SOAK times as many, as `make soak` asks.
inline auto soak_seeds(std::uint64_t quick) {
  const char* const factor = std::getenv("ALLOTTER_SOAK");  // NOLINT(concurrency-mt-unsafe)
  return std::views::iota(std::uint64_t{0},
                          quick * (factor == nullptr ? 1 : std::strtoull(factor, nullptr, 10)));
}
