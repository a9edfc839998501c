#include "core/run/pace.hpp"

#include <algorithm>
#include <vector>

#include "core/run/parallel.hpp"

namespace allotter {

Pace::Pace(Run& run, double usual_seconds)
    : run_(&run),
      repeats_(run.options().work_limit.has_value()),
      end_(repeats_ ? static_cast<double>(*run.options().work_limit) / kWorkPerSecond
                    : run.options().time_limit.value_or(usual_seconds)) {}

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
