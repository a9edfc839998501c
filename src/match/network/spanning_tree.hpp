#pragma once

#include <vector>

#include "allotter/pair_table.hpp"
#include "core/base/constants.hpp"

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

}  // namespace allotter::match
