#pragma once

#include <atomic>
#include <string_view>

namespace allotter::cli {

/// Seconds since the program started.
double process_seconds();

/// From now on Ctrl-C and SIGTERM set the flag that is returned, and a closed pipe is an ordinary error.
const std::atomic<bool>& catch_interrupts();

/// Ends the process at once. Freeing a large problem, or waiting for HiGHS, would pass the time limit.
[[noreturn]] void leave(int status);

/// Writes to standard output, and throws std::system_error if that fails.
void print(std::string_view text);

/// Writes to standard error, whose failure is no reason to stop.
void tell(std::string_view text);

}  // namespace allotter::cli
