#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "allotter/error.hpp"
#include "allotter/schedule.hpp"
#include "core/base/text.hpp"
#include "schedule/model/problem.hpp"

namespace allotter::schedule {

Job::Job(std::string name, const std::vector<Index>& duration_by_start, Index earliest)
    : name_(std::move(name)), earliest_(std::max(earliest, 0)) {
  starts_.reserve(duration_by_start.size());
  for (const Index duration : duration_by_start) {
    if (duration < 0) throw InputError(fmt::format("job {} has a negative duration", quote(name_)));
    starts_.push_back({duration, {}, {}});
  }
}

void Job::require_running(Index start, Index period) const {
  if (runs(start, period)) return;
  throw InputError(fmt::format("job {} does not run in period {} if it starts in period {}", quote(name_),
                               period + 1LL, start + 1LL));
}

void Job::add_workload(Index start, Index period, Index resource, double amount) {
  require_running(start, period);
  if (!is_usable(amount)) throw InputError(fmt::format("job {} has the workload {}", quote(name_), amount));
  if (amount == 0) return;
  auto& workloads = starts_[start].workloads;
  // Workloads take much of a problem's memory, so grow by one resource's worth and do not double.
  if (workloads.size() == workloads.capacity()) {
    workloads.reserve(workloads.size() + std::min<std::size_t>(duration(start), workloads.size() + 64));
  }
  workloads.push_back({period, resource, amount});
}

void Job::add_risk(Index start, Index period, std::span<const double> by_scenario) {
  require_running(start, period);
  constexpr int kMostCompared = 8;  // Real files repeat one or two lists. More would slow the rest.
  Index& latest = latest_profile_.try_emplace(period, -1).first->second;
  Index known = latest;
  for (int compared = 0; known >= 0 && compared < kMostCompared;
       ++compared, known = profiles_[known].earlier) {
    const std::vector<double>& values = profiles_[known].values;
    if (values.size() == by_scenario.size() &&
        (values.empty() || std::memcmp(values.data(), by_scenario.data(), by_scenario.size_bytes()) == 0)) {
      starts_[start].risks.push_back({period, known});
      return;
    }
  }
  if (const auto bad = std::ranges::find_if_not(by_scenario, is_usable); bad != by_scenario.end()) {
    throw InputError(fmt::format("job {} has the risk {}", quote(name_), *bad));
  }
  profiles_.push_back({{by_scenario.begin(), by_scenario.end()}, latest});
  latest = profiles() - 1;
  starts_[start].risks.push_back({period, latest});
}

}  // namespace allotter::schedule
