#include "match/network/network_simplex.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <span>
#include <utility>

#include "core/base/platform.hpp"
#include "core/numbers/random.hpp"

namespace allotter::match {

/// One aim's pivots. The tree stays strongly feasible (Cunningham, "A network simplex method"), so that
/// pivots which move nothing cannot cycle.
template <class Price>
class Circulation::Simplex {
 public:
  Simplex(Circulation& flow, const std::function<Price(Index)>& cost_of, const Price& artificial_cost)
      : flow_(flow), tree_(flow.tree_), steps_(tree_.root()), prices_(tree_.root() + 1) {
    reserve_huge(candidates_, flow.open_.size());
    for (const Index arc : flow.open_)
      candidates_.push_back({cost_of(arc), flow.arcs_[arc].tail, flow.arcs_[arc].head, arc});
    for (Index node = 0; node < tree_.root(); ++node) {
      const Index arc = tree_.arc_above(node);
      const Price cost = arc < flow.first_artificial_ ? cost_of(arc)
                         : tree_.points_up(node)      ? Price{}
                                                      : artificial_cost;
      steps_[node] = tree_.points_up(node) ? -cost : cost;
    }
    tree_.walk(tree_.root(), [&](Index node) { prices_[node] = price(node); });
  }

  /// Where arcs far outnumber nodes, the pivots look only at a shortlist. A scan of all arcs extends it.
  bool run(Run& run) {
    const std::size_t stretch = candidates_.size() / (kArcsPerNode * prices_.size());
    if (stretch < kLeastStretch) return pivot_among(candidates_, run);
    const auto few = std::ranges::lower_bound(candidates_, flow_.many_, {}, &Candidate::arc);
    std::vector<Candidate> shortlist(few, candidates_.end());
    const std::span<const Candidate> many(candidates_.begin(), few);
    extend(shortlist, many, stretch);
    do {
      run.charge(many.size() / 512);
      if (!pivot_among(shortlist, run) || run.should_stop()) return false;
    } while (extend(shortlist, many, stretch));
    return true;
  }

  /// By complementary slackness, an arc whose reduced cost is not 0 is the same in every least flow.
  void fix_priced_arcs() {
    flow_.open_.clear();
    for (const Candidate& one : candidates_) {
      if (reduced(one) == Price{}) {
        flow_.open_.push_back(one.arc);
      } else {
        flow_.states_[one.arc] = kFixed;
      }
    }
  }

 private:
  /// A pass adds up to this many arcs a node to the shortlist. That pays only if each is the best of a
  /// stretch of several.
  static constexpr std::size_t kArcsPerNode = 2;
  static constexpr std::size_t kLeastStretch = 3;

  struct Candidate {
    Price cost;
    Index tail;
    Index head;
    Index arc;
  };

  static Price signed_by(std::int8_t sign, const Price& value) {
    if constexpr (std::is_integral_v<Price>) {
      return sign * value;
    } else {
      return sign == 0 ? Price{} : sign > 0 ? value : -value;
    }
  }

  /// Adds the best arc of each stretch, if it would lower the cost. Returns whether there was any.
  bool extend(std::vector<Candidate>& shortlist, std::span<const Candidate> arcs, std::size_t stretch) {
    const std::size_t before = shortlist.size();
    for (Index node = 0; node < tree_.root(); ++node) prices_[node] = price(node);
    for (; !arcs.empty(); arcs = arcs.subspan(std::min(stretch, arcs.size()))) {
      const auto part = arcs.first(std::min(stretch, arcs.size()));
      // The scan begins at a random arc, so that ties do not send all agents to the same few tasks.
      const std::size_t first = random_.below(static_cast<Index>(part.size()));
      const Candidate* best = nullptr;
      Price least{};
      for (const auto half : {part.subspan(first), part.first(first)}) {
        for (const Candidate& one : half) {
          const Price gain =
              signed_by(flow_.states_[one.arc], one.cost + prices_[one.tail] - prices_[one.head]);
          if (gain < least) std::tie(least, best) = std::pair(gain, &one);
        }
      }
      if (best != nullptr) shortlist.push_back(*best);
    }
    return shortlist.size() > before;
  }

  /// Block pricing: it pivots on the best arc of each block in turn.
  bool pivot_among(std::span<const Candidate> arcs, Run& run) {
    // A quarter of the usual square root, since a pivot here skips the leaves, and so is cheap.
    const auto block = static_cast<std::size_t>(std::sqrt(static_cast<double>(arcs.size()))) / 4 + 8;
    for (std::size_t at = 0, since_pivot = 0, blocks = 1; since_pivot < arcs.size(); ++blocks) {
      const auto part = arcs.subspan(at, std::min(block, arcs.size() - at));
      const Candidate* best = nullptr;
      Price least{};
      for (const Candidate& one : part) {
        const Price gain = signed_by(flow_.states_[one.arc], reduced(one));
        if (gain < least) std::tie(least, best) = std::pair(gain, &one);
      }
      since_pivot = best == nullptr ? since_pivot + part.size() : 0;
      at = (at + part.size()) % arcs.size();
      if (best != nullptr) pivot(*best);
      if (blocks % 256 != 0) continue;
      run.charge(2 * block);
      if (run.should_stop()) return false;
    }
    return true;
  }

  [[nodiscard]] Price price(Index node) const { return prices_[tree_.parent(node)] + steps_[node]; }
  [[nodiscard]] Price reduced(const Candidate& one) const {
    return one.cost + price(one.tail) - price(one.head);
  }

  /// How much more can go from a node to its parent, or the other way.
  [[nodiscard]] Index residual(Index node, bool upward) const {
    const Index index = tree_.arc_above(node);
    const Arc& arc = flow_.arc(index);
    return tree_.points_up(node) == upward ? arc.high - flow_.flows_[index] : flow_.flows_[index] - arc.low;
  }

  /// Flow goes down from the join to `from`, over the entering arc to `to`, and up again.
  void pivot(const Candidate& entering) {
    std::int8_t& state = flow_.states_[entering.arc];
    const Index from = state == kAtLow ? entering.tail : entering.head;
    const Index to = state == kAtLow ? entering.head : entering.tail;
    const Index join = tree_.join(from, to);
    Index amount = flow_.arcs_[entering.arc].high - flow_.arcs_[entering.arc].low;
    // Of the arcs that block, the last one on that way leaves. It is the one above this node.
    Index cut = kNone;
    bool cuts_to = false;
    for (Index node = from; node != join; node = tree_.parent(node)) {
      if (const Index left = residual(node, false); left < amount)
        std::tie(amount, cut) = std::pair(left, node);
    }
    for (Index node = to; node != join; node = tree_.parent(node)) {
      if (const Index left = residual(node, true); left <= amount)
        std::tie(amount, cut, cuts_to) = std::tuple(left, node, true);
    }
    if (amount > 0) {
      flow_.flows_[entering.arc] += state * amount;
      push_up(from, join, -amount);
      push_up(to, join, amount);
    }
    state = cut == kNone ? static_cast<std::int8_t>(-state) : kInTree;
    if (cut != kNone) exchange(entering, cuts_to ? to : from, cut);
    assert((cut == kNone || reduced(entering) == Price{}) && "the prices make each arc of the tree tight");
  }

  void push_up(Index node, Index join, Index amount) {
    for (; node != join; node = tree_.parent(node))
      flow_.flows_[tree_.arc_above(node)] += tree_.points_up(node) ? amount : -amount;
  }

  /// Hangs the subtree of `cut` from the entering arc, by its node `top`.
  void exchange(const Candidate& entering, Index top, Index cut) {
    const Index leaving = tree_.arc_above(cut);
    flow_.states_[leaving] = flow_.flows_[leaving] == flow_.arc(leaving).low ? kAtLow : kAtHigh;
    bool points_up = entering.tail == top;
    const Index holder = points_up ? entering.head : entering.tail;
    Price step = points_up ? -entering.cost : entering.cost;
    for (Index node = top, parent = holder, arc = entering.arc; parent != cut;) {
      const Index next = tree_.parent(node);
      const Index next_arc = tree_.arc_above(node);
      const bool next_points_up = !tree_.points_up(node);
      tree_.hang(node, parent, arc, points_up);
      step = -std::exchange(steps_[node], step);
      parent = std::exchange(node, next);
      arc = next_arc;
      points_up = next_points_up;
    }
    const auto reprice = [&](Index node) { prices_[node] = price(node); };
    tree_.renew(holder, reprice);
    tree_.walk(top, reprice);
  }

  Circulation& flow_;
  SpanningTree& tree_;
  std::vector<Candidate> candidates_;
  /// A node's price less its parent's.
  std::vector<Price> steps_;
  /// Valid for the nodes with children.
  std::vector<Price> prices_;
  Random random_{0};
};

Circulation::Circulation(Index nodes, const std::vector<Arc>& arcs, Index many)
    : arcs_(arcs), many_(many), first_artificial_(static_cast<Index>(arcs.size())), tree_(nodes) {
  std::vector<Index> excesses(nodes);
  flows_.reserve(arcs.size() + nodes);
  states_.reserve(arcs.size() + nodes);
  open_.reserve(arcs.size());
  for (const auto& [tail, head, low, high] : arcs) {
    if (low < high) open_.push_back(static_cast<Index>(flows_.size()));
    flows_.push_back(low);
    states_.push_back(low < high ? kAtLow : kFixed);
    excesses[head] += low;
    excesses[tail] -= low;
  }
  for (Index node = 0; node < nodes; ++node) {
    const bool gives = excesses[node] >= 0;
    artificials_.push_back({gives ? node : nodes, gives ? nodes : node, 0, kUnlimited});
    flows_.push_back(std::abs(excesses[node]));
    states_.push_back(kInTree);
    tree_.hang(node, nodes, first_artificial_ + node, gives);
  }
}

template <class Price>
bool Circulation::minimise(const std::function<Price(Index)>& cost_of, Then then, Run& run,
                           const Price& artificial_cost) {
  Simplex<Price> simplex(*this, cost_of, artificial_cost);
  if (!simplex.run(run)) return false;
  assert(is_conserved() && "pivots keep every arc within its limits, and every node in balance");
  if (then == Then::keep_best) simplex.fix_priced_arcs();
  return true;
}

template <class Price>
using Minimiser = bool(const std::function<Price(Index)>&, Circulation::Then, Run&, const Price&);

template Minimiser<std::int64_t> Circulation::minimise;
template Minimiser<WideInteger<2>> Circulation::minimise;
template Minimiser<WideInteger<4>> Circulation::minimise;
template Minimiser<WidestInteger> Circulation::minimise;

bool Circulation::is_balanced() const {
  return std::all_of(flows_.begin() + first_artificial_, flows_.end(), [](Index flow) { return flow == 0; });
}

bool Circulation::is_conserved() const {
  std::vector<std::int64_t> net(artificials_.size() + 1);
  for (Index index = 0; index < std::ssize(flows_); ++index) {
    if (flows_[index] < arc(index).low || flows_[index] > arc(index).high) return false;
    net[arc(index).tail] -= flows_[index];
    net[arc(index).head] += flows_[index];
  }
  return std::ranges::count(net, 0) == std::ssize(net);
}

Index Circulation::excess(Index node) const {
  return artificials_[node].tail == node ? flows_[first_artificial_ + node]
                                         : -flows_[first_artificial_ + node];
}

void Circulation::fix_where(const std::function<bool(Index)>& is_done) {
  std::erase_if(open_, [&](Index arc) {
    if (states_[arc] == kInTree || !is_done(arc)) return false;
    states_[arc] = kFixed;
    return true;
  });
}

}  // namespace allotter::match
