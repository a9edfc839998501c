#pragma once

#include <cstddef>
#include <functional>

#include "allotter/pair_table.hpp"

namespace allotter {

/// Runs job(0) to job(count - 1) at once, job(0) on the calling thread. If jobs throw, the exception of
/// the lowest-numbered one is rethrown after all have ended.
void run_together(int count, const std::function<void(int)>& job);

/// How many of `threads` are worth starting for one pass over this many cells.
int threads_for_pass(int threads, std::size_t cells);

/// Cuts 0..count into `parts` ranges, and runs job(part, begin, end) on each at once.
void for_ranges(Index count, int parts, const std::function<void(int, Index, Index)>& job);

}  // namespace allotter
