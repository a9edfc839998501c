#pragma once

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "core/numbers/random.hpp"

namespace allotter::app {

/// Completes a `generate` command with what they all share: the seed, and where the text goes.
Command generating(Command command, std::string (*generate)(const Request&, Random));

/// Refuses a case with more numbers than a text in memory should hold.
void require_writable(double numbers);

}  // namespace allotter::app
