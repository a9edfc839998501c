#include "app/generating.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::cli {

std::vector<Flag> GeneratingCommand::flags() {
  std::vector<Flag> all = own_flags();
  all.push_back({"-s,--seed", "N", "The random seed (default: 0)", &seed_});
  all.push_back({"-o,--output", "FILE", "Where to write it (default: standard output)", &output_});
  return all;
}

int GeneratingCommand::run(Front& front) {
  std::optional<io::OutputFile> output;
  if (output_) output.emplace(*output_);
  const std::string text = generate(Random(seed_.value_or(0)));
  if (output) {
    output->replace(text);
  } else {
    front.print(text);
  }
  return kExitPlan;
}

void GeneratingCommand::require_writable(double numbers) {
  constexpr double kMostNumbers = 3e8;
  if (numbers <= kMostNumbers) return;
  throw InputError(fmt::format("that case would have about {:.3g} numbers, and the limit is {:.3g}", numbers,
                               kMostNumbers));
}

}  // namespace allotter::cli
