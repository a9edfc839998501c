// `schedule` against a brute force that shares no code with it, not even the scoring.

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "schedule/bound/dantzig_wolfe.hpp"
#include "schedule/bound/lp_relaxation.hpp"
#include "schedule/lns/neighbourhood_search.hpp"
#include "schedule/paper/paper.hpp"
#include "schedule/sat/clause_model.hpp"
#include "support/soak.hpp"

namespace allotter::schedule::soak {
namespace {

struct Judged {
  double objective;
  /// How far rounding may move the objective.
  double rounding;
  Plan plan;
};

bool keeps_rules(const Problem& problem, const Plan& plan) {
  const auto periods = static_cast<Index>(problem.scenarios.size());
  const auto runs = [&](Index job, Index period) {
    return plan[job].period <= period &&
           period < plan[job].period + problem.jobs[job].duration(plan[job].period);
  };
  std::vector<double> use(problem.resources.size() * periods);
  for (const auto& [job, start] : plan) {
    const Job& given = problem.jobs[job];
    if (start < given.earliest() || start >= given.starts() || start + given.duration(start) > periods)
      return false;
    for (const auto& load : given.workloads(start)) use[load.resource * periods + load.period] += load.amount;
  }
  for (std::size_t row = 0; row < use.size(); ++row) {
    const Resource& resource = problem.resources[row / periods];
    if (use[row] < resource.min[row % periods] - 1e-5 || use[row] > resource.max[row % periods] + 1e-5)
      return false;
  }
  for (const Exclusion& exclusion : problem.exclusions) {
    for (const Index period : exclusion.periods) {
      if (runs(exclusion.first_job, period) && runs(exclusion.second_job, period)) return false;
    }
  }
  for (const auto& [before, after, lag] : problem.precedences) {
    if (plan[after].period < plan[before].period + problem.jobs[before].duration(plan[before].period) + lag)
      return false;
  }
  return std::ranges::all_of(problem.pins, [&](Start pin) { return plan[pin.job] == pin; });
}

Judged judge(const Problem& problem, const Plan& plan) {
  std::vector<std::vector<long double>> totals;
  totals.reserve(problem.scenarios.size());
  for (const Index count : problem.scenarios) totals.emplace_back(count);
  double size = 0;
  for (const auto& [job, start] : plan) {
    for (const auto& [period, profile] : problem.jobs[job].risks(start)) {
      const auto values = problem.jobs[job].profile(profile);
      for (std::size_t at = 0; at < values.size(); ++at) {
        totals[period][at] += values[at];
        size += std::abs(values[at]);
      }
    }
  }
  long double sum = 0;
  for (auto& total : totals) {
    std::ranges::sort(total);
    const long double mean = std::reduce(total.begin(), total.end()) / total.size();
    const long double quantile =
        total[static_cast<std::size_t>(std::ceil(problem.quantile * static_cast<double>(total.size()))) - 1];
    sum += problem.alpha * mean + (1 - problem.alpha) * std::max(quantile - mean, 0.0L);
  }
  return {static_cast<double>(sum / totals.size()), 1e-14 * size, plan};
}

/// The best is first.
std::vector<Judged> valid_plans(const Problem& problem) {
  std::vector<Judged> plans;
  Plan plan;
  for (Index job = 0; job < std::ssize(problem.jobs); ++job) plan.push_back({job, 0});
  for (std::size_t job = 0; job < plan.size();) {
    if (keeps_rules(problem, plan)) plans.push_back(judge(problem, plan));
    for (job = 0; job < plan.size() && ++plan[job].period == problem.jobs[job].starts(); ++job)
      plan[job].period = 0;
  }
  std::ranges::stable_sort(plans, {}, &Judged::objective);
  return plans;
}

/// Adds precedences that follow some order of the jobs, and so form no cycle.
void add_precedences(Problem& problem, Index count, Random& random) {
  std::vector<Index> order(problem.jobs.size());
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  for (const auto jobs = static_cast<Index>(order.size()); count > 0; --count) {
    const auto [first, second] = std::minmax({random.below(jobs), random.below(jobs)});
    if (first < second)
      problem.precedences.push_back({order[first], order[second], random.chance(0.2) ? 1 : 0});
  }
}

Index end_of(const Problem& problem, const Plan& plan) {
  Index end = 0;
  for (const auto& [job, start] : plan) end = std::max(end, start + problem.jobs[job].duration(start));
  return end;
}

Problem draw_problem(Random& random, Index periods) {
  Problem problem;
  for (Index period = 0; period < periods; ++period) problem.scenarios.push_back(1 + random.below(5));
  problem.alpha = random.pick(std::vector{0.0, 0.3, 0.5, 0.5, 1.0});
  problem.quantile = random.pick(std::vector{0.1, 0.5, 0.6, 0.75, 1.0});
  // Each number takes one of the case's sizes.
  const std::vector<std::vector<double>> mixes{{1},
                                               {1},
                                               {1e-7},
                                               {1e7},
                                               {1, 1, 1e3},
                                               {1e-3, 1, 1e6},
                                               {1e-4, 1e6},
                                               {1, 1, 1, 1e9},
                                               {1, 1, 1, 1e15},
                                               {1e-9, 1e-3, 1, 1e3, 1e9}};
  const auto& risk_sizes = random.pick(mixes);
  const auto& load_sizes = random.chance(0.7) ? mixes[0] : random.pick(mixes);
  for (Index count = random.below(3); count > 0; --count) {
    Resource& resource = problem.resources.emplace_back(Resource{"r" + std::to_string(count), {}, {}});
    for (Index period = 0; period < periods; ++period) {
      resource.max.push_back((6 + random.below(8)) * std::ranges::max(load_sizes));
      resource.min.push_back(random.chance(0.15) ? random.below(3) * random.pick(load_sizes) : 0);
    }
  }
  const Index jobs = 1 + random.below(5);
  const Index least_risk = random.chance(0.3) ? -3 : 0;
  for (Index index = 0; index < jobs; ++index) {
    std::vector<Index> durations(random.chance(0.7) ? periods : 1 + random.below(periods));
    for (Index& duration : durations) duration = 1 + random.below(2);
    Job& job = problem.jobs.emplace_back(
        "j" + std::to_string(index), durations,
        random.chance(0.1) ? random.below(static_cast<Index>(durations.size())) : 0);
    for (Index start = 0; start < job.starts(); ++start) {
      for (Index period = start; period < std::min(start + durations[start], periods); ++period) {
        std::vector<double> risk(problem.scenarios[period]);
        for (double& value : risk) value = (least_risk + random.below(7)) * random.pick(risk_sizes);
        if (random.chance(0.1)) std::ranges::fill(risk, double{risk[0]});
        if (random.chance(0.9)) job.add_risk(start, period, risk);
        for (Index resource = 0; resource < std::ssize(problem.resources); ++resource)
          job.add_workload(start, period, resource, random.below(6) * random.pick(load_sizes));
      }
    }
  }
  for (Index count = random.below(3); count > 0 && jobs > 1; --count) {
    const Index job = random.below(jobs - 1);
    problem.exclusions.push_back({"e", job, job + 1, {random.below(periods), random.below(periods)}});
  }
  if (random.chance(0.2)) problem.pins.push_back({random.below(jobs), random.below(2)});
  return problem;
}

/// Runs the bounds and one of the proofs from a given plan, with no search to find a better one first.
/// Returns the greatest bound that was ever reported.
double bound_from(const Problem& problem, const Plan& plan, Random& random) {
  double greatest = -kInfinity;
  Options options{.work_limit = 300'000, .threads = 1};
  options.on_progress = [&](const Progress& progress) {
    greatest = std::max(greatest, progress.bound.value_or(-kInfinity));
  };
  Run run(options, {"auto"});
  Pace pace(run);
  const Model model(problem);
  Choice choice;
  for (const auto& [job, period] : plan) choice.push_back(model.placement_near(job, period));
  Incumbent incumbent(model, run, {}, Incumbent::Role::part);
  incumbent.consider(choice);
  incumbent.raise_bound(simple_bound(model));
  const auto checked = [&] {
    expect_no_dropped_bound(incumbent.summary());
    return greatest;
  };
  if (random.chance(0.25)) {
    solve_paper_mip(model, incumbent, pace);
    return checked();
  }
  Bound bound = lagrangian_bound(model, choice, incumbent.cost(), pace.after_share(0.002), pace);
  incumbent.raise_bound(bound.value);
  if (random.chance(0.7)) {
    LpRelaxation(model, choice, incumbent.cost(), bound)
        .tighten(bound, incumbent.cost(), pace.after_share(0.1), pace);
    incumbent.raise_bound(bound.value);
  }
  if (random.chance(0.5)) {
    const Candidates candidates =
        random.chance(0.5) ? all_candidates(model) : bound.candidates(model, choice, incumbent.cost());
    prove_by_sets(model, candidates, choice, incumbent.cost(), incumbent, pace.end(), pace,
                  1 + random.below(30));
    return checked();
  }
  NeighbourhoodSearch lns(model, bound, incumbent, Random(0));
  lns.start_from(choice, incumbent.cost());
  lns.prove(pace.end(), pace);
  return checked();
}

TEST(SoakSchedule, EveryClaimAgreesWithBruteForce) {
  std::uint64_t cases = 0;
  std::uint64_t proofs = 0;
  for (const auto seed : soak_seeds(100)) {
    SCOPED_TRACE(seed);
    ++cases;
    Random random(seed);
    Problem problem = draw_problem(random, 2 + random.below(3));
    if (random.chance(0.4)) {
      problem = draw_problem(random, 3 + random.below(3));
      add_precedences(problem, 1 + random.below(4), random);
    }
    const std::vector<Judged> plans = valid_plans(problem);
    Options options{.method = random.chance(0.1) ? "hmpha" : random.chance(0.4) ? "auto" : "mip"};
    options.work_limit = random.chance(0.15) || options.method == "hmpha" ? random.below(20'000) : 200'000;
    options.threads = random.chance(0.1) ? 2 : 1;
    options.seed = random.bits();
    const Plan start = !plans.empty() && random.chance(0.2) ? random.pick(plans).plan : Plan();
    const Result result = solve(problem, options, start);
    const Summary& summary = result.summary;
    expect_no_dropped_bound(summary);
    proofs +=
        static_cast<std::uint64_t>(summary.status == Status::optimal || summary.status == Status::infeasible);
    if (plans.empty()) {
      EXPECT_FALSE(summary.objective);
      continue;
    }
    ASSERT_NE(summary.status, Status::infeasible);
    // No plan may be under a bound by more than the rounding of its own objective.
    double upper_bound = kInfinity;
    for (const Judged& plan : plans)
      upper_bound = std::min(upper_bound, plan.objective + 1e-9 * std::abs(plan.objective) + plan.rounding);
    EXPECT_LE(summary.bound.value_or(-kInfinity).to_double() - upper_bound, 0) << "beside " << upper_bound;
    ASSERT_TRUE(summary.objective || start.empty());
    if (summary.objective) {
      ASSERT_TRUE(keeps_rules(problem, result.plan));
      const Judged found = judge(problem, result.plan);
      EXPECT_NEAR(summary.objective->to_double(), found.objective, found.rounding);
      EXPECT_TRUE(summary.status != Status::optimal ||
                  found.objective <= upper_bound + 2e-6 * std::abs(upper_bound) + found.rounding);
    }
    const auto beaten =
        std::ranges::find_if(plans, [&](const Judged& plan) { return plan.objective > upper_bound; });
    const Plan& poor = beaten != plans.end() && random.chance(0.6) ? beaten->plan : random.pick(plans).plan;
    EXPECT_LE(bound_from(problem, poor, random) - upper_bound, 0) << "beside " << upper_bound;
  }
  EXPECT_GT(proofs, cases * 2 / 3);
}

TEST(SoakSchedule, TheSoonestEndAgreesWithBruteForce) {
  for (const auto seed : soak_seeds(100)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem problem = draw_problem(random, 3 + random.below(4));
    add_precedences(problem, random.below(4), random);
    problem.soonest = true;
    std::vector<Judged> plans = valid_plans(problem);
    std::ranges::stable_sort(plans, {}, [&](const Judged& plan) { return end_of(problem, plan.plan); });
    const Result result =
        solve(problem, {.work_limit = 400'000, .seed = seed, .threads = 1 + random.below(2)});
    expect_no_dropped_bound(result.summary);
    ASSERT_EQ(result.summary.status, plans.empty() ? Status::infeasible : Status::optimal);
    if (plans.empty()) continue;
    ASSERT_TRUE(keeps_rules(problem, result.plan));
    const Index end = end_of(problem, plans[0].plan);
    EXPECT_EQ(end_of(problem, result.plan), end);
    EXPECT_EQ(result.summary.objective->to_double(), end);
    EXPECT_EQ(result.summary.bound->to_double(), end);
    EXPECT_LE(result.risk_bound.value_or(-kInfinity),
              plans[0].objective + 1e-9 * std::abs(plans[0].objective) + plans[0].rounding);
  }
}

/// Jobs of fixed length and workloads, on a horizon that has room for them all in a row.
Problem draw_project(Random& random) {
  constexpr Index kJobs = 7;
  constexpr Index kLongest = 5;
  constexpr Index kPeriods = kJobs * (kLongest + 1);
  Problem problem{.scenarios = std::vector<Index>(kPeriods, 1), .jobs = {}, .soonest = true};
  for (const char* name : {"a", "b"})
    problem.resources.push_back(
        {name, std::vector<double>(kPeriods), std::vector<double>(kPeriods, 6 + random.below(5))});
  for (Index index = 0; index < kJobs; ++index) {
    const Index duration = 1 + random.below(kLongest);
    Job& job = problem.jobs.emplace_back(std::to_string(index),
                                         std::vector<Index>(kPeriods - duration + 1, duration));
    for (const Index resource : {0, 1}) {
      const double amount = random.below(7);
      for (Index start = 0; start < job.starts(); ++start) {
        for (Index period = start; period < start + duration; ++period)
          job.add_workload(start, period, resource, amount);
      }
    }
  }
  add_precedences(problem, random.below(7), random);
  return problem;
}

/// Some order of the jobs, with each at its first free start, gives a project's soonest end.
Index soonest_of_all_orders(const Problem& problem, std::vector<Index>& ends,
                            const std::vector<Resource>& left) {
  std::optional<Index> best;
  for (Index index = 0; index < std::ssize(ends); ++index) {
    const Job& job = problem.jobs[index];
    Index start = 0;
    for (const auto& [before, after, lag] : problem.precedences) {
      if (after == index) start = std::max(start, ends[before] == 0 ? job.starts() : ends[before] + lag);
    }
    if (ends[index] > 0 || start >= job.starts()) continue;
    const auto fits = [&](const Job::Workload& load) {
      return load.amount <= left[load.resource].max[load.period];
    };
    while (!std::ranges::all_of(job.workloads(start), fits)) ++start;
    std::vector<Resource> rest = left;
    for (const auto& load : job.workloads(start)) rest[load.resource].max[load.period] -= load.amount;
    ends[index] = start + job.duration(start);
    const Index end = soonest_of_all_orders(problem, ends, rest);
    best = std::min(best.value_or(end), end);
    ends[index] = 0;
  }
  return best.value_or(std::ranges::max(ends));
}

TEST(SoakSchedule, ClauseLearningAloneFindsAndProvesAProjectsEnd) {
  for (const auto seed : soak_seeds(10)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = draw_project(random);
    std::vector<Index> ends(problem.jobs.size());
    const Index end = soonest_of_all_orders(problem, ends, problem.resources);
    const Options options;
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Model model(problem);
    Incumbent incumbent(model, run, {}, Incumbent::Role::inner, Incumbent::Goal::end);
    ClauseModel clauses(model, model.periods(), pace);
    for (const Index wanted : {end + 3, end - 1, end, end - 2}) {
      EXPECT_EQ(clauses.seek(wanted, incumbent, pace.end(), pace),
                wanted < end ? SatSolver::Answer::refuted : SatSolver::Answer::satisfied);
    }
    EXPECT_EQ(incumbent.cost(), end);
    expect_no_dropped_bound(incumbent.summary());
    const Summary summary = solve(problem, {.threads = 1}).summary;
    expect_no_dropped_bound(summary);
    EXPECT_EQ(summary.objective->to_double(), end);
  }
}

}  // namespace
}  // namespace allotter::schedule::soak
