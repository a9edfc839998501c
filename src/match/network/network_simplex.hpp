#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/numbers/wide_integer.hpp"
#include "core/run/run.hpp"
#include "match/model/problem.hpp"
#include "match/network/spanning_tree.hpp"

namespace allotter::match {

struct Arc {
  Index tail;
  Index head;
  Index low;
  Index high;
};

/// A flow within each arc's limits that balances at every node, by the network simplex method. It serves
/// several aims in order: after each, the arcs that no best flow can change are fixed. The tree of one aim is
/// the start for the next.
class Circulation {
 public:
  enum class Then : bool { go_on, keep_best };

  /// It refers to the arcs. At first each is at its lower limit, and artificial arcs to a root make up the
  /// balance. A flow is expected to use few of the first `many` arcs, so those are priced through a
  /// shortlist.
  Circulation(Index nodes, const std::vector<Arc>& arcs, Index many);

  /// Makes the flow a least one over the arcs that are not fixed. A unit that an artificial arc has to bring
  /// costs `artificial_cost`. Price is an exact integer type that holds the cost of any path. Returns false
  /// if the run stopped.
  template <class Price>
  bool minimise(const std::function<Price(Index)>& cost_of, Then then, Run& run,
                const Price& artificial_cost = {});

  /// Whether no artificial arc has flow. Once it is true, it stays true.
  [[nodiscard]] bool is_balanced() const;
  /// What reaches a node beyond what leaves it, but for the artificial arcs.
  [[nodiscard]] Index excess(Index node) const;

  [[nodiscard]] Index flow(Index arc) const { return flows_[arc]; }
  [[nodiscard]] std::vector<Index> flows() const {
    return {flows_.begin(), flows_.begin() + first_artificial_};
  }
  /// The arcs that are not fixed, in order.
  [[nodiscard]] const std::vector<Index>& open_arcs() const { return open_; }
  [[nodiscard]] bool is_open(Index arc) const { return states_[arc] != kFixed; }
  /// Fixes the open arcs for which `is_done` holds, except those of the tree.
  void fix_where(const std::function<bool(Index)>& is_done);

 private:
  template <class Price>
  class Simplex;

  /// The first two are the sign of a change that the arc allows.
  static constexpr std::int8_t kAtLow = 1;
  static constexpr std::int8_t kAtHigh = -1;
  static constexpr std::int8_t kInTree = 0;
  static constexpr std::int8_t kFixed = 2;

  [[nodiscard]] bool is_conserved() const;
  [[nodiscard]] const Arc& arc(Index index) const {
    return index < first_artificial_ ? arcs_[index] : artificials_[index - first_artificial_];
  }

  const std::vector<Arc>& arcs_;
  Index many_;
  /// The number of the first artificial arc. There is one for each node.
  Index first_artificial_;
  std::vector<Arc> artificials_;
  std::vector<Index> flows_;
  std::vector<std::int8_t> states_;
  std::vector<Index> open_;
  SpanningTree tree_;
};

}  // namespace allotter::match
