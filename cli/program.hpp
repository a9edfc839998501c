#pragma once

#include <string>
#include <vector>

namespace allotter::cli {

/// Does what the arguments after the program's name ask for, and ends the process. It does not unwind:
/// freeing a large problem, or waiting for HiGHS, would pass the time limit.
[[noreturn]] void run_program(std::vector<std::string> arguments);

}  // namespace allotter::cli
