#include "mip/background.hpp"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <thread>
#include <utility>

#include "core/base/platform.hpp"

namespace allotter::mip {
namespace {

// An atomic and no lock, because a fork may copy a lock that some other thread holds.
std::atomic<int> running_jobs = 0;  // NOLINT(*-non-const-global-variables)

/// Runs at exit. A job that has been told to stop usually does so at once. One that does not is left running,
/// which is safe: the only statics of HiGHS that it could outlive are a few constant strings.
void wait_briefly() {
  constexpr auto kLongestWait = std::chrono::milliseconds(250);
  const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
  while (running_jobs > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

}  // namespace

void run_in_background(std::function<void()> job) {
  if (!platform::kHasThreads) return job();
  [[maybe_unused]] static const bool kHasHooks =
      std::atexit(wait_briefly) == 0 && pthread_atfork(nullptr, nullptr, [] { running_jobs = 0; }) == 0;
  ++running_jobs;
  try {
    std::thread([job = std::move(job)]() mutable {
      std::exchange(job, nullptr)();
      --running_jobs;
    }).detach();
  } catch (...) {
    --running_jobs;
    throw;
  }
}

}  // namespace allotter::mip
