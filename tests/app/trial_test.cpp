#include "app/trial.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>

namespace allotter::app {
namespace {

using OptionNames = std::vector<std::string>;

std::string trial_file(const std::string& name, const std::string& content) {
  const std::string path = testing::TempDir() + "allotter-trial-" + std::to_string(getpid()) + name;
  std::ofstream(path) << content;
  return path;
}

Uses uses_beside(const std::string& problem, const std::string& first, const std::string& second,
                 const std::map<std::string, std::string>& options = {}) {
  const Command& command = *std::ranges::find(all_commands(), problem, &Command::name);
  Request request(command.options);
  request.set("file", trial_file("first.csv", first));
  for (const auto& [name, value] : options) request.set(name, value);
  return likely_uses(command, request, trial_file("second.csv", second));
}

constexpr const char* kGrid = "name,saw,lathe\nAna,0.1,0.2\nBo,0.5,0.9\n";

TEST(Trial, ASideTableIsKnownByItsNames) {
  EXPECT_EQ(uses_beside("match", kGrid, "Who,Seats\nAna,2\nBo,1\n").options, OptionNames{"agents"});
  EXPECT_EQ(uses_beside("match", kGrid, "Station,Seats\nsaw,2\nlathe,0\n").options, OptionNames{"tasks"});
  EXPECT_EQ(uses_beside("teams", kGrid, "name,trade\nAna,a\nBo,b\n").options, OptionNames{"agents"});
  EXPECT_EQ(uses_beside("cover", kGrid, "name,count\nAna,2\n").options, OptionNames{"agents"});
  EXPECT_EQ(uses_beside("cover", kGrid, "task,value\nsaw,2\nlathe,1\n").options, OptionNames{"tasks"});
  EXPECT_EQ(uses_beside("match", "name,x,y\nAna,0,0\n", "shop,x,y\nMill,3,4\n").options,
            OptionNames{"task_points"});
}

TEST(Trial, ChoicesAreNotTakenToLackTheirOwnPeople) {
  const std::string form = "Name,1st choice,2nd choice\nAna,Bees,Dams\nBo,Dams,Bees\n";
  EXPECT_EQ(uses_beside("match", form, "Name,Capacity\nAna,2\nBo,1\n").options, OptionNames{"agents"});
  EXPECT_EQ(uses_beside("match", form, "Name,Capacity\nBees,2\nDams,1\nOwls,1\n").options,
            OptionNames{"tasks"});
}

TEST(Trial, APatrolHasSeveralKindsOfTable) {
  const auto use_of = [](const std::string& second, const std::string& sites) {
    return uses_beside("patrol", sites, second, {{"horizon", "4"}}).options;
  };
  EXPECT_EQ(use_of(",depot,pier\ndepot,1,2\npier,2,1\n", "site,rate\ndepot,0\npier,1\n"),
            OptionNames{"travel"});
  EXPECT_EQ(use_of("from,to,length\ndepot,pier,2\n", "site,rate\ndepot,0\npier,1\n"), OptionNames{"roads"});
  EXPECT_EQ(use_of("agent,site\nAna,pier\n", "site,rate,x,y\ndepot,0,0,0\npier,1,1,0\n"),
            OptionNames{"agents"});
}

TEST(Trial, AWrongNameOrAnUnreadColumnLeavesTheUseButNotTheFit) {
  EXPECT_TRUE(uses_beside("match", kGrid, "agent,capacity\nAna,2\nBo,1\n").fit);
  for (const char* second :
       {"agent,capacity\nAna,2\nBoo,1\n", "agent,capacity,Shoe\nAna,2,red\nBo,1,tan\n"}) {
    const Uses uses = uses_beside("match", kGrid, second);
    EXPECT_EQ(uses.options, OptionNames{"agents"}) << second;
    EXPECT_FALSE(uses.fit) << second;
  }
}

TEST(Trial, APlanHasNoSingleUseAndAStrangerHasNone) {
  OptionNames options = uses_beside("match", kGrid, "agent,task\nAna,saw\n").options;
  std::ranges::sort(options);
  EXPECT_EQ(options, (OptionNames{"check", "forbid", "pin", "start"}));
  EXPECT_EQ(uses_beside("match", kGrid, "fruit,colour,taste\nlime,green,sour\n").options, OptionNames());
}

TEST(Trial, ARefusalKeepsWhatWasLookedFor) {
  const Command& command = *std::ranges::find(all_commands(), "schedule", &Command::name);
  Request request(command.options);
  request.set("file", trial_file("jobs.csv", "Thing,duration\nwall,2\n"));
  const Trial trial = try_reading(command, request);
  EXPECT_TRUE(trial.refusal.has_value());
  EXPECT_TRUE(trial.understood.sought.contains("job"));
}

}  // namespace
}  // namespace allotter::app
