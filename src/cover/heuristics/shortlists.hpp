#pragma once

#include <vector>

#include "cover/model/model.hpp"

namespace allotter::cover {

/// A task's useful agents, likeliest to succeed first.
struct Shortlist {
  /// Sorts the links, and keeps at most `most`.
  void assign(std::vector<Link> links, std::size_t most);

  [[nodiscard]] Index size() const { return static_cast<Index>(agents.size()); }
  [[nodiscard]] Link operator[](Index at) const {
    return {agents[at], pairs.empty() ? 0 : pairs[at], misses[at]};
  }

  std::vector<Index> agents;
  /// Empty where all are 0.
  std::vector<Index> pairs;
  std::vector<double> misses;
  /// If false, agents were left out, each of whom misses at least as often as the last.
  bool is_complete = true;
};

/// By task. With one scenario they start short, so that they take little memory beside a large matrix.
/// They are incomplete if the run stops.
std::vector<Shortlist> shortlists_of(const Model& model, Run& run);

/// Reads the task's agents again, and makes its list several times as long.
void lengthen(Shortlist& list, const Model& model, Index task);

}  // namespace allotter::cover
