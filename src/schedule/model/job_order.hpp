#pragma once

#include <span>
#include <vector>

#include "allotter/schedule.hpp"

namespace allotter::schedule {

/// The precedences as a graph.
class JobOrder {
 public:
  /// Throws InputError, naming the jobs, if they form a cycle.
  JobOrder(std::span<const Precedence> precedences, const std::vector<std::string>& job_names);
  explicit JobOrder(const Problem& problem);

  /// Every job, after all its predecessors.
  [[nodiscard]] const std::vector<Index>& sorted() const { return sorted_; }
  [[nodiscard]] const std::vector<Precedence>& into(Index job) const { return into_[job]; }
  [[nodiscard]] const std::vector<Precedence>& out_of(Index job) const { return out_of_[job]; }

 private:
  std::vector<std::vector<Precedence>> into_;
  std::vector<std::vector<Precedence>> out_of_;
  std::vector<Index> sorted_;
};

}  // namespace allotter::schedule
