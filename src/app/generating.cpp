#include "app/generating.hpp"

#include <fmt/format.h>

#include "io/bytes/output_file.hpp"

namespace allotter::app {

Command generating(Command command, std::string (*generate)(const Request&, Random)) {
  using namespace option;
  command.options.push_back(whole("seed", "N", "The random seed").usually("0").flagged("-s,--seed"));
  command.options.push_back(
      text("output", "FILE", "Where to write it (default: standard output)").flagged("-o,--output"));
  command.run = [generate](const Command&, const Request& request, Frontend& frontend) {
    const std::optional<OutputFile> output(request.text("output"));
    const std::string content = generate(request, Random(*request.whole("seed")));
    output ? output->replace(content) : frontend.print(content);
    return true;
  };
  return command;
}

void require_writable(double numbers) {
  constexpr double kMostNumbers = 3e8;
  if (numbers <= kMostNumbers) return;
  throw InputError(fmt::format("that case would have about {:.3g} numbers, and the limit is {:.3g}", numbers,
                               kMostNumbers));
}

}  // namespace allotter::app
