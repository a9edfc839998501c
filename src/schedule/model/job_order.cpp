#include "schedule/model/job_order.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "allotter/error.hpp"
#include "core/base/lists.hpp"
#include "core/base/text.hpp"

namespace allotter::schedule {

JobOrder::JobOrder(const Problem& problem)
    : JobOrder(problem.precedences, mapped(problem.jobs, &Job::name)) {}

JobOrder::JobOrder(std::span<const Precedence> precedences, const std::vector<std::string>& job_names)
    : into_(job_names.size()), out_of_(job_names.size()) {
  std::vector<Index> waiting(job_names.size());
  for (const Precedence& link : precedences) {
    into_[link.after].push_back(link);
    out_of_[link.before].push_back(link);
    ++waiting[link.after];
  }
  sorted_ = indices_where(waiting.size(), [&](Index job) { return waiting[job] == 0; });
  for (std::size_t at = 0; at < sorted_.size(); ++at) {
    for (const Precedence& link : out_of_[sorted_[at]]) {
      if (--waiting[link.after] == 0) sorted_.push_back(link.after);
    }
  }
  if (sorted_.size() == waiting.size()) return;

  // Each unsorted job has an unsorted predecessor, so following those must lead into a cycle.
  const auto blocker_of = [&](Index job) {
    return std::ranges::find_if(into_[job], [&](const Precedence& link) { return waiting[link.before] > 0; })
        ->before;
  };
  auto first = static_cast<Index>(std::ranges::max_element(waiting) - waiting.begin());
  for (std::vector<bool> seen(waiting.size()); !seen[first]; first = blocker_of(first)) seen[first] = true;
  constexpr Index kMostNamed = 12;
  std::string cycle = quote(job_names[first]) + " comes after ";
  Index named = 0;
  for (Index job = blocker_of(first); job != first; job = blocker_of(job)) {
    if (++named < kMostNamed) cycle += quote(job_names[job]) + ", which comes after ";
    if (named == kMostNamed) cycle += "others, which come after ";
  }
  throw InputError(fmt::format("the predecessors form a cycle: {}{}", cycle, quote(job_names[first])));
}

}  // namespace allotter::schedule
