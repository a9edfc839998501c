#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/result.hpp"

/// What every search shares: the limits of a run, the clock of each thread (pace.hpp), the best plan and
/// bound (incumbent.hpp), and the exchange of both with other processes (cooperation.hpp). Polling the limits
/// costs one reading of the clock.
namespace allotter {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// One solve's clock, limits and progress channel. Safe to share between threads.
class Run {
 public:
  /// Throws InputError if an option is out of range, or the method is not one of `methods`.
  Run(const Options& options, std::initializer_list<std::string_view> methods);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] double seconds() const { return watch_.seconds(); }
  /// Infinite without a time limit.
  [[nodiscard]] double seconds_left() const;
  [[nodiscard]] int threads() const;
  /// For a call of another problem's `solve` within this run, on one thread.
  [[nodiscard]] Options inner_options() const;
  /// This process among those that share the work: 0 of 1 unless it runs on a cluster.
  [[nodiscard]] int rank() const;
  [[nodiscard]] int ranks() const;
  /// The user's seed on rank 0, and another on each other rank.
  [[nodiscard]] std::uint64_t own_seed() const;
  /// Sends a message to every other rank, and returns theirs. Peers::trade has the contract.
  [[nodiscard]] std::vector<std::string> swap_with_peers(const std::string& own) const;

  /// A work limit repeats only if work is charged in a fixed order, so charge it from one thread.
  void charge(std::uint64_t work) { work_.fetch_add(work, std::memory_order_relaxed); }
  [[nodiscard]] std::uint64_t work() const { return work_.load(std::memory_order_relaxed); }

  /// Polls the limits. Once true, it stays true.
  bool should_stop();
  /// Ends the run. The first reason given is the one that counts.
  void stop(StopReason reason);
  [[nodiscard]] std::optional<StopReason> stop_reason() const;

  /// Compares a lower bound with the cost of a valid plan. If the plan beats it by more than rounding, the
  /// bound is false, and no bound of this run can be trusted.
  void check_bound(double bound, double cost);
  void distrust_bounds() { has_false_bound_ = true; }
  [[nodiscard]] bool has_false_bound() const { return has_false_bound_; }
  /// After a false bound, takes the bound and any claim of a proof out of the summary, and says why in its
  /// `reason`. Every solver calls this last.
  void drop_false_bound(Summary& summary) const;

  void report(std::string_view phase, std::optional<double> objective = {}, std::optional<double> bound = {});

 private:
  static constexpr int kRunning = -1;

  const Options& options_;
  Stopwatch watch_;
  std::atomic<std::uint64_t> work_ = 0;
  std::atomic<int> stop_reason_ = kRunning;
  std::atomic<bool> has_false_bound_ = false;
  std::mutex report_mutex_;
};

}  // namespace allotter
