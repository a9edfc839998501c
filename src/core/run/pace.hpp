#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "core/run/run.hpp"

namespace allotter {

/// The clock by which one thread of a search divides its time. It shows wall seconds or, under a work
/// limit, the work that the thread has charged, so that no decision depends on the machine's speed.
class Pace {
 public:
  /// A unit of work is about a microsecond of one thread. The numbers that solvers pass to `charge`, or add
  /// to a count of work, are estimates in this unit. To change one changes the plans under a work limit.
  static constexpr double kWorkPerSecond = 1e6;

  /// The seconds without a gain after which a search with no limit gives up: about as long as a person will
  /// wait.
  static constexpr double kPatience = 10;

  /// `usual_seconds` is the time allowed where the options set no limit.
  explicit Pace(Run& run, double usual_seconds = 60);

  /// With one thread and no work limit, makes the clock count work for the first quarter of the time allowed,
  /// and then follow the wall clock at a rate that ends on time. A search that ends within that quarter, both
  /// in work and in seconds, takes the same steps on every run. Call it before the clock is copied.
  void begin_on_work_clock();
  /// Whether the clock counts work now and, unless the wall clock takes over first, until this time.
  [[nodiscard]] bool counts_work(double until = 0) const;

  [[nodiscard]] Run& run() const { return *run_; }
  /// If true, threads may see each other's results only between calls of in_parallel.
  [[nodiscard]] bool repeats() const { return repeats_; }
  /// No limit was set, so the search should also end when it stalls.
  [[nodiscard]] bool open_ended() const { return !repeats_ && !run_->options().time_limit; }

  [[nodiscard]] double now() const;
  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] double left() const { return end_ - now(); }
  /// The time at which this share of what is left will have passed.
  [[nodiscard]] double after_share(double share) const { return now() + share * left(); }

  /// Whether a search with no limit should give up. After its last gain it may go on for `patience` seconds,
  /// and for twice the time that it took from `begun_at` to that gain.
  [[nodiscard]] bool has_stalled(double improved_at, double begun_at = 0, double patience = kPatience) const {
    return open_ended() && now() - improved_at > patience + 2 * (improved_at - begun_at);
  }

  void charge(double work) { work_ += work; }
  [[nodiscard]] bool over(double until) const {
    return run_->should_stop() || now() >= std::min(until, end_);
  }
  [[nodiscard]] bool over() const { return over(end_); }

  /// Runs job(index, pace) on `count` threads, each with a clock of its own.
  void in_parallel(int count, const std::function<void(int, Pace&)>& job);

  /// A copy that ends sooner. Pass it to catch_up afterwards, so that its work counts here too.
  [[nodiscard]] Pace until(double end) const;
  void catch_up(const Pace& other) { work_ = std::max(work_, other.work_); }

  /// The limit that was reached, or else this reason.
  [[nodiscard]] StopReason why_over(StopReason otherwise) const;

 private:
  struct Handover;

  Run* run_;
  bool repeats_;
  double end_;
  double work_ = 0;
  /// Shared with the copies, so that all leave the work clock together.
  std::shared_ptr<Handover> handover_;
};

}  // namespace allotter
