#include "cover/model/problem.hpp"

#include <fmt/format.h>

#include "core/base/constants.hpp"
#include "core/base/text.hpp"

namespace allotter::cover {
namespace {

void require(bool holds, std::string_view fault) {
  if (!holds) throw InputError(std::string(fault));
}

[[noreturn]] void refuse(const PairTable& names, Pair pair, std::string_view fault) {
  throw InputError(fmt::format("agent {}, task {}: {}", quote(names.agent_name(pair.agent)),
                               quote(names.task_name(pair.task)), fault));
}

void validate_table(const PairTable& table, const PairTable& first, std::string_view what) {
  require(table.agents() == first.agents() && table.tasks() == first.tasks(), "the tables differ in size");
  for (Index agent = 0; agent < table.agents(); ++agent) {
    for_chances(table, agent, [&](Index task, double chance) {
      if (!(chance >= 0 && chance <= 1))
        refuse(first, {agent, task}, fmt::format("the chance {} is not from 0 to 1", chance));
    });
    if (&table == &first) continue;
    const auto require_in = [&](const PairTable& one, const PairTable& other) {
      for_chances(one, agent, [&](Index task, double) {
        if (!other.value(agent, task))
          refuse(first, {agent, task}, fmt::format("the pair is in one {} but not in another", what));
      });
    };
    require_in(table, first);
    require_in(first, table);
  }
}

void validate_chances(const Problem& problem) {
  const auto* scenarios = std::get_if<Scenarios>(&problem.chances);
  require(scenarios == nullptr || !scenarios->tables.empty(), "there are no scenarios");
  const PairTable& first = first_table(problem);
  validate_table(first, first, "");
  if (const auto* ranges = std::get_if<Ranges>(&problem.chances)) {
    require(ranges->correlation >= 0 && ranges->correlation <= 1, "the correlation must be from 0 to 1");
    validate_table(ranges->high, first, "end of the ranges");
    for (Index agent = 0; agent < first.agents(); ++agent) {
      for_chances(first, agent, [&](Index task, double low) {
        if (low > chance_of(ranges->high, {agent, task})) refuse(first, {agent, task}, "low is above high");
      });
    }
  }
  if (scenarios == nullptr) return;
  for (const PairTable& table : scenarios->tables) validate_table(table, first, "scenario");
  const std::vector<double>& weights = scenarios->weights;
  if (weights.empty()) return;
  require(weights.size() == scenarios->tables.size(), "each scenario needs one weight");
  require(
      std::ranges::all_of(weights, [](double weight) { return weight >= 0 && weight < kLargestNumber; }) &&
          std::ranges::max(weights) > 0,
      "the scenarios' weights must be 0 or more, and not all 0");
}

}  // namespace

const PairTable& first_table(const Problem& problem) {
  if (const auto* ranges = std::get_if<Ranges>(&problem.chances)) return ranges->low;
  if (const auto* scenarios = std::get_if<Scenarios>(&problem.chances)) return scenarios->tables[0];
  return std::get<PairTable>(problem.chances);
}

double total_value(const Problem& problem) {
  return problem.values.empty() ? first_table(problem).tasks() : sum_of(problem.values);
}

std::vector<double> likelihoods(const Scenarios& scenarios) {
  std::vector<double> shares = scenarios.weights;
  shares.resize(scenarios.tables.size(), 1);
  return normalised(shares);
}

void validate(const Problem& problem, const Plan& plan) {
  validate_chances(problem);
  const PairTable& table = first_table(problem);
  require(problem.values.empty() || std::ssize(problem.values) == table.tasks(), "each task needs one value");
  require(problem.counts.empty() || std::ssize(problem.counts) == table.agents(),
          "each agent needs one count");
  require(
      std::ranges::all_of(problem.values, [](double value) { return value >= 0 && value <= kLargestNumber; }),
      "a task's value must be from 0 to 1e100");
  require(std::ranges::all_of(problem.counts, [](Index count) { return count >= 0; }),
          "an agent's count must be 0 or more");
  if (sum_of(problem.counts) > kMostCopies) {
    throw InputError(fmt::format("the agents have more than {} copies in all", kMostCopies));
  }
  require(problem.cvar > 0 && problem.cvar <= 1, "the CVaR level must be above 0 and at most 1");
  for (const Plan* pairs : {&problem.pins, &plan}) {
    for (const auto& [agent, task] : *pairs) {
      require(agent >= 0 && agent < table.agents() && task >= 0 && task < table.tasks(),
              "a plan has an index that is out of range");
    }
  }
}

void validate(const Settings& settings) {
  const auto& [draws, kept_share, greedy_plans, random_share, rounds, patience] = settings.cross_entropy;
  require(std::min({draws, greedy_plans, rounds, patience}) >= 1,
          "the draws, greedy plans and rounds must be 1 or more");
  require(kept_share <= 1 && kept_share * draws >= 1,
          "the kept share must be at most 1, and keep at least one plan");
  require(random_share >= 0 && random_share <= 1, "the random share must be from 0 to 1");
  const auto& [samples, evaluation, replications, precision] = settings.sampling;
  require(samples >= 1, "the samples must be 1 or more");
  require(evaluation >= 2 && replications >= 2,
          "a variance needs at least 2 replications and 2 scenarios of evaluation");
  require(precision >= 0, "the precision must be 0 or more");
}

}  // namespace allotter::cover
