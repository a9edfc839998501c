#include "core/run/parallel.hpp"

#include <algorithm>
#include <exception>
#include <thread>
#include <vector>

#include "core/base/platform.hpp"

namespace allotter {

void run_together(int count, const std::function<void(int)>& job) {
  if (count == 1 || !platform::kHasThreads) {
    for (int index = 0; index < count; ++index) job(index);
    return;
  }
  std::vector<std::exception_ptr> errors(count);
  const auto guarded = [&](int index) {
    try {
      job(index);
    } catch (...) {
      errors[index] = std::current_exception();
    }
  };
  std::vector<std::thread> workers;
  workers.reserve(count);
  try {
    for (int index = 1; index < count; ++index) workers.emplace_back(guarded, index);
    if (count > 0) guarded(0);
  } catch (...) {
    errors[0] = std::current_exception();
  }
  for (std::thread& worker : workers) worker.join();
  for (const auto& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

int threads_for_pass(int threads, std::size_t cells) {
  // About ten times the cost of starting a thread.
  constexpr std::size_t kCellsPerThread = 400'000;
  return static_cast<int>(std::clamp<std::size_t>(cells / kCellsPerThread, 1, threads));
}

void for_ranges(Index count, int parts, const std::function<void(int, Index, Index)>& job) {
  const auto cut = [&](int part) { return static_cast<Index>(std::int64_t{count} * part / parts); };
  run_together(parts, [&](int part) { job(part, cut(part), cut(part + 1)); });
}

}  // namespace allotter
