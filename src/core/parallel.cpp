#include "core/parallel.hpp"

#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <cmath>
#include <exception>
#include <fstream>
#include <thread>
#include <vector>

namespace allotter {

int usable_cores() {
  static const int kCores = [] {
    int cores = static_cast<int>(std::thread::hardware_concurrency());
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
    double quota = 0;
    double period = 0;
    if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && period > 0) {
      cores = std::min(cores, static_cast<int>(std::ceil(quota / period)));
    }
#endif
    return std::max(cores, 1);
  }();
  return kCores;
}

void run_together(int count, const std::function<void(int)>& job) {
  if (count == 1) {
    job(0);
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
  {
    std::vector<std::jthread> workers;
    for (int index = 1; index < count; ++index) workers.emplace_back(guarded, index);
    if (count > 0) guarded(0);
  }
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
