#include "app/match/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>

#include "app/pairs/document.hpp"
#include "core/numbers/vector_target.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"
#include "match/model/rules.hpp"
#include "report/assets.hpp"

namespace allotter::app {
namespace {

struct RankCounts {
  RankCounts(const PairTable& ranks, const match::Plan& plan) {
    for (const auto& [agent, task] : plan) {
      const auto rank = static_cast<std::size_t>(ranks.value(agent, task).value_or(0).to_double());
      by_rank.resize(std::max(by_rank.size(), rank));
      ++(rank == 0 ? unranked : by_rank[rank - 1]);
    }
  }

  /// From the first choice.
  std::vector<Index> by_rank;
  Index unranked = 0;
};

std::string ordinal(std::size_t rank) {
  static constexpr std::array kEndings{"th", "st", "nd", "rd"};
  return fmt::format("{}{}", rank, kEndings.at(rank % 10 > 3 || rank % 100 / 10 == 1 ? 0 : rank % 10));
}

std::string choices_in_words(const RankCounts& counts) {
  std::vector<std::string> parts;
  for (std::size_t at = 0; at < counts.by_rank.size(); ++at) {
    if (counts.by_rank[at] == 0) continue;
    parts.push_back(fmt::format(fmt::runtime(parts.empty() ? "{} got their {} choice" : "{} their {}"),
                                counts.by_rank[at], ordinal(at + 1)));
  }
  if (counts.unranked > 0)
    parts.push_back(
        fmt::format("{} {}a task that they did not rank", counts.unranked, parts.empty() ? "got " : ""));
  return fmt::format("Choices: {}.", in_words(parts, 20));
}

std::string loads_in_words(bool of_agents, const std::vector<Index>& loads) {
  std::map<Index, std::size_t, std::greater<>> members;
  for (const Index load : loads) ++members[load];
  std::vector<std::string> parts;
  parts.reserve(members.size());
  for (const auto& [load, count] : members) {
    parts.push_back(fmt::format("{} with {}", counted(count, of_agents ? "agent" : "task"),
                                counted(load, of_agents ? "task" : "agent")));
  }
  return fmt::format("Loads: {}.", in_words(parts));
}

Number sum_of_pairs(const match::Problem& problem, const match::Plan& plan) {
  ExactSum sum;
  for (const auto& [agent, task] : plan) sum.add(problem.table.value(agent, task).value_or(0));
  return sum.value();
}

/// What a plan does for the choices, the loads and those who stay out.
std::vector<std::string> rule_remarks(const match::Problem& problem, const MatchAnswer& answer) {
  const match::Plan& plan = answer.result.plan;
  std::vector<std::string> remarks;
  if (answer.ranks && !plan.empty()) remarks.push_back(choices_in_words({*answer.ranks, plan}));
  if (problem.balance && !plan.empty()) {
    const match::Loads loads(problem.table, plan);
    const bool of_agents = match::balances_agents(problem);
    remarks.push_back(loads_in_words(of_agents, of_agents ? loads.of_agents : loads.of_tasks));
  }
  if (problem.unmatched_cost) {
    const match::Loads loads(problem.table, plan);
    remarks.push_back(fmt::format("The pairs come to {}. Staying out costs {} each, for {} and {}.",
                                  shown(sum_of_pairs(problem, plan)), shown(problem.unmatched_cost),
                                  counted(std::ranges::count(loads.of_agents, 0), "agent"),
                                  counted(std::ranges::count(loads.of_tasks, 0), "task")));
  }
  if (answer.settings.lottery)
    remarks.push_back(fmt::format("Ties were drawn by lot, with the seed {}.", answer.seed));
  return remarks;
}

void write_rule_details(ValueWriter& json, const match::Problem& problem, const MatchAnswer& answer) {
  const match::Plan& plan = answer.result.plan;
  if (problem.objective != match::Objective::sum || problem.unmatched_cost)
    json.key("sum").value(sum_of_pairs(problem, plan));
  if (answer.ranks) {
    const RankCounts counts(*answer.ranks, plan);
    json.key("rank_counts").values(counts.by_rank);
    json.key("unranked").value(counts.unranked);
  }
  if (!problem.balance) return;
  const match::Loads loads(problem.table, plan);
  json.key("sum_of_squares").value(match::sum_of_squares(problem, loads));
  json.key("loads").object([&] {
    const bool of_agents = match::balances_agents(problem);
    const std::vector<Index>& counts = of_agents ? loads.of_agents : loads.of_tasks;
    for (Index at = 0; at < std::ssize(counts); ++at)
      json.key(of_agents ? problem.table.agent_name(at) : problem.table.task_name(at)).value(counts[at]);
  });
}

/// Those with a place that the plan leaves open.
struct LeftOut {
  std::vector<std::string> agents;
  std::vector<std::string> tasks;
};

/// A capacity is a limit, so an agent is left out only if it has no task at all.
LeftOut left_out_of(const match::Problem& problem, const match::Plan& plan) {
  const match::Vacancies open = match::vacancies_of(problem, plan);
  LeftOut left;
  for (Index agent = 0; agent < problem.table.agents(); ++agent) {
    if (open.of_agents[agent] == match::capacity_of(problem, agent))
      left.agents.push_back(problem.table.agent_name(agent));
  }
  for (Index task = 0; task < problem.table.tasks(); ++task) {
    if (open.of_tasks[task] > 0) left.tasks.push_back(problem.table.task_name(task));
  }
  return left;
}

/// "Ana on saw and Bo on drill": the pairs that the first plan lacks. Both must be in order.
std::string changes_in_words(const PairTable& table, const match::Plan& from, const match::Plan& to) {
  std::vector<std::string> names;
  for (const Pair& pair : to) {
    if (!std::ranges::binary_search(from, pair))
      names.push_back(fmt::format("{} on {}", table.agent_name(pair.agent), table.task_name(pair.task)));
  }
  return in_words(names, 6);
}

/// How the best plan with a pair compares with the best of all.
std::string loss_in_words(const match::Problem& problem, const match::Result& best,
                          const match::WhyNot& asked) {
  const match::Score own = match::score(problem, asked.result.plan);
  const match::Score other = match::score(problem, best.plan);
  if (own.pairs < other.pairs && !problem.unmatched_cost)
    return own.pairs + 1 == other.pairs ? "with one pair fewer"
                                        : fmt::format("with {} pairs fewer", other.pairs - own.pairs);
  if (own.squares > other.squares) return "with less even loads";
  if (!asked.loss) return "though that is not proved best";
  if (asked.loss->to_double() != 0) return fmt::format("which is {} worse", shown(asked.loss));
  return own.worst_first == other.worst_first ? "which is just as good" : "but its other pairs are worse";
}

std::string why_not_in_words(const match::Problem& problem, const match::Result& best,
                             const match::WhyNot& asked) {
  const PairTable& table = problem.table;
  const std::string pair = changes_in_words(table, {}, {asked.pair});
  const Summary& other = asked.result.summary;
  if (std::ranges::binary_search(best.plan, asked.pair)) return fmt::format("The plan already has {}.", pair);
  if (other.status == Status::unknown)
    return fmt::format("The run ended before a plan with {} was found.", pair);
  if (!other.objective) return fmt::format("No plan has {}: {}.", pair, other.reason);
  return fmt::format("With {}, the best plan comes to {}, {}. It puts {}.", pair, shown(other.objective),
                     loss_in_words(problem, best, asked),
                     changes_in_words(table, best.plan, asked.result.plan));
}

std::vector<std::string> match_remarks(const match::Problem& problem, const MatchAnswer& answer) {
  const match::Result& result = answer.result;
  std::vector<std::string> remarks = rule_remarks(problem, answer);
  LeftOut left = left_out_of(problem, result.plan);
  if (!left.agents.empty()) remarks.push_back(fmt::format("Agents with no task: {}.", in_words(left.agents)));
  // Where people choose among more places than they can fill, a task's needs are only its limit.
  const bool are_limits = (answer.ranks || !match::kPlainRules.includes(match::rules_of(problem))) &&
                          !match::balances_agents(problem);
  if (are_limits) {
    left.tasks.clear();
    const match::Loads loads(problem.table, result.plan);
    for (Index task = 0; task < problem.table.tasks(); ++task) {
      if (loads.of_tasks[task] == 0) left.tasks.push_back(problem.table.task_name(task));
    }
  }
  if (!left.tasks.empty())
    remarks.push_back(fmt::format("Tasks {}: {}.",
                                  problem.needs.empty() || are_limits ? "with no agent" : "short of agents",
                                  in_words(left.tasks)));
  for (std::size_t rank = 1; rank < result.best.size(); ++rank) {
    remarks.push_back(fmt::format("Plan {}: {}, with {}.", rank + 1, shown(result.best[rank].objective),
                                  changes_in_words(problem.table, result.plan, result.best[rank].plan)));
  }
  if (answer.settings.best > 1 && std::ssize(result.best) < answer.settings.best) {
    remarks.emplace_back(result.summary.stopped_by == StopReason::proof
                             ? "There are no other plans."
                             : "The run ended before more plans were ranked.");
  }
  if (answer.why_not) remarks.push_back(why_not_in_words(problem, result, *answer.why_not));
  for (std::string& remark : remarks) remark = printable(remark);
  std::ranges::move(trace_lines(problem.table, result.trace), std::back_inserter(remarks));
  return remarks;
}

void write_why_not(ValueWriter& json, const PairTable& table, const match::WhyNot& asked) {
  const Summary& other = asked.result.summary;
  json.key("agent").value(table.agent_name(asked.pair.agent));
  json.key("task").value(table.task_name(asked.pair.task));
  json.key("status").value(to_string(other.status));
  json.key("objective").value(other.objective);
  json.key("loss").value(asked.loss);
  if (!other.reason.empty()) json.key("reason").value(other.reason);
  write_plan(json.key("plan"), pair_rows(table, asked.result.plan));
}

void write_prices(ValueWriter& json, const PairTable& table, const match::Result& result) {
  json.key("agent_prices").object([&] {
    for (Index agent = 0; agent < table.agents(); ++agent)
      json.key(table.agent_name(agent)).value(result.agent_prices[agent]);
  });
  json.key("task_prices").object([&] {
    for (Index task = 0; task < table.tasks(); ++task)
      json.key(table.task_name(task)).value(result.task_prices[task]);
  });
}

void write_match_details(ValueWriter& json, const match::Problem& problem, const MatchAnswer& answer) {
  const match::Result& result = answer.result;
  const bool is_bottleneck = problem.objective != match::Objective::sum;
  json.key("vector_target").value(vector_target());
  if (!result.summary.objective) return;
  write_rule_details(json, problem, answer);
  if (answer.seconds_to_value) json.key("seconds_to_value").value(answer.seconds_to_value);
  const LeftOut left = left_out_of(problem, result.plan);
  json.key("unmatched_agents").values(left.agents);
  json.key("unmatched_tasks").values(left.tasks);
  if (answer.by_paper) write_trace(json, problem.table, result.trace, answer.settings.trace);
  if (answer.settings.best > 1) {
    json.key("best").objects(result.best, [&](const match::RankedPlan& ranked) {
      json.key("objective").value(ranked.objective);
      if (is_bottleneck) json.key("sum").value(match::score(problem, ranked.plan).sum.value());
      write_plan(json.key("plan"), pair_rows(problem.table, ranked.plan));
    });
  }
  if (answer.why_not)
    json.key("why_not").object([&] { write_why_not(json, problem.table, *answer.why_not); });
  if (!result.agent_prices.empty()) write_prices(json, problem.table, result);
}

void draw_match(ValueWriter& json, const match::Problem& problem, const match::Plan& plan) {
  const auto cost = [&](Pair pair) {
    const auto value = problem.table.value(pair.agent, pair.task);
    return !value ? Number(kInfinity) : problem.sense == Sense::minimize ? *value : -*value;
  };
  const Number worst = plan.empty() ? 0 : std::ranges::max(plan | std::views::transform(cost), std::less());
  json.key("worst").value(problem.objective != match::Objective::sum ? "Bottleneck" : "Worst pair");
  draw_pairs(json, problem.table, plan, [&](Pair pair) { return cost(pair) == worst; });
}

}  // namespace

Document match_document(const match::Problem& problem, const MatchAnswer& answer) {
  Document document(pair_rows(problem.table, answer.result.plan));
  document.objective_title = problem.objective != match::Objective::sum ? "Worst pair" : "Total";
  document.summary = answer.result.summary;
  document.details = [&](ValueWriter& json) { write_match_details(json, problem, answer); };
  document.picture = [&](ValueWriter& json) { draw_match(json, problem, answer.result.plan); };
  document.caution = caution_about(problem.table, answer.result.plan);
  document.script = report::assets::kPairs;
  if (answer.result.summary.objective) document.remarks = match_remarks(problem, answer);
  return document;
}

}  // namespace allotter::app
