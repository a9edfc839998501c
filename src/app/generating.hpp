#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/command.hpp"
#include "core/random.hpp"

namespace allotter::cli {

/// What every `generate` command does alike: the seed, and where the text goes.
class GeneratingCommand : public Command {
 public:
  std::vector<Flag> flags() final;
  int run(Front& front) final;

 protected:
  virtual std::vector<Flag> own_flags() = 0;
  virtual std::string generate(Random random) = 0;

  /// Refuses a case with more numbers than a text in memory should hold.
  static void require_writable(double numbers);

 private:
  std::optional<std::uint64_t> seed_;
  std::optional<std::string> output_;
};

}  // namespace allotter::cli
