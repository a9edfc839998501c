#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/run/run.hpp"
#include "io/bytes/understanding.hpp"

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
  /// "dmy", "mdy" or "ymd".
  std::optional<std::string> dates = {};
  /// "skip" or "keep".
  std::optional<std::string> totals = {};
  /// Reading ends with ReadingStopped once this should stop.
  Run* run = nullptr;
  std::shared_ptr<Understanding> understanding = std::make_shared<Understanding>();
  /// A CRC-32 that is carried on over every byte that is read from a file.
  std::uint32_t* checksum = nullptr;
};

}  // namespace allotter::io
