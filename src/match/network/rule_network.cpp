#include "match/network/rule_network.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {

RuleNetwork::RuleNetwork(const Problem& problem)
    : problem_(problem),
      agent_groups_(problem, true),
      task_groups_(problem, false),
      nodes_(problem.table.agents() + problem.table.tasks() + 2),
      source_(nodes_ - 2),
      is_real_(!has_integer_cells(problem.table)),
      degrees_(source_) {
  const Number cost = -problem.unmatched_cost.value_or(0);
  const bool is_whole = cost.is_integer() && std::abs(cost.to_double()) < 0x1p63;
  first_pair_cost_ = is_whole ? Dyadic(static_cast<std::int64_t>(cost.integer())) : Dyadic(cost.to_double());
  add_pairs();
  if (problem.per_group) add_group_gates();
  add_side(true);
  add_side(false);
  add({source_ + 1, source_, 0, kUnlimited}, {ArcRole::Kind::all_pairs});
}

void RuleNetwork::add_pairs() {
  // A pair takes about 60 bytes in the simplex.
  constexpr std::size_t kMostPairs = 100'000'000;
  const auto cells = stored_cells(problem_.table);
  if (cells > kMostPairs) {
    // They are counted first, since so many arcs take gigabytes.
    std::size_t pairs = 0;
    for_allowed_pairs(problem_, [&](Index, Index, auto) {
      if (++pairs > kMostPairs)
        throw InputError(fmt::format("with {}, a problem may allow at most 100 million pairs",
                                     refused_rule(problem_, kPlainRules)));
    });
  } else if (!problem_.cost_limit) {
    // Each agent and task adds an arc or two.
    reserve_huge(arcs_, cells + 2 * degrees_.size() + 1);
    reserve_huge(cells_, cells);
  }
  Plan pins = problem_.pins;
  std::ranges::sort(pins);
  auto pin = pins.begin();
  const Index agents = problem_.table.agents();
  for_allowed_pairs(problem_, [&](Index agent, Index task, auto cell) {
    const bool is_pinned = pin != pins.end() && *pin == Pair{agent, task};
    if (is_pinned) ++pin;
    arcs_.push_back({agent, agents + task, is_pinned ? 1 : 0, 1});
    // Adding 0 makes both zeros of a double the same.
    cells_.push_back(std::bit_cast<std::int64_t>(cell + 0));
    ++degrees_[agent];
    ++degrees_[agents + task];
  });
}

/// Where an agent could take too many tasks of a group, those pairs leave from a node of their own.
void RuleNetwork::add_group_gates() {
  const Index agents = problem_.table.agents();
  std::vector<Index> counts(task_groups_.names.size());
  std::vector<Index> gates(counts.size(), kNone);
  const auto group_of = [&](Index arc) { return task_groups_.of_member[arcs_[arc].head - agents]; };
  for (Index agent = 0, first = 0; agent < agents; first += degrees_[agent++]) {
    if (capacity_of(problem_, agent) <= *problem_.per_group) continue;
    const Index end = first + degrees_[agent];
    for (Index arc = first; arc < end; ++arc) {
      const Index group = group_of(arc);
      if (group == kNone || counts[group]++ != *problem_.per_group) continue;
      gates[group] = nodes_++;
      add({agent, gates[group], 0, *problem_.per_group}, {ArcRole::Kind::per_group, agent, group});
    }
    for (Index arc = first; arc < end; ++arc) {
      if (group_of(arc) != kNone && gates[group_of(arc)] != kNone) arcs_[arc].tail = gates[group_of(arc)];
    }
    for (Index arc = first; arc < end; ++arc) {
      if (group_of(arc) != kNone) std::tie(counts[group_of(arc)], gates[group_of(arc)]) = std::pair(0, kNone);
    }
  }
}

std::optional<std::pair<Index, Index>> RuleNetwork::limits_of(bool is_agent, Index member, bool is_filled) {
  const Index degree = degrees_[is_agent ? member : problem_.table.agents() + member];
  const Index high = is_agent ? capacity_of(problem_, member) : need_of(problem_, member);
  const Index least = entry_of(is_agent ? problem_.agent_minimums : problem_.task_minimums, member);
  const Index low = std::max(least, is_filled ? high : 0);
  const Index if_used = is_agent || low == 0 ? 0 : entry_of(problem_.minimums_if_used, member);
  if (std::max(low, if_used) <= std::min(high, degree)) return std::pair(std::max(low, if_used), high);
  if (!conflict_.empty()) return std::nullopt;
  conflict_ = fmt::format("{} {} must have {}{}, but {}", is_agent ? "agent" : "task",
                          is_agent ? problem_.table.agent_name(member) : problem_.table.task_name(member),
                          counted(std::max(low, if_used), is_agent ? "task" : "agent"),
                          if_used > low  ? " by its min_if_used"
                          : least == low ? " by its min"
                                         : "",
                          degree <= high
                              ? "has only " + counted(degree, "allowed pair")
                              : fmt::format("its {} only {}", is_agent ? "capacity is" : "needs are", high));
  return std::nullopt;
}

void RuleNetwork::add_side(bool of_agents) {
  const Places places = places_of(problem_);
  const bool is_filled = !is_partial(problem_) && (of_agents ? places.of_agents <= places.of_tasks
                                                             : places.of_tasks <= places.of_agents);
  const bool is_balanced = problem_.balance && of_agents == balances_agents(problem_);
  const Groups& groups = of_agents ? agent_groups_ : task_groups_;
  const auto between = [&](Index inner, Index outer, Index low, Index high) {
    return of_agents ? Arc{outer, inner, low, high} : Arc{inner, outer, low, high};
  };
  const Index end = of_agents ? source_ : source_ + 1;
  std::vector<Index> hubs(groups.names.size(), end);
  for (Index group = 0; group < std::ssize(hubs); ++group) {
    if (groups.limits[group] == kUnlimited) continue;
    hubs[group] = nodes_++;
    add(between(hubs[group], end, 0, groups.limits[group]),
        {of_agents ? ArcRole::Kind::agent_group : ArcRole::Kind::task_group, group, group});
  }
  for (Index member = 0; member < std::ssize(groups.of_member); ++member) {
    const auto limits = limits_of(of_agents, member, is_filled);
    if (!limits) continue;
    const auto [low, high] = *limits;
    Index node = of_agents ? member : problem_.table.agents() + member;
    const Index degree = degrees_[node];
    if (const Index if_used = of_agents || low > 0 ? 0 : entry_of(problem_.minimums_if_used, member);
        if_used > 1) {
      const Index most = std::min(high, degree);
      add({node, nodes_, 0, if_used <= most ? high : 0}, {ArcRole::Kind::if_used, member});
      node = nodes_++;
    }
    const Index group = groups.of_member[member];
    add_loads(between(node, group == kNone ? end : hubs[group], low, high),
              {of_agents ? ArcRole::Kind::agent : ArcRole::Kind::task, member}, is_balanced, degree);
  }
}

/// The cost of a member's load is convex. So each unit whose cost differs from the next gets an arc of its
/// own, and a least flow uses the cheap ones first.
void RuleNetwork::add_loads(Arc whole, ArcRole role, bool is_balanced, Index degree) {
  const auto split_off = [&](Index low, Index high, const ArcRole& part) {
    add({whole.tail, whole.head, low, high}, part);
    whole.low -= low;
    whole.high -= high;
  };
  if (problem_.unmatched_cost && whole.high > 0)
    split_off(std::min(whole.low, 1), 1, {.kind = role.kind, .member = role.member, .is_first_pair = true});
  if (is_balanced) {
    Index load = whole.low;
    if (load > 0) split_off(load, load, role);
    for (role.square = 2 * load + 1; whole.high > 1 && load < degree; ++load, role.square += 2)
      split_off(0, 1, role);
  }
  // A limit of 0 keeps its arc, so that a conflict can name it.
  if (whole.high > 0 || roles_.empty() || roles_.back().kind != role.kind ||
      roles_.back().member != role.member)
    add(whole, role);
}

void RuleNetwork::add(const Arc& arc, const ArcRole& role) {
  arcs_.push_back(arc);
  roles_.push_back(role);
}

const std::string& RuleNetwork::group_name(const ArcRole& role) const {
  return (role.kind == ArcRole::Kind::agent_group ? agent_groups_ : task_groups_).names[role.group];
}

Pair RuleNetwork::pair(Index arc) const {
  const Index tail = arcs_[arc].tail;
  // The nodes of `per_group` come first after the sink, and their arcs first after the pairs'.
  return {tail < source_ ? tail : roles_[tail - source_ - 2].member,
          arcs_[arc].head - problem_.table.agents()};
}

Plan RuleNetwork::plan_of(const std::vector<Index>& flows) const {
  Plan plan;
  for (Index arc = 0; arc < pairs(); ++arc) {
    if (flows[arc] > 0) plan.push_back(pair(arc));
  }
  return plan;
}

double RuleNetwork::cost(Index arc) const {
  if (arc >= pairs()) return role(arc).is_first_pair ? -problem_.unmatched_cost.value_or(0).to_double() : 0;
  const double value = is_real_ ? std::bit_cast<double>(cells_[arc]) : static_cast<double>(cells_[arc]);
  return problem_.sense == Sense::minimize ? value : -value;
}

}  // namespace allotter::match
