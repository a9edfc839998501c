#include "allotter/files.hpp"

#include <gtest/gtest.h>

#include <fstream>

#include "allotter/cover.hpp"
#include "allotter/error.hpp"
#include "allotter/patrol.hpp"
#include "allotter/schedule.hpp"
#include "allotter/teams.hpp"

namespace allotter {
namespace {

std::string scratch_file(const std::string& name, const std::string& content = "") {
  const std::string path = testing::TempDir() + "allotter-" + std::to_string(getpid()) + name;
  std::ofstream(path) << content;
  return path;
}

template <class Problem>
std::string saved_text(ProblemFile<Problem> file, const std::string& extension) {
  const std::string path = scratch_file("saved" + extension);
  file.write(path, solve(file.problem()));
  std::ifstream stream(path);
  return {std::istreambuf_iterator<char>(stream), {}};
}

TEST(Files, EveryProblemIsReadAndWritten) {
  const std::string pairs = scratch_file("pairs.csv", "agent,p,q\na,0.1,0.9\nb,0.8,0.3\n");
  EXPECT_EQ(saved_text(ProblemFile<match::Problem>(pairs, {{"maximize", "1"}}), ".csv"),
            "agent,task,value\na,q,0.9\nb,p,0.8\n");
  EXPECT_EQ(saved_text(ProblemFile<teams::Problem>(pairs, {{"size", "1"}}), ".csv"),
            "agent,task,value\na,p,0.1\nb,q,0.3\n");
  EXPECT_EQ(saved_text(ProblemFile<cover::Problem>(pairs), ".csv"), "agent,task\na,q\nb,p\n");
  const std::string sites = scratch_file("sites.csv", "site,x,y,rate\ndepot,0,0,0\nquay,1,0,1\n");
  EXPECT_EQ(saved_text(ProblemFile<patrol::Problem>(sites, {{"horizon", "1"}, {"step", "5min"}}), ".csv"),
            "agent,site,time,clock\n1,quay,1,00:05\n");
  const std::string jobs =
      scratch_file("jobs.csv", "job,duration,earliest,latest\nline,2,2027-03-01,2027-03-01\n");
  EXPECT_EQ(saved_text(ProblemFile<schedule::Problem>(jobs), ".csv"),
            "job,start,end,start_date,end_date\nline,1,2,2027-03-01,2027-03-02\n");
  EXPECT_FALSE(ProblemFile<schedule::Problem>(jobs).notes().empty());
  EXPECT_THROW(ProblemFile<match::Problem>(pairs, {{"size", "1"}}), InputError);
}

TEST(Files, AProblemFromMemoryGetsAReportAndAnAnswerToWhyNot) {
  const match::Problem problem{PairTable::matrix<std::int64_t>(2, 2, {4, 1, 2, 8})};
  EXPECT_NE(saved_text(ProblemFile(problem), ".html").find("Total: 3, proved optimal"), std::string::npos);
  EXPECT_EQ(match::why_not(problem, match::solve(problem), {0, 0}).loss, Number(9));
}

}  // namespace
}  // namespace allotter
