#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "app/match/document.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/rules.hpp"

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

}  // namespace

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

}  // namespace allotter::app
