// By Hoffman's theorem, a circulation fails exactly if more must enter some set of nodes than can leave it.
// The arcs around such a set are the rules that conflict.

#include <fmt/format.h>

#include <map>

#include "core/base/lists.hpp"
#include "core/base/text.hpp"
#include "match/model/alternating_paths.hpp"
#include "match/network/network.hpp"

namespace allotter::match {
namespace {

constexpr std::size_t kMostNamed = 6;

/// The rules of one kind around the set, and the sum of their limits.
struct Part {
  std::vector<std::string> names;
  std::size_t pairs = 0;

  void add(std::string name, Index count) {
    if (names.empty() || names.back() != name) names.push_back(std::move(name));
    pairs += count;
  }
};

class Cut {
 public:
  /// `is_upstream` marks the side that has too much.
  Cut(const RuleNetwork& network, const std::vector<bool>& is_upstream) : network_(network) {
    const PairTable& table = network.problem().table;
    for (Index index = 0; index < std::ssize(network.arcs()); ++index) {
      const Arc& arc = network.arcs()[index];
      const bool is_limit = is_upstream[arc.tail];
      if (is_limit == is_upstream[arc.head] || (!is_limit && arc.low == 0)) continue;
      if (index < network.pairs() && is_limit) {
        ++allowed_pairs_;
      } else if (index < network.pairs()) {
        const auto [agent, task] = network.pair(index);
        pins_.push_back(fmt::format("{} on {}", table.agent_name(agent), table.task_name(task)));
      } else {
        const ArcRole& role = network.role(index);
        (is_limit ? limits_ : demands_)[role.kind].add(name_of(role), is_limit ? arc.high : arc.low);
      }
    }
  }

  [[nodiscard]] std::size_t size() const {
    std::size_t count = pins_.size();
    for (const auto* parts : {&demands_, &limits_}) {
      for (const auto& [kind, part] : *parts) count += part.names.size();
    }
    return count;
  }

  [[nodiscard]] std::string sentence() const {
    auto demands = mapped(demands_, [](const auto& entry) { return clause(entry, "must have"); });
    if (!pins_.empty()) demands.push_back("the pins put " + in_words(pins_, kMostNamed));
    auto limits = mapped(limits_, [](const auto& entry) { return clause(entry, "can have only"); });
    if (allowed_pairs_ > 0 || limits.empty())
      limits.push_back(fmt::format("only {} {} allowed for that",
                                   counted(allowed_pairs_, limits.empty() ? "pair" : "other pair"),
                                   allowed_pairs_ == 1 ? "is" : "are"));
    return fmt::format("{}, but {}", fmt::join(demands, ", and "), fmt::join(limits, ", and "));
  }

 private:
  using Kind = ArcRole::Kind;

  [[nodiscard]] std::string name_of(const ArcRole& role) const {
    const PairTable& table = network_.problem().table;
    if (role.kind == Kind::per_group)
      return fmt::format("{} in {}", table.agent_name(role.member), network_.group_name(role));
    if (role.group != kNone) return network_.group_name(role);
    return role.kind == Kind::agent ? table.agent_name(role.member) : table.task_name(role.member);
  }

  static std::string clause(const std::pair<const Kind, Part>& entry, std::string_view verb) {
    const auto& [kind, part] = entry;
    const bool is_group = kind == Kind::agent_group || kind == Kind::task_group;
    const bool is_agent = kind == Kind::agent || kind == Kind::per_group;
    const char* member = is_group ? "group" : is_agent ? "agent" : "task";
    const char* unit = is_group ? "pair" : is_agent ? "task" : "agent";
    const std::string subject = kind == Kind::per_group
                                    ? "by the limit per group, " + in_words(part.names, kMostNamed)
                                    : members_in_words(member, part.names, kMostNamed);
    return fmt::format("{} {} {}{}{}", subject, verb, counted(part.pairs, unit),
                       part.names.size() == 1 ? "" : " in all",
                       kind == Kind::if_used ? ", given min_if_used" : "");
  }

  const RuleNetwork& network_;
  std::map<Kind, Part> demands_;
  std::map<Kind, Part> limits_;
  std::vector<std::string> pins_;
  std::size_t allowed_pairs_ = 0;
};

/// By node, whether more could flow to it from `start`, or from it to `start`.
std::vector<bool> reach(const RuleNetwork& network, const Circulation& flow,
                        const SparseMatrix<Index>& around, Index start, bool is_forward) {
  std::vector<bool> is_reached(network.nodes());
  std::vector<Index> queue{start};
  is_reached[start] = true;
  for (std::size_t at = 0; at < queue.size(); ++at) {
    around.for_row(queue[at], [&](Index next, Index index) {
      const Arc& arc = network.arcs()[index];
      const bool has_room =
          (arc.head == next) == is_forward ? flow.flow(index) < arc.high : flow.flow(index) > arc.low;
      if (!has_room || is_reached[next]) return;
      is_reached[next] = true;
      queue.push_back(next);
    });
  }
  return is_reached;
}

}  // namespace

std::string explain_conflict(const RuleNetwork& network, const Circulation& flow) {
  // Each node that is out of balance gives a cut, for a pass over the arcs. The shortest is reported.
  constexpr int kMostTries = 4;
  const auto around = SparseMatrix<Index>::gather(network.nodes(), network.nodes(), [&](auto add) {
    for (Index index = 0; index < std::ssize(network.arcs()); ++index) {
      add(network.arcs()[index].tail, network.arcs()[index].head, index);
      add(network.arcs()[index].head, network.arcs()[index].tail, index);
    }
  });
  std::pair<std::size_t, std::string> shortest{std::numeric_limits<std::size_t>::max(), ""};
  for (const bool is_forward : {true, false}) {
    for (Index node = 0, tries = 0; node < network.nodes() && tries < kMostTries; ++node) {
      if (is_forward ? flow.excess(node) <= 0 : flow.excess(node) >= 0) continue;
      ++tries;
      std::vector<bool> is_upstream = reach(network, flow, around, node, is_forward);
      if (!is_forward) is_upstream.flip();
      if (const Cut cut(network, is_upstream); cut.size() < shortest.first)
        shortest = {cut.size(), cut.sentence()};
    }
  }
  return shortest.second;
}

}  // namespace allotter::match
