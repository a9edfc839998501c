#include "core/run/run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include "allotter/error.hpp"
#include "core/base/platform.hpp"
#include "core/base/text.hpp"
#include "core/numbers/random.hpp"
#include "core/run/peers.hpp"
#include "core/run/summary.hpp"

namespace allotter {

Run::Run(const Options& options, std::initializer_list<std::string_view> methods) : options_(options) {
  if (std::ranges::find(methods, options.method) == methods.end()) {
    throw InputError(fmt::format("unknown method '{}'; the methods are {}{}", options.method,
                                 fmt::join(methods, ", "),
                                 did_you_mean(options.method, {methods.begin(), methods.end()})));
  }
  if (options.time_limit && !(*options.time_limit >= 0)) throw InputError("the time limit must be 0 or more");
  if (!(options.gap >= 0)) throw InputError("the gap must be 0 or more");
  if (options.threads < 0) throw InputError("the number of threads must be 0 or more");
}

double Run::seconds_left() const {
  return options_.time_limit ? *options_.time_limit - seconds() : std::numeric_limits<double>::infinity();
}

int Run::threads() const {
  return options_.threads > 0 && platform::kHasThreads ? options_.threads : platform::usable_cores();
}

Options Run::inner_options() const {
  Options inner{.threads = 1, .interrupt = options_.interrupt};
  if (options_.time_limit) inner.time_limit = std::max(seconds_left(), 0.0);
  return inner;
}

int Run::rank() const { return options_.peers != nullptr ? options_.peers->rank() : 0; }

int Run::ranks() const { return options_.peers != nullptr ? options_.peers->size() : 1; }

std::uint64_t Run::own_seed() const {
  return rank() == 0 ? options_.seed : Random(options_.seed).split(rank()).bits();
}

std::vector<std::string> Run::swap_with_peers(const std::string& own) const {
  return options_.peers != nullptr ? options_.peers->trade(own) : std::vector<std::string>();
}

bool Run::should_stop() {
  if (stop_reason_.load(std::memory_order_relaxed) != kRunning) return true;
  platform::poll_host();
  if (options_.interrupt != nullptr && options_.interrupt->load(std::memory_order_relaxed)) {
    stop(StopReason::interrupt);
  } else if (options_.work_limit && work() >= *options_.work_limit) {
    stop(StopReason::work_limit);
  } else if (seconds_left() <= 0) {
    stop(StopReason::time_limit);
  } else {
    return false;
  }
  return true;
}

void Run::stop(StopReason reason) {
  int running = kRunning;
  stop_reason_.compare_exchange_strong(running, static_cast<int>(reason));
}

std::optional<StopReason> Run::stop_reason() const {
  const int reason = stop_reason_.load();
  if (reason == kRunning) return std::nullopt;
  return static_cast<StopReason>(reason);
}

void Run::check_bound(double bound, double cost) {
  if (bound > cost && !(relative_gap(cost, bound) <= kProofGap)) distrust_bounds();
}

void Run::drop_false_bound(Summary& summary) const {
  if (!has_false_bound() || !summary.objective) return;
  summary.status = Status::feasible;
  summary.bound.reset();
  summary.gap.reset();
  if (summary.stopped_by == StopReason::proof || summary.stopped_by == StopReason::gap)
    summary.stopped_by = StopReason::finished;
  summary.reason = "a valid plan beat a bound, so the bound was false and has been dropped";
}

void Run::report(std::string_view phase, std::optional<double> objective, std::optional<double> bound) {
  if (!options_.on_progress) return;
  const std::scoped_lock lock(report_mutex_);
  options_.on_progress({seconds(), phase, objective, bound});
}

}  // namespace allotter
