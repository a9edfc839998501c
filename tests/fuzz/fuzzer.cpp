// libFuzzer's entry. ALLOTTER_PARSER names the parser; scripts/fuzz runs them all.

#include <cstdint>
#include <cstdlib>

#include "fuzz/parsers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const named = std::getenv("ALLOTTER_PARSER");  // NOLINT(concurrency-mt-unsafe)
  const std::string parser = named != nullptr ? named : "table";
  const std::string bytes(data, data + size);
  allotter::app::fuzz::parses(parser, bytes);
  return 0;
}
