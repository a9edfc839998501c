// Races the two minimum-cost flow solvers of `match` on synthetic problems that both accept, in user CPU
// seconds on one thread. The argument, if any, keeps the cases whose name contains it.

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <numeric>

#include "core/numbers/random.hpp"
#include "match/model/evaluate.hpp"
#include "match/network/network.hpp"
#include "match/transport/transport.hpp"

namespace allotter::match {
namespace {

constexpr int kMostSeconds = 8;
std::atomic<bool> is_out_of_time;

struct Shape {
  Index agents;
  Index capacity;
  Index tasks;
  Index needs;
  /// The tasks that each agent may take, or 0 for all.
  Index listed = 0;
};

enum class Costs : std::uint8_t { uniform, bids, rank_4, points, ranks };

std::vector<double> uniform_reals(Random& random, Index count) {
  std::vector<double> values(count);
  std::ranges::generate(values, [&] { return random.uniform(); });
  return values;
}

PairTable random_table(Costs costs, Shape shape) {
  Random random(1);
  const Index dimensions = costs == Costs::points ? 2 : 4;
  const auto of_agents = uniform_reals(random, dimensions * shape.agents);
  const auto of_tasks = uniform_reals(random, dimensions * shape.tasks);
  if (costs == Costs::points) return PairTable::distances(of_agents, of_tasks, dimensions);
  const auto cost = [&](Index agent, Index task) -> std::int64_t {
    if (costs == Costs::uniform) return 1 + random.below(1000);
    if (costs == Costs::bids) return random.chance(0.02) ? 1 + random.below(2) : 3;
    const double* const traits = &of_agents[4 * agent];
    return std::llround(1e4 * std::inner_product(traits, traits + 4, &of_tasks[4 * task], 0.0));
  };
  std::vector<std::int64_t> cells;
  std::vector<PairEntry<std::int64_t>> entries;
  for (Index agent = 0; agent < shape.agents; ++agent) {
    for (Index task = 0; shape.listed == 0 && task < shape.tasks; ++task) cells.push_back(cost(agent, task));
    for (std::vector<Index> chosen; std::ssize(chosen) < shape.listed;) {
      // As in students' choices, the first tasks are far more popular than the last.
      const auto task =
          static_cast<Index>(shape.tasks * std::pow(random.uniform(), costs == Costs::ranks ? 3 : 1));
      if (std::ranges::count(chosen, task) > 0) continue;
      chosen.push_back(task);
      entries.push_back({agent, task, costs == Costs::ranks ? std::ssize(chosen) : cost(agent, task)});
    }
  }
  return shape.listed == 0 ? PairTable::matrix(shape.agents, shape.tasks, std::move(cells))
                           : PairTable::list(shape.agents, shape.tasks, entries);
}

double user_seconds() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_utime.tv_usec);
}

/// The seconds as text. A solver that finishes must agree with `best`, or sets it.
template <class Solve>
std::string timed(const Problem& problem, std::optional<Score>& best, Solve solve) {
  is_out_of_time = false;
  const itimerval timer{{}, {kMostSeconds, 0}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
  const Options options{.threads = 1, .interrupt = &is_out_of_time};
  Run run(options, {"auto"});
  const double before = user_seconds();
  const Result result = solve(run);
  const double seconds = user_seconds() - before;
  if (result.summary.status != Status::optimal) return fmt::format("over {}", kMostSeconds);
  const Score own = score(problem, result.plan);
  if (best && (is_better(problem, own, *best) || is_better(problem, *best, own))) return "DISAGREES";
  best = own;
  return fmt::format("{:.2f}", seconds);
}

void race(std::string_view wanted, const char* kind, Costs costs, Shape shape,
          Objective objective = Objective::sum) {
  const std::string name = fmt::format("{}{}{}, {} of {} × {} of {}", kind,
                                       shape.listed == 0 ? "" : fmt::format(", lists of {}", shape.listed),
                                       objective == Objective::sum ? "" : ", `--bottleneck`", shape.agents,
                                       shape.capacity, shape.tasks, shape.needs);
  if (name.find(wanted) == std::string::npos) return;
  const Problem problem{.table = random_table(costs, shape),
                        .objective = objective,
                        .capacities = std::vector<Index>(shape.agents, shape.capacity),
                        .needs = std::vector<Index>(shape.tasks, shape.needs),
                        .partial = shape.listed > 0};
  std::optional<Score> best;
  const auto paths = timed(problem, best, [&](Run& run) { return solve_transport(problem, 1, run); });
  const auto simplex = timed(problem, best, [&](Run& run) { return solve_network(problem, run); });
  fmt::print("| {} | {} | {} | {} |\n", name, paths, simplex, suits_simplex(problem) ? "Simplex" : "Paths");
  std::fflush(stdout);
}

void race_all(std::string_view wanted) {
  std::signal(SIGVTALRM, [](int) { is_out_of_time = true; });
  fmt::print("| Costs, agents of a capacity × tasks of a need | Paths, s | Simplex, s | Chosen |\n");
  fmt::print("|---|---|---|---|\n");
  for (const Shape shape : {Shape{1500, 6, 2000, 3},
                            {1000, 4, 1000, 4},
                            {350, 24, 2800, 3},
                            {250, 48, 4000, 3},
                            {200, 100, 20'000, 1},
                            {20, 2500, 50'000, 1}}) {
    race(wanted, "Uniform", Costs::uniform, shape);
    race(wanted, "Bids", Costs::bids, shape);
    race(wanted, "Rank 4", Costs::rank_4, shape);
    race(wanted, "Points", Costs::points, shape);
  }
  for (const Shape shape : {Shape{20'000, 1, 500, 50, 10},
                            {20'000, 1, 5000, 4, 10},
                            {3000, 4, 3000, 4, 10},
                            {3000, 4, 3000, 4, 40},
                            {3000, 4, 3000, 4, 160}}) {
    race(wanted, "Ranks", Costs::ranks, shape);
    race(wanted, "Rank 4", Costs::rank_4, shape);
  }
  for (const Shape shape : {Shape{750, 6, 1000, 3}, {100, 100, 10'000, 1}}) {
    race(wanted, "Uniform", Costs::uniform, shape, Objective::bottleneck);
    race(wanted, "Rank 4", Costs::rank_4, shape, Objective::bottleneck);
    race(wanted, "Points", Costs::points, shape, Objective::bottleneck);
  }
}

}  // namespace
}  // namespace allotter::match

int main(int count, char** arguments) {
  allotter::match::race_all(count > 1 ? arguments[1] : "");
  return 0;
}
