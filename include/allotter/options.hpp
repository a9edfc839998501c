#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace allotter {

namespace detail {
class Peers;
}

/// The state of a running solve.
struct Progress {
  double seconds = 0;
  std::string_view phase;
  std::optional<double> objective;
  std::optional<double> bound;
};

/// What every solver accepts.
struct Options {
  std::string method = "auto";
  /// Wall seconds, counted from the call.
  std::optional<double> time_limit = {};
  /// The same problem, seed, threads and work limit give the same plan.
  std::optional<std::uint64_t> work_limit = {};
  /// A search may stop once its relative gap is this small.
  double gap = 0;
  std::uint64_t seed = 0;
  /// 0 means every core that the process may use.
  int threads = 0;
  /// Set it, from any thread or a signal handler, to get the best plan so far.
  const std::atomic<bool>* interrupt = nullptr;
  /// Never called from two threads at once.
  std::function<void(const Progress&)> on_progress = {};
  /// For the library's own use.
  detail::Peers* peers = nullptr;
};

}  // namespace allotter
