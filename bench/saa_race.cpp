// Times `saa` beside the paper's brute force, which scores every plan on every scenario, on the same
// samples. Prints the seconds of each, and their mean optima.

#include <fmt/format.h>

#include <array>

#include "core/run/run.hpp"
#include "cover/model/outcomes.hpp"

namespace {

using namespace allotter;

constexpr Index kAgents = 10;
constexpr Index kTasks = 4;
constexpr Index kSamples = 20;
constexpr Index kReplications = 20;
using ByScenario = std::array<double, kSamples>;

double best_mean(const cover::Sampler& sampler) {
  std::array<std::array<ByScenario, kTasks>, kAgents> misses{};
  for (Index agent = 0; agent < kAgents; ++agent) {
    for (Index task = 0; task < kTasks; ++task) sampler.draw_misses({agent, task}, 0, misses[agent][task]);
  }
  double least = kTasks;
  for (unsigned plan = 0; plan < 1U << 2 * kAgents; ++plan) {
    std::array<ByScenario, kTasks> left;  // NOLINT(*-member-init): filled next.
    for (ByScenario& of_task : left) of_task.fill(1);
    for (Index agent = 0; agent < kAgents; ++agent) {
      const unsigned task = plan >> 2 * agent & 3;
      for (Index at = 0; at < kSamples; ++at) left[task][at] *= misses[agent][task][at];
    }
    double total = 0;
    for (Index at = 0; at < kSamples; ++at)
      total += (left[0][at] + left[1][at]) + (left[2][at] + left[3][at]);
    least = std::min(least, total / kSamples);
  }
  return kTasks - least;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
  const auto table = [](double chance) {
    return PairTable::matrix(kAgents, kTasks, std::vector(std::size_t{kAgents} * kTasks, chance));
  };
  const cover::Problem problem{cover::Ranges{table(0.3), table(0.7)}};
  for (const int threads : {1, 0}) {
    double seconds = 1e9;
    double upper = 0;
    for (int repeat = 0; repeat < 20; ++repeat) {
      const Stopwatch watch;
      upper = cover::solve(problem, {.method = "saa", .threads = threads},
                           {.sampling = {kSamples, kSamples, kReplications}})
                  .estimate->upper;
      seconds = std::min(seconds, watch.seconds());
    }
    fmt::print("{} {}\n", seconds, upper);
  }
  const Stopwatch watch;
  double upper = 0;
  for (Index at = 0; at < kReplications; ++at) {
    upper += best_mean(cover::Sampler(problem, kSamples, Random(0).split(0).split(at).split(0), false)) /
             kReplications;
  }
  fmt::print("{} {}\n", watch.seconds(), upper);
  return 0;
}
