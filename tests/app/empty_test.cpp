// Problems with an empty side, solved and saved through the public headers.

#include "allotter/cover.hpp"
#include "allotter/patrol.hpp"
#include "allotter/schedule.hpp"
#include "allotter/teams.hpp"
#include "app/replay.hpp"

namespace allotter::app::replay {
namespace {

template <class Problem>
void expect_empty_plan(const Problem& problem, const std::string& header) {
  const auto result = solve(problem);
  EXPECT_EQ(result.summary.status, Status::optimal);
  EXPECT_EQ(result.summary.objective, Number(0));
  EXPECT_TRUE(result.plan.empty());
  EXPECT_TRUE(evaluate(problem, result.plan).valid());

  const ScratchFolder scratch;
  ProblemFile file(problem);
  for (const char* name : {"a.csv", "a.json", "a.xlsx", "a.html"}) file.write(scratch.path / name, result);
  EXPECT_EQ(content_of(scratch.path / "a.csv"), header + '\n');
  EXPECT_NE(content_of(scratch.path / "a.json").find(R"("plan":[])"), std::string::npos);
  // A report in which every agent is left out is amber.
  const std::string page = content_of(scratch.path / "a.html");
  EXPECT_TRUE(page.find(R"(<header class="optimal">)") != std::string::npos ||
              page.find(R"(<header class="doubtful">)") != std::string::npos);
}

TEST(EmptySides, NoAgentsOrNoTasks) {
  for (const auto& [agents, tasks] : {Pair{0, 0}, Pair{3, 0}, Pair{0, 3}}) {
    for (const PairTable& table :
         {PairTable::matrix<double>(agents, tasks, {}), PairTable::list<double>(agents, tasks, {})}) {
      expect_empty_plan(match::Problem{table}, "agent,task,value");
      expect_empty_plan(match::Problem{table, Sense::maximize, match::Objective::bottleneck},
                        "agent,task,value");
      expect_empty_plan(cover::Problem{table}, "agent,task");
      expect_empty_plan(cover::Problem{cover::Ranges{table, table}}, "agent,task");
      expect_empty_plan(cover::Problem{cover::Scenarios{{table, table}}}, "agent,task");
      const teams::Problem pairs{.table = table, .size = 2};
      if (tasks == 0) expect_empty_plan(pairs, "agent,task,value");
      EXPECT_EQ(solve(pairs).summary.status, tasks == 0 ? Status::optimal : Status::infeasible);
    }
    const PairTable points = PairTable::distances(std::vector<double>(agents), std::vector<double>(tasks), 1);
    expect_empty_plan(match::Problem{points}, "agent,task,value");
  }
}

TEST(EmptySides, NoSitesOrNoAgentsToPatrol) {
  expect_empty_plan(patrol::Problem{{}, {}, {}, 5}, "agent,site,time");
  expect_empty_plan(patrol::Problem{{{"quay", 1}}, {}, {1}, 5}, "agent,site,time");
  EXPECT_THROW(solve(patrol::Problem{{}, {{"Ana"}}, {}, 5}), InputError);
}

TEST(EmptySides, NoJobs) {
  expect_empty_plan(schedule::Problem{{1, 1}, {}}, "job,start,end");
  expect_empty_plan(
      schedule::Problem{.scenarios = {1}, .jobs = {}, .resources = {{"crew", {0}, {1}}}, .soonest = true},
      "job,start,end");
}

}  // namespace
}  // namespace allotter::app::replay
