#include "allotter/error.hpp"
#include "match/cases.hpp"

namespace allotter::match {
namespace {

// P1 to P4 are from Sang-Un Lee, "Polynomial Time Algorithm for Worker Assignment Problem".
TEST(LeesExamples, P1) {
  const PairTable table = table_of({{13, 24, 31, 19, 40, 29},
                                    {18, 25, 30, 15, 43, 22},
                                    {20, 20, 27, 25, 34, 33},
                                    {23, 26, 28, 18, 37, 30},
                                    {28, 33, 34, 17, 38, 20},
                                    {19, 36, 25, 27, 45, 24}});
  EXPECT_EQ(objective_of({table, Sense::maximize}), "193");
  EXPECT_EQ(objective_of({table, Sense::maximize, Objective::bottleneck}), "26");
  EXPECT_EQ(solve({table, Sense::maximize, Objective::bottleneck}, {"dsa"}).summary.objective, Number(26));

  // The steps of the paper's Table 3, which does not write down the second deletion.
  const Result traced = solve({table, Sense::maximize}, {"sda"}, {}, {.trace = true});
  std::string steps;
  for (const auto& [kind, pair] : traced.trace)
    steps +=
        (kind == TraceStep::Kind::select ? " +" : " -") + table.value(pair.agent, pair.task)->to_string();
  EXPECT_EQ(steps, " -23 +28 +36 +25 +30 -30 +31 +43");
  EXPECT_EQ(traced.summary.objective, Number(193));
}

TEST(LeesExamples, P2ToP4) {
  const auto least_maximum = [](const std::vector<std::vector<double>>& rows) {
    const Problem problem{table_of(rows), Sense::minimize, Objective::bottleneck};
    EXPECT_EQ(solve(problem, {"dsa"}).summary.objective, solve(problem).summary.objective);
    return objective_of(problem);
  };
  EXPECT_EQ(least_maximum({{4, 3, 7}, {1, 6, 6}, {0, 2, 5}}), "5");
  EXPECT_EQ(least_maximum({{8, 2, 3, 3}, {2, 7, 5, 8}, {0, 9, 8, 4}, {2, 5, 6, 3}}), "5");
  EXPECT_EQ(
      least_maximum({{3, 6, 5, 9, 8}, {6, 7, 4, 2, 8}, {7, 3, 10, 14, 11}, {9, 6, 5, 6, 2}, {6, 3, 8, 7, 9}}),
      "6");
}

TEST(MatchEvaluate, ListsEveryBrokenRule) {
  const Problem problem{
      table_of({{1, kInfinity, 3}, {4, 5, 6}, {7, 8, 9}}), Sense::minimize, Objective::sum, {{2, 2}}};
  const Evaluation evaluation = evaluate(problem, {{0, 1}, {0, 0}, {1, 0}});
  std::vector<std::string> rules;
  rules.reserve(evaluation.violations.size());
  for (const Violation& violation : evaluation.violations) rules.push_back(violation.rule);
  EXPECT_EQ(rules, (std::vector<std::string>{"forbidden_pair", "agent_repeated", "task_repeated",
                                             "agent_unmatched", "task_unmatched", "pin_dropped"}));
  EXPECT_FALSE(evaluation.objective);
  EXPECT_THROW(evaluate(problem, {{0, 3}}), InputError);
}

TEST(MatchStart, IsKeptUnlessBeaten) {
  const Problem problem{table_of({{1, 1, 5}, {1, 1, 5}, {5, 5, 1}})};
  const Plan as_good{{0, 1}, {1, 0}, {2, 2}};
  EXPECT_EQ(solve(problem, {}, as_good).plan, as_good);
  EXPECT_EQ(solve(problem, {}, {{0, 2}, {1, 1}, {2, 0}}).summary.objective, Number(3));
  EXPECT_EQ(solve(problem, {}, {{0, 2}}).summary.objective, Number(3));
}

TEST(MatchStart, SurvivesAnInterrupt) {
  const std::atomic<bool> interrupt = true;
  Options options;
  options.interrupt = &interrupt;
  const Problem problem{table_of({{1, 2}, {2, 100}})};
  const Summary greedy = solve(problem, options).summary;
  EXPECT_EQ(greedy.status, Status::feasible);
  EXPECT_EQ(greedy.stopped_by, StopReason::interrupt);
  EXPECT_EQ(greedy.objective, Number(101));
  EXPECT_EQ(solve(problem, options, {{0, 1}, {1, 0}}).summary.objective, Number(4));
}

TEST(MatchPins, ThatClashAreNamed) {
  const PairTable table = table_of({{1, 2}, {3, 4}}).with_names({"Ann", "Bo"}, {"saw", "lathe"});
  EXPECT_EQ(solve({table, Sense::minimize, Objective::sum, {{0, 0}, {1, 0}}}).summary.reason,
            "in the pins, task saw has both agent Ann and agent Bo");
}

}  // namespace
}  // namespace allotter::match
