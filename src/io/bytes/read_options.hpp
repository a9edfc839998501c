#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/run.hpp"

namespace allotter::io {

/// Thrown when the deadline or an interrupt arrives while reading.
struct ReadingStopped {};

/// What the user said of a file, for when detection cannot tell, and where reading reports to.
struct ReadOptions {
  /// Any name that iconv knows.
  std::optional<std::string> encoding = {};
  std::optional<std::string> sheet = {};
  /// "point" or "comma".
  std::optional<std::string> decimal = {};
  /// "dmy" or "mdy".
  std::optional<std::string> dates = {};
  /// "skip" or "keep".
  std::optional<std::string> totals = {};
  /// Reading ends with ReadingStopped once this should stop.
  Run* run = nullptr;
  /// Gets a line for each guess, and for each thing that was passed over.
  std::vector<std::string>* notes = nullptr;
  /// A CRC-32 that is carried on over every byte that is read from a file.
  std::uint32_t* checksum = nullptr;
};

}  // namespace allotter::io
