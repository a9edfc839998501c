#include "mip/solve.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>

#include "core/base/platform.hpp"
#include "mip/background.hpp"
#include "mip/highs.hpp"
#include "mip/scaling.hpp"

namespace allotter::mip {
namespace {

/// Even on small, well-scaled models, HiGHS gave a false optimum in about one soak case of 60,000. So a proof
/// that took no more than this work, about 20 ms, counts only as far as a run with other settings agrees.
constexpr double kCheapWork = 20'000;
constexpr std::size_t kFewEntries = 5000;

/// What the caller and the thread that runs HiGHS share.
struct Exchange {
  std::mutex mutex;
  std::condition_variable changed;
  /// The solutions that the caller has not seen. It sees every one, so that none depends on the wall clock.
  std::vector<std::vector<double>> news;
  Ending ending = Ending::stopped;
  double bound = -kFree;
  std::exception_ptr error;
  bool is_done = false;
  bool should_stop = false;
  double work = 0;

  // Fixed before the thread starts.
  double most_work = kFree;
  double work_per_iteration = 0;
  Scaling scaling;
  /// Where there are no threads, HiGHS runs on the caller's, and gives it a turn through this.
  std::function<void()> yield;
};

/// One run of HiGHS. Its objectives are in scaled cost.
struct Attempt {
  const Model& model;
  Exchange& exchange;
  double most_work;
  /// Its bound is kept from the caller until it has done this much work.
  double silent_work;
  /// Only better solutions than this are news.
  double best = kFree;
  double bound = -kFree;
  double work = 0;
  Ending ending = Ending::stopped;
  /// It failed or gave a false solution, as presolve has made it do. Its claims then count for nothing.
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
  Exchange& exchange = attempt.exchange;
  if (exchange.yield) exchange.yield();
  const std::scoped_lock lock(exchange.mutex);
  if (event == kHighsCallbackMipImprovingSolution) {
    if (!(out->objective_function_value < attempt.best)) return;
    attempt.is_faulty = attempt.is_faulty || !keeps_rows(attempt.model, out->mip_solution);
    if (attempt.is_faulty) return;
    attempt.best = out->objective_function_value;
    exchange.news.emplace_back(out->mip_solution, out->mip_solution + out->mip_solution_size);
    exchange.changed.notify_one();
    return;
  }
  if (std::isfinite(out->mip_dual_bound)) attempt.bound = std::max(attempt.bound, out->mip_dual_bound);
  const auto iterations = static_cast<double>(std::max<std::int64_t>(out->mip_total_lp_iterations, 0));
  attempt.work =
      std::max(attempt.work + exchange.work_per_iteration, iterations * exchange.work_per_iteration);
  if (attempt.work > attempt.silent_work && !attempt.is_faulty)
    exchange.bound = exchange.scaling.bound_of(attempt.bound);
  in->user_interrupt =
      static_cast<int>(exchange.should_stop || attempt.is_faulty || attempt.work > attempt.most_work);
}

void load(const Highs& highs, const Model& model) {
  Highs::require(
      Highs_passMip(highs.get(), model.columns(), model.rows(), static_cast<Index>(model.entries()),
                    kHighsMatrixFormatRowwise, kHighsObjSenseMinimize, model.constant, model.costs.data(),
                    model.column_low.data(), model.column_high.data(), model.row_low.data(),
                    model.row_high.data(), model.row_start.data(), model.entry_column.data(),
                    model.entry_value.data(), model.integer.data()),
      "the model");
}

void run_highs(const Model& model, const Request& request, double seconds, Attempt& attempt) {
  const Highs highs;
  highs.set("time_limit", seconds);
  highs.set("mip_rel_gap", request.gap);
  highs.set("mip_abs_gap", 0.0);
  highs.set("mip_feasibility_tolerance", 1e-7);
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
  load(highs, model);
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
    const std::scoped_lock lock(attempt.exchange.mutex);
    if (objective <= attempt.best + 1e-9 * std::abs(objective))
      attempt.exchange.news.push_back(std::move(values));
    attempt.best = std::min(attempt.best, objective);
  }
  if (status != kHighsModelStatusOptimal) return;
  attempt.ending = Ending::solved;
  if (std::ranges::count(model.integer, 1) > 0)
    Highs_getDoubleInfoValue(highs.get(), "mip_dual_bound", &objective);
  attempt.bound = std::max(attempt.bound, objective);
}

void run_and_confirm(const Model& model, const Request& request, bool wants_bound, double seconds,
                     Exchange& exchange) {
  const bool is_small = model.entries() <= kFewEntries;
  Attempt first{model, exchange, exchange.most_work, is_small ? kCheapWork : -1};
  run_highs(model, request, seconds, first);
  if (first.is_faulty && request.presolve) {
    first.is_faulty = false;
    first.bound = -kFree;
    run_highs(model, {.gap = request.gap, .start = request.start, .presolve = false}, seconds, first);
  }
  if (first.is_faulty) first.bound = -kFree;
  const bool is_claim = first.ending == Ending::infeasible || (first.ending == Ending::solved && wants_bound);
  Attempt second{model, exchange, 4 * kCheapWork, kFree, first.best};
  if (is_claim && first.work <= first.silent_work) {
    run_highs(model, {.gap = request.gap, .trust_start = true, .presolve = !request.presolve}, seconds,
              second);
    if (second.best < kFree && first.ending == Ending::infeasible) {
      first.ending = second.ending;
      first.bound = -kFree;
    }
    first.bound = std::min(first.bound, second.ending == Ending::solved ? second.bound : second.best);
  }
  const std::scoped_lock lock(exchange.mutex);
  exchange.ending = first.ending;
  if (first.ending != Ending::infeasible) exchange.bound = exchange.scaling.bound_of(first.bound);
  exchange.work = first.work + second.work;
}

Outcome solve_without_columns(const Model& model, const Request& request) {
  for (Index row = 0; row < model.rows(); ++row) {
    if (model.row_low[row] > 0 || model.row_high[row] < 0) return {Ending::infeasible, {}};
  }
  if (request.on_solution) request.on_solution({});
  if (request.on_bound) request.on_bound(model.constant);
  return {Ending::solved, {}, model.constant};
}

/// Passes on HiGHS's news so far. Returns whether it has ended.
bool pass_on(Exchange& exchange, const Request& request, Outcome& latest) {
  std::unique_lock lock(exchange.mutex);
  const auto news = std::exchange(exchange.news, {});
  const bool is_done = exchange.is_done;
  if (!news.empty()) latest.values = news.back();
  latest.ending = exchange.ending;
  latest.bound = exchange.bound;
  lock.unlock();
  for (const std::vector<double>& values : news) {
    if (request.on_solution) request.on_solution(values);
  }
  if (latest.bound > -kFree && request.on_bound) request.on_bound(latest.bound);
  return is_done;
}

bool is_unwanted(const Request& request, const Pace& pace) {
  return pace.run().should_stop() ||
         (!pace.repeats() && (pace.over(request.until) || (request.is_moot && request.is_moot())));
}

/// Passes on the news until HiGHS ends or is no longer wanted. Returns whether it ended.
bool relay(Exchange& exchange, const Request& request, const Pace& pace, Outcome& latest) {
  for (;;) {
    std::unique_lock lock(exchange.mutex);
    exchange.changed.wait_for(lock, std::chrono::milliseconds(10),
                              [&] { return exchange.is_done || !exchange.news.empty(); });
    lock.unlock();
    if (pass_on(exchange, request, latest)) return true;
    if (is_unwanted(request, pace)) return false;
  }
}

}  // namespace

Outcome solve(Model model, const Request& request, Pace& pace) {
  if (model.columns() == 0) return solve_without_columns(model, request);
  if (pace.over(request.until)) return {};
  const double seconds = std::max(std::min(request.until, pace.end()) - pace.now(), 0.0);
  const auto exchange = std::make_shared<Exchange>();
  exchange->scaling = condition(model);
  exchange->work_per_iteration = 30 + static_cast<double>(model.entries()) / 500;
  if (pace.repeats()) exchange->most_work = seconds * Pace::kWorkPerSecond;
  pace.charge(5000 + 3 * static_cast<double>(model.entries()));

  const Request settings{.gap = request.gap,
                         .start = request.start,
                         .trust_start = request.trust_start,
                         .presolve = request.presolve,
                         .is_deep = request.is_deep};
  Outcome outcome;
  if (!platform::kHasThreads) {
    exchange->yield = [&] {
      pass_on(*exchange, request, outcome);
      exchange->should_stop = is_unwanted(request, pace);
    };
  }
  run_in_background([=, model = std::move(model), wants_bound = bool(request.on_bound),
                     limit = pace.repeats() ? kFree : seconds] {
    std::exception_ptr error;
    try {
      run_and_confirm(model, settings, wants_bound, limit, *exchange);
    } catch (...) {
      error = std::current_exception();
    }
    const std::scoped_lock lock(exchange->mutex);
    exchange->error = error;
    exchange->is_done = true;
    exchange->changed.notify_one();
  });
  const auto abandon = [&] {
    const std::scoped_lock lock(exchange->mutex);
    exchange->should_stop = true;
  };

  bool ended = false;
  try {
    ended = relay(*exchange, request, pace, outcome);
  } catch (...) {
    abandon();
    throw;
  }
  if (!ended) {
    abandon();
    return outcome;
  }
  if (exchange->error) std::rethrow_exception(exchange->error);
  pace.charge(exchange->work);
  return outcome;
}

}  // namespace allotter::mip
