#pragma once

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "core/numbers/random.hpp"

namespace allotter::app {

/// Adds the options `seed` and `output` to a `generate` command, and makes it write the text of `generate`.
Command generating(Command command, std::string (*generate)(const Request&, Random));

/// Throws InputError if a case of this many numbers is too large, since its text is built in memory.
void require_writable(double numbers);

}  // namespace allotter::app
