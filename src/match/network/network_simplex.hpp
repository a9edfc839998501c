#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/numbers/wide_integer.hpp"
#include "core/run/run.hpp"
#include "match/model/problem.hpp"

namespace allotter::match {

/// The basis of a network simplex. Where many agents share few tasks, nearly all nodes are leaves. So only
/// the nodes with children are linked, and a walk over a subtree skips the leaves.
class SpanningTree {
 public:
  /// Node `nodes` is the root. All others begin with no parent.
  explicit SpanningTree(Index nodes) : root_(nodes), parents_(nodes + 1, kNone), nodes_(nodes + 1) {}

  [[nodiscard]] Index root() const { return root_; }
  [[nodiscard]] Index parent(Index node) const { return parents_[node]; }
  [[nodiscard]] Index arc_above(Index node) const { return nodes_[node].arc; }
  /// Whether that arc leads from the node to its parent.
  [[nodiscard]] bool points_up(Index node) const { return nodes_[node].points_up; }

  /// Moves a node with its subtree. Call `walk` afterwards, from the highest node that has a new child.
  void hang(Index node, Index parent, Index arc, bool points_up) {
    Node& own = nodes_[node];
    if (const Index before = parents_[node]; before != kNone) {
      if (own.children > 0) unlink(node);
      if (--nodes_[before].children == 0) unlink(before);
    }
    parents_[node] = parent;
    own.arc = arc;
    own.points_up = points_up;
    if (nodes_[parent].children++ == 0) link(parent);
    if (own.children > 0) link(node);
  }

  /// Brings a node's own depth up to date, and calls visit(node). Its parent's must be so already.
  template <class Visit>
  void renew(Index node, Visit visit) {
    if (node == root_) return;
    nodes_[node].depth = nodes_[parents_[node]].depth + 1;
    visit(node);
  }

  /// Renews a node and all below it that have children, parents first.
  template <class Visit>
  void walk(Index top, Visit visit) {
    for (Index node = top;;) {
      renew(node, visit);
      if (nodes_[node].first != kNone) {
        node = nodes_[node].first;
        continue;
      }
      while (node != top && nodes_[node].next == kNone) node = parents_[node];
      if (node == top) return;
      node = nodes_[node].next;
    }
  }

  /// The lowest node that has both in its subtree.
  [[nodiscard]] Index join(Index one, Index other) const {
    Index lead = nodes_[parents_[one]].depth - nodes_[parents_[other]].depth;
    for (; lead > 0; --lead) one = parents_[one];
    for (; lead < 0; ++lead) other = parents_[other];
    while (one != other) {
      one = parents_[one];
      other = parents_[other];
    }
    return one;
  }

 private:
  struct Node {
    Index arc = kNone;
    Index children = 0;
    /// Valid if it has children.
    Index depth = 0;
    /// Among the children that have children.
    Index first = kNone;
    Index next = kNone;
    Index previous = kNone;
    bool points_up = true;
  };

  void link(Index node) {
    if (node == root_) return;
    Index& first = nodes_[parents_[node]].first;
    nodes_[node].previous = kNone;
    nodes_[node].next = first;
    if (first != kNone) nodes_[first].previous = node;
    first = node;
  }

  void unlink(Index node) {
    if (node == root_) return;
    const Node& own = nodes_[node];
    (own.previous == kNone ? nodes_[parents_[node]].first : nodes_[own.previous].next) = own.next;
    if (own.next != kNone) nodes_[own.next].previous = own.previous;
  }

  Index root_;
  std::vector<Index> parents_;
  std::vector<Node> nodes_;
};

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
