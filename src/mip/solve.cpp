#include "mip/solve.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

#include "core/base/platform.hpp"
#include "mip/highs.hpp"
#include "mip/scaling.hpp"

namespace allotter::mip {
namespace {

// An atomic and no lock, because a fork may copy a lock that some other thread holds.
std::atomic<int> running_jobs = 0;  // NOLINT(*-non-const-global-variables)

/// Runs at exit. A job that has been told to stop usually does so at once. One that does not is left running,
/// which is safe: the only statics of HiGHS that it could outlive are a few constant strings.
void wait_briefly() {
  constexpr auto kLongestWait = std::chrono::milliseconds(250);
  const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
  while (running_jobs > 0 && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// Runs a job, which must not throw, on a thread that nobody joins. A process that exits waits a moment for
/// such threads, and no longer. A forked child has none, and does not wait. Where there are no threads, it
/// runs the job to its end.
void run_in_background(std::function<void()> job) {
  if (!platform::kHasThreads) return job();
  [[maybe_unused]] static const bool kHasHooks =
      std::atexit(wait_briefly) == 0 && pthread_atfork(nullptr, nullptr, [] { running_jobs = 0; }) == 0;
  ++running_jobs;
  try {
    std::thread([job = std::move(job)]() mutable {
      std::exchange(job, nullptr)();
      --running_jobs;
    }).detach();
  } catch (...) {
    --running_jobs;
    throw;
  }
}

/// Even on small, well-scaled models, HiGHS gave a false optimum in about one soak case of 60,000. So a proof
/// that took no more than this work, about 20 ms, counts only as far as a run with other settings agrees.
constexpr double kCheapWork = 20'000;
constexpr std::size_t kFewEntries = 5000;  // a larger model is never proved that cheaply
/// In Pace's units, a simplex iteration and the set-up each cost a fixed part, and a part for each entry.
constexpr double kIterationWork = 30, kEntriesAWork = 500, kSetUpWork = 5000, kSetUpWorkAnEntry = 3;

/// What the caller and the thread that runs HiGHS share.
struct Channel {
  std::mutex mutex;
  std::condition_variable changed;
  /// The solutions that the caller has not seen, each with the bound when it was found. The caller gets them
  /// all, so that none depends on when it looks.
  std::vector<std::pair<std::vector<double>, double>> solutions;
  Ending ending = Ending::stopped;
  double bound = -kFree;
  std::exception_ptr error;
  bool is_done = false;
  std::atomic<bool> should_stop = false;
  double work = 0;

  // Fixed before the thread starts.
  double most_work = kFree;
  double work_per_iteration = 0;
  Scaling scaling;
  /// Without threads, HiGHS runs on the caller's, and its callback calls this to let the caller act.
  std::function<void()> yield;
};

/// One run of HiGHS. Its objectives are in scaled cost.
struct Attempt {
  const Model& model;
  Channel& channel;
  double most_work;
  /// Its bound is withheld until it has done this much work, since a quicker proof must be confirmed.
  double silent_work;
  /// Only solutions better than this are passed on.
  double best = kFree;
  double bound = -kFree;
  double work = 0;
  Ending ending = Ending::stopped;
  /// HiGHS failed or gave an infeasible solution, which presolve can cause. Its claims are then ignored.
  bool is_faulty = false;
};

/// Whether the values keep the rows, with far more leeway than HiGHS's tolerances need.
bool keeps_rows(const Model& model, const double* values) {
  constexpr double kLeeway = 1e-3;
  constexpr double kRounding = 1e-6;
  for (Index row = 0; row < model.rows(); ++row) {
    double sum = 0;
    double leeway = kLeeway;
    for (Index entry = model.row_start[row]; entry < model.row_start[row + 1]; ++entry) {
      const double term = model.entry_value[entry] * values[model.entry_column[entry]];
      sum += term;
      leeway += kRounding * std::abs(term);
    }
    if (!(sum >= model.row_low[row] - leeway && sum <= model.row_high[row] + leeway)) return false;
  }
  return true;
}

void on_event(int event, const char* /*message*/, const HighsCallbackDataOut* out, HighsCallbackDataIn* in,
              void* data) {
  Attempt& attempt = *static_cast<Attempt*>(data);
  Channel& channel = attempt.channel;
  if (channel.yield) channel.yield();
  const std::scoped_lock lock(channel.mutex);
  if (event == kHighsCallbackMipImprovingSolution) {
    if (!(out->objective_function_value < attempt.best)) return;
    attempt.is_faulty = attempt.is_faulty || !keeps_rows(attempt.model, out->mip_solution);
    if (attempt.is_faulty) return;
    attempt.best = out->objective_function_value;
    channel.solutions.emplace_back(std::vector(out->mip_solution, out->mip_solution + out->mip_solution_size),
                                   channel.bound);
    channel.changed.notify_one();
    return;
  }
  if (std::isfinite(out->mip_dual_bound)) attempt.bound = std::max(attempt.bound, out->mip_dual_bound);
  const auto iterations = static_cast<double>(std::max<std::int64_t>(out->mip_total_lp_iterations, 0));
  attempt.work = std::max(attempt.work + channel.work_per_iteration, iterations * channel.work_per_iteration);
  if (attempt.work > attempt.silent_work && !attempt.is_faulty)
    channel.bound = channel.scaling.bound_of(attempt.bound);
  in->user_interrupt =
      static_cast<int>(channel.should_stop || attempt.is_faulty || attempt.work > attempt.most_work);
}

void run_highs(const Model& model, const Request& request, double seconds, Attempt& attempt) {
  const Highs highs;
  highs.set("time_limit", seconds);
  highs.set("mip_rel_gap", request.gap);
  highs.set("mip_abs_gap", 0.0);
  highs.set("mip_feasibility_tolerance", 1e-7);  // a tenth of the default, so as to be under kProofGap
  if (request.trust_start) {
    for (const char* heuristic :
         {"mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost",
          "mip_heuristic_run_feasibility_jump"}) {
      highs.set(heuristic, false);
    }
  }
  if (!request.presolve) highs.set("presolve", "off");
  if (request.is_deep) {
    highs.set("mip_allow_restart", false);
    highs.set("mip_pool_soft_limit", 100);
  }
  Highs::require(
      Highs_passMip(highs.get(), model.columns(), model.rows(), static_cast<Index>(model.entries()),
                    kHighsMatrixFormatRowwise, kHighsObjSenseMinimize, model.constant, model.costs.data(),
                    model.column_low.data(), model.column_high.data(), model.row_low.data(),
                    model.row_high.data(), model.row_start.data(), model.entry_column.data(),
                    model.entry_value.data(), model.integer.data()),
      "the model");
  if (!request.start.empty()) Highs_setSolution(highs.get(), request.start.data(), nullptr, nullptr, nullptr);
  Highs_setCallback(highs.get(), on_event, &attempt);
  Highs_startCallback(highs.get(), kHighsCallbackMipImprovingSolution);
  Highs_startCallback(highs.get(), kHighsCallbackMipInterrupt);
  if (Highs_run(highs.get()) == kHighsStatusError) attempt.is_faulty = true;

  if (attempt.is_faulty) return;
  const HighsInt status = Highs_getModelStatus(highs.get());
  if (status == kHighsModelStatusInfeasible || status == kHighsModelStatusUnboundedOrInfeasible) {
    if (attempt.best == kFree) attempt.ending = Ending::infeasible;
    return;
  }
  HighsInt solution = kHighsSolutionStatusNone;
  Highs_getIntInfoValue(highs.get(), "primal_solution_status", &solution);
  double objective = Highs_getObjectiveValue(highs.get());
  if (solution == kHighsSolutionStatusFeasible) {
    std::vector<double> values(model.columns());
    Highs_getSolution(highs.get(), values.data(), nullptr, nullptr, nullptr);
    attempt.is_faulty = !keeps_rows(model, values.data());
    if (attempt.is_faulty) return;
    const std::scoped_lock lock(attempt.channel.mutex);
    if (objective <= attempt.best + 1e-9 * std::abs(objective))
      attempt.channel.solutions.emplace_back(std::move(values), attempt.channel.bound);
    attempt.best = std::min(attempt.best, objective);
  }
  if (status != kHighsModelStatusOptimal) return;
  attempt.ending = Ending::solved;
  if (std::ranges::count(model.integer, 1) > 0)
    Highs_getDoubleInfoValue(highs.get(), "mip_dual_bound", &objective);
  attempt.bound = std::max(attempt.bound, objective);
}

/// After a fault, runs again without presolve. Confirms a quick proof by a run with other settings.
void run_and_confirm(const Model& model, const Request& request, bool wants_bound, double seconds,
                     Channel& channel) {
  const bool is_small = model.entries() <= kFewEntries;
  Attempt first{model, channel, channel.most_work, is_small ? kCheapWork : -1};
  run_highs(model, request, seconds, first);
  if (first.is_faulty && request.presolve) {
    first.is_faulty = false;
    first.bound = -kFree;
    run_highs(model, {.gap = request.gap, .start = request.start, .presolve = false}, seconds, first);
  }
  if (first.is_faulty) first.bound = -kFree;
  const bool is_claim = first.ending == Ending::infeasible || (first.ending == Ending::solved && wants_bound);
  Attempt second{model, channel, 4 * kCheapWork, kFree, first.best};
  if (is_claim && first.work <= first.silent_work) {
    run_highs(model, {.gap = request.gap, .trust_start = true, .presolve = !request.presolve}, seconds,
              second);
    if (second.best < kFree && first.ending == Ending::infeasible) {
      first.ending = second.ending;
      first.bound = -kFree;
    }
    first.bound = std::min(first.bound, second.ending == Ending::solved ? second.bound : second.best);
  }
  const std::scoped_lock lock(channel.mutex);
  channel.ending = first.ending;
  if (first.ending != Ending::infeasible) channel.bound = channel.scaling.bound_of(first.bound);
  channel.work = first.work + second.work;
}

Outcome solve_without_columns(const Model& model, const Request& request) {
  for (Index row = 0; row < model.rows(); ++row) {
    if (model.row_low[row] > 0 || model.row_high[row] < 0) return {Ending::infeasible, {}};
  }
  if (request.on_solution) request.on_solution({});
  if (request.on_bound) request.on_bound(model.constant);
  return {Ending::solved, {}, model.constant};
}

bool is_moot(const Request& request, const Pace& pace) {
  return !pace.repeats() && request.is_moot && request.is_moot();
}

/// Passes on the solutions and the bound so far. Returns whether HiGHS has ended.
bool pass_on(Channel& channel, const Request& request, const Pace& pace, Outcome& latest) {
  std::unique_lock lock(channel.mutex);
  const auto solutions = std::exchange(channel.solutions, {});
  const bool is_done = channel.is_done;
  if (!solutions.empty()) latest.values = solutions.back().first;
  latest.ending = channel.ending;
  latest.bound = channel.bound;
  lock.unlock();
  for (const auto& [values, bound] : solutions) {
    // A solution found after the gap had closed is ignored, however late the caller looks.
    if (!pace.repeats() && pace.counts_work()) {
      if (bound > -kFree && request.on_bound) request.on_bound(bound);
      if (is_moot(request, pace)) break;
    }
    if (request.on_solution) request.on_solution(values);
  }
  if (latest.bound > -kFree && request.on_bound) request.on_bound(latest.bound);
  return is_done;
}

bool is_unwanted(const Request& request, const Pace& pace) {
  return pace.run().should_stop() || (!pace.counts_work() && pace.over(request.until)) ||
         is_moot(request, pace);
}

/// Calls pass_on until HiGHS ends or is no longer wanted. Returns whether it ended.
bool relay(Channel& channel, const Request& request, const Pace& pace, Outcome& latest) {
  constexpr std::chrono::milliseconds kPollInterval(10);
  do {
    std::unique_lock lock(channel.mutex);
    channel.changed.wait_for(lock, kPollInterval,
                             [&] { return channel.is_done || !channel.solutions.empty(); });
    lock.unlock();
    if (pass_on(channel, request, pace, latest)) return true;
  } while (!is_unwanted(request, pace));
  return false;
}

}  // namespace

Outcome solve(Model model, const Request& request, Pace& pace) {
  if (model.columns() == 0) return solve_without_columns(model, request);
  if (pace.over(request.until)) return {};
  const double seconds = std::max(std::min(request.until, pace.end()) - pace.now(), 0.0);
  const auto channel = std::make_shared<Channel>();
  channel->scaling = condition(model);
  channel->work_per_iteration = kIterationWork + static_cast<double>(model.entries()) / kEntriesAWork;
  if (pace.counts_work(request.until)) channel->most_work = seconds * Pace::kWorkPerSecond;
  pace.charge(kSetUpWork + kSetUpWorkAnEntry * static_cast<double>(model.entries()));

  const Request settings{.gap = request.gap,
                         .start = request.start,
                         .trust_start = request.trust_start,
                         .presolve = request.presolve,
                         .is_deep = request.is_deep};
  Outcome outcome;
  if (!platform::kHasThreads) {
    channel->yield = [&] {
      pass_on(*channel, request, pace, outcome);
      channel->should_stop = is_unwanted(request, pace);
    };
  }
  run_in_background([=, model = std::move(model), wants_bound = bool(request.on_bound),
                     limit = pace.counts_work() ? kFree : seconds] {
    std::exception_ptr error;
    try {
      run_and_confirm(model, settings, wants_bound, limit, *channel);
    } catch (...) {
      error = std::current_exception();
    }
    const std::scoped_lock lock(channel->mutex);
    channel->error = error;
    channel->is_done = true;
    channel->changed.notify_one();
  });
  // However this function ends, HiGHS is told to stop.
  const auto stop = [](Channel* shared) { shared->should_stop = true; };
  const std::unique_ptr<Channel, decltype(stop)> stopper(channel.get(), stop);
  if (!relay(*channel, request, pace, outcome)) return outcome;
  if (channel->error) std::rethrow_exception(channel->error);
  // A moot solve may end or be abandoned, as timing has it, so it is charged in neither case.
  if (!is_moot(request, pace)) pace.charge(channel->work);
  return outcome;
}

}  // namespace allotter::mip
