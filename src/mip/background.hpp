#pragma once

#include <functional>

namespace allotter::mip {

/// Runs a job, which must not throw, on a thread that nobody joins. A process that exits waits a moment for
/// such threads, and no longer. A forked child has none, and does not wait. Where there are no threads, it
/// runs the job to its end.
void run_in_background(std::function<void()> job);

}  // namespace allotter::mip
