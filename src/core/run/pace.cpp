#include "core/run/pace.hpp"

#include <cmath>
#include <vector>

#include "core/run/parallel.hpp"

namespace allotter {

struct Pace::Handover {
  /// A longer share makes longer searches repeat, but lets errors in the estimates of work distort more of
  /// the time.
  static constexpr double kShare = 0.25;

  double wall_end;
  double end;
  /// The clock's seconds for each wall second, or 0 while it counts work.
  double rate = 0;
};

Pace::Pace(Run& run, double usual_seconds)
    : run_(&run),
      repeats_(run.options().work_limit.has_value()),
      end_(repeats_ ? static_cast<double>(*run.options().work_limit) / kWorkPerSecond
                    : run.options().time_limit.value_or(usual_seconds)) {}

void Pace::begin_on_work_clock() {
  if (repeats_ || run_->threads() > 1 || run_->ranks() > 1 || !(end_ > 0)) return;
  // The limit varies with the time that reading took, so it is rounded up to a power of the fourth root of 2.
  handover_ = std::make_shared<Handover>(Handover{end_, std::exp2(std::ceil(4 * std::log2(end_)) / 4)});
  end_ = handover_->end;
}

bool Pace::counts_work(double until) const {
  return repeats_ ||
         (handover_ && std::max(now(), until) < Handover::kShare * handover_->end && handover_->rate == 0);
}

double Pace::now() const {
  const double work = work_ / kWorkPerSecond;
  if (!handover_) return repeats_ ? work : run_->seconds();
  auto& [wall_end, end, rate] = *handover_;
  const double wall = run_->seconds();
  if (rate == 0) {
    if (work < Handover::kShare * end && wall < Handover::kShare * wall_end) return work;
    rate = (end - std::min(work, Handover::kShare * end)) /
           (wall_end - std::min(wall, Handover::kShare * wall_end));
  }
  return end - rate * (wall_end - wall);
}

void Pace::in_parallel(int count, const std::function<void(int, Pace&)>& job) {
  std::vector<double> reached(count);
  run_together(count, [&](int index) {
    Pace own = *this;
    try {
      job(index, own);
    } catch (...) {
      run_->stop(StopReason::interrupt);
      throw;
    }
    reached[index] = own.work_;
  });
  for (const double work : reached) work_ = std::max(work_, work);
}

Pace Pace::until(double end) const {
  Pace sooner = *this;
  sooner.end_ = std::min(end, end_);
  return sooner;
}

StopReason Pace::why_over(StopReason otherwise) const {
  return run_->stop_reason().value_or(left() > 0 ? otherwise
                                      : repeats_ ? StopReason::work_limit
                                                 : StopReason::time_limit);
}

}  // namespace allotter
