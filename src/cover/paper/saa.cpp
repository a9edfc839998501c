#include "cover/paper/saa.hpp"

#include "core/numbers/statistics.hpp"
#include "core/run/message.hpp"

namespace allotter::cover {
namespace {

constexpr double kConfidence = 0.95;
constexpr double kSolvingShare = 0.95;  // of the time; the rest is for scoring the plan on fresh scenarios

/// One sample's solution, in shortfalls.
struct Replication {
  Plan plan;
  double shortfall = kInfinity;
  double bound = 0;
  /// Of the plan that it started from.
  double first_shortfall = 0;
};

struct Draw {
  SampleSolver solver;
  Index samples;
  bool stratified;
  /// The gap at which a sample counts as solved.
  double gap = 0;
};

/// Its shortfall is infinite if the run stopped before the sample was drawn.
Replication solve_sample(const Problem& problem, const Draw& draw, const Plan& first, Random random,
                         int threads, Pace& pace) try {
  const Sampler sampler(problem, draw.samples, random.split(0), draw.stratified, &pace.run());
  const Model model = Model::sampled(problem, draw.samples, sampler, &pace.run());
  Incumbent incumbent(pace.run(), {.role = Incumbent::Role::inner, .gap = draw.gap}, {});
  pace.charge(20);
  draw.solver(model, model.teams_of(first), incumbent, threads, random.split(1), pace);
  const std::vector<double> of_first =
      first.empty() ? std::vector{0.0} : sampler.shortfalls(first, &pace.run());
  if (of_first.empty()) return {};
  return {model.plan_of(*incumbent.plan()), incumbent.cost(), incumbent.bound(),
          tail_mean(of_first, problem.cvar)};
} catch (const Model::Unfinished&) {
  return {};
}

/// Fills in the replications that other ranks made.
void merge_ranks(Run& run, std::vector<Replication>& all) {
  if (run.ranks() == 1) return;
  std::string own = message::pack(run.has_false_bound());
  for (std::size_t at = run.rank(); at < all.size(); at += run.ranks())
    own += message::pack(at, all[at].plan, all[at].shortfall, all[at].bound, all[at].first_shortfall);
  for (const std::string& bytes : run.swap_with_peers(own)) {
    std::string_view rest = bytes;
    bool has_false_bound = false;
    message::unpack(rest, has_false_bound);
    if (has_false_bound) run.distrust_bounds();
    while (!rest.empty()) {
      std::size_t at = 0;
      message::unpack(rest, at);
      Replication& one = all.at(at);
      message::unpack(rest, one.plan, one.shortfall, one.bound, one.first_shortfall);
    }
  }
}

/// The replications that were made before the run stopped. Each has an equal share of the time to `until`.
/// They are dealt out to the ranks in turn.
std::vector<Replication> replicate(const Problem& problem, const Draw& draw, Index count, const Plan& first,
                                   Random random, double until, Pace& pace) {
  Run& run = pace.run();
  const Index own_count = (count - run.rank() + run.ranks() - 1) / run.ranks();
  const int threads = std::min(run.threads(), own_count);
  const double budget = until - pace.now();
  std::vector<Replication> all(count);
  std::atomic<Index> next = 0;
  pace.in_parallel(threads, [&](int, Pace& shared) {
    for (Index turn = 0; (turn = next++) < own_count && (turn == 0 || !run.should_stop());) {
      const Index turns_left = (own_count - turn + threads - 1) / threads;
      Pace own = shared.until(shared.now() +
                              (pace.repeats() ? budget / count : (until - shared.now()) / turns_left));
      const Index at = run.rank() + turn * run.ranks();
      all[at] = solve_sample(problem, draw, first, random.split(at), 1, own);
    }
  });
  pace.charge(budget * Pace::kWorkPerSecond);
  merge_ranks(run, all);
  std::erase_if(all, [](const Replication& replication) { return replication.shortfall == kInfinity; });
  return all;
}

/// Rockafellar and Uryasev's terms, whose mean is the CVaR of the losses. They give it a sample variance.
std::vector<double> tail_terms(std::vector<double> losses, double level) {
  if (level == 1) return losses;
  const auto tail = static_cast<std::size_t>(std::ceil(level * static_cast<double>(losses.size())));
  const double edge = nth_value(losses, losses.size() - tail);
  for (double& loss : losses) loss = edge + std::max(loss - edge, 0.0) / level;
  return losses;
}

Estimate estimate_of(const Problem& problem, Index samples, std::size_t replications, SampleMean bound,
                     SampleMean shortfall, double gap_variance, Index degrees) {
  const double total = total_value(problem);
  const double limit =
      shortfall.mean - bound.mean + student_quantile(kConfidence, degrees) * std::sqrt(gap_variance);
  return {samples,
          static_cast<Index>(replications),
          total - bound.mean,
          total - shortfall.mean,
          bound.variance,
          shortfall.variance,
          gap_variance,
          std::max(limit, 0.0)};
}

}  // namespace

Sampled sample_average_approximation(const Problem& problem, const Sampling& settings, SampleSolver solver,
                                     Pace& pace) {
  const Random random(pace.run().options().seed);
  pace.run().report("sampling");
  const auto replications = replicate(problem, {solver, settings.samples, false}, settings.replications, {},
                                      random.split(0), pace.after_share(kSolvingShare), pace);
  if (pace.run().rank() > 0 || replications.empty()) return {};
  Sampled result{std::ranges::min(replications, {}, &Replication::shortfall).plan, {}};
  if (replications.size() < 2) return result;
  const SampleMean bound = mean_of(mapped(replications, &Replication::bound));
  const Sampler fresh(problem, settings.evaluation, random.split(1), false, &pace.run());
  std::vector<double> losses = fresh.shortfalls(result.plan, &pace.run());
  if (losses.empty()) return result;
  const SampleMean shortfall = mean_of(tail_terms(std::move(losses), problem.cvar));
  const Index degrees = std::min(static_cast<Index>(replications.size()), settings.evaluation) - 1;
  result.estimate = estimate_of(problem, settings.samples, replications.size(), bound, shortfall,
                                bound.variance + shortfall.variance, degrees);
  return result;
}

Sampled sample_sequentially(const Problem& problem, const Sampling& settings, SampleSolver solver, Plan first,
                            const std::function<double(const Plan&)>& shortfall_of,
                            const std::function<void(const Plan&)>& on_plan, Pace& pace) {
  constexpr double kMostDrawn = 2e7;  // chances in the next planning sample, which limits memory
  // The plan comes from a larger sample, solved more closely, than those that judge it. A round leaves most
  // of the time to the later ones, whose samples are larger.
  constexpr Index kPlanningSize = 4;
  constexpr double kPlanningCloseness = 20, kPlanningShare = 0.1, kJudgingShare = 0.3;
  const Random random(pace.run().options().seed);
  Sampled result{std::move(first), {}};
  double shortfall = shortfall_of(result.plan);
  const double pairs = static_cast<double>(result.plan.size() + 1) * (first_table(problem).tasks() + 1);
  // CVaR sees only the worst scenarios, so the first sample aims to have five of them.
  auto samples = static_cast<Index>(
      std::clamp(5 / problem.cvar, 1.0 * settings.samples, std::max(1e4, 1.0 * settings.samples)));
  for (std::uint64_t round = 0; !pace.over(); ++round, samples *= 2) {
    const double wanted = settings.precision * (total_value(problem) - shortfall);
    // A sample's own gap widens the interval, so it may take only a quarter of the width that is wanted.
    const double gap = shortfall > 0 ? std::min(wanted / shortfall / 4, 0.05) : 0;
    pace.run().report("sampling", total_value(problem) - shortfall);
    Pace planning = pace.until(pace.after_share(kPlanningShare));
    Plan found = solve_sample(problem, {solver, kPlanningSize * samples, true, gap / kPlanningCloseness},
                              result.plan, random.split(2 * round), pace.run().threads(), planning)
                     .plan;
    pace.catch_up(planning);
    if (const double value = found.empty() || pace.run().should_stop() ? kInfinity : shortfall_of(found);
        value < shortfall) {
      // The old plan's gap interval also holds for a better plan.
      shortfall = value;
      result.plan = std::move(found);
      on_plan(result.plan);
    }
    const auto replications =
        replicate(problem, {solver, samples, true, gap}, settings.replications, result.plan,
                  random.split(2 * round + 1), pace.after_share(kJudgingShare), pace);
    if (replications.size() < 2) break;
    const SampleMean gaps =
        mean_of(mapped(replications, [](const Replication& one) { return one.first_shortfall - one.bound; }));
    const Estimate estimate =
        estimate_of(problem, samples, replications.size(), mean_of(mapped(replications, &Replication::bound)),
                    mean_of(mapped(replications, &Replication::first_shortfall)), gaps.variance,
                    static_cast<Index>(replications.size()) - 1);
    // Once samples are too large to solve in time, the interval widens again.
    if (result.estimate && estimate.gap_limit > 1.5 * result.estimate->gap_limit) break;
    result.estimate = estimate;
    if (estimate.gap_limit <= wanted) pace.run().stop(StopReason::gap);
    if (2.0 * kPlanningSize * samples * pairs > kMostDrawn) break;
  }
  return result;
}

}  // namespace allotter::cover
