#include "mip/solve.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <future>
#include <list>
#include <mutex>
#include <utility>

#include "mip/highs.hpp"
#include "mip/scaling.hpp"

namespace allotter::mip {
namespace {

/// What the caller and the thread that runs HiGHS share.
struct Exchange {
  std::mutex mutex;
  std::condition_variable changed;
  Outcome outcome;
  bool has_news = false;
  bool is_done = false;
  bool should_stop = false;
  double work = 0;

  // Fixed before the thread starts.
  double most_work = kFree;
  double work_per_iteration = 0;
  Scaling scaling;
};

/// Threads that were left behind. Each is waited for at exit, before HiGHS's own statics go.
void leave_behind(std::future<void> thread) {
  static std::mutex mutex;
  static std::list<std::future<void>> threads;
  const std::scoped_lock lock(mutex);
  threads.remove_if(
      [](auto& old) { return old.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
  threads.push_back(std::move(thread));
}

void on_event(int event, const char* /*message*/, const HighsCallbackDataOut* out, HighsCallbackDataIn* in,
              void* data) {
  Exchange& exchange = *static_cast<Exchange*>(data);
  const std::scoped_lock lock(exchange.mutex);
  if (event == kHighsCallbackMipImprovingSolution) {
    exchange.outcome.values.assign(out->mip_solution, out->mip_solution + out->mip_solution_size);
    exchange.has_news = true;
    exchange.changed.notify_one();
    return;
  }
  if (std::isfinite(out->mip_dual_bound))
    exchange.outcome.bound = exchange.scaling.bound_of(out->mip_dual_bound);
  const auto iterations = static_cast<double>(std::max<std::int64_t>(out->mip_total_lp_iterations, 0));
  exchange.work =
      std::max(exchange.work + exchange.work_per_iteration, iterations * exchange.work_per_iteration);
  in->user_interrupt = static_cast<int>(exchange.should_stop || exchange.work > exchange.most_work);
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

void run_highs(const Model& model, const Request& request, double seconds, Exchange& exchange) {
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
  Highs_setCallback(highs.get(), on_event, &exchange);
  Highs_startCallback(highs.get(), kHighsCallbackMipImprovingSolution);
  Highs_startCallback(highs.get(), kHighsCallbackMipInterrupt);
  const bool failed = Highs_run(highs.get()) == kHighsStatusError;

  const std::scoped_lock lock(exchange.mutex);
  Outcome& outcome = exchange.outcome;
  const HighsInt status = Highs_getModelStatus(highs.get());
  if (status == kHighsModelStatusInfeasible || status == kHighsModelStatusUnboundedOrInfeasible) {
    outcome = {Ending::infeasible, {}};
  }
  if (failed || outcome.ending == Ending::infeasible) return;
  HighsInt solution = kHighsSolutionStatusNone;
  Highs_getIntInfoValue(highs.get(), "primal_solution_status", &solution);
  if (solution == kHighsSolutionStatusFeasible) {
    outcome.values.resize(model.columns());
    Highs_getSolution(highs.get(), outcome.values.data(), nullptr, nullptr, nullptr);
    exchange.has_news = true;
  }
  if (status != kHighsModelStatusOptimal) return;
  outcome.ending = Ending::solved;
  double bound = Highs_getObjectiveValue(highs.get());
  if (std::ranges::count(model.integer, 1) > 0)
    Highs_getDoubleInfoValue(highs.get(), "mip_dual_bound", &bound);
  outcome.bound = exchange.scaling.bound_of(bound);
}

Outcome solve_without_columns(const Model& model, const Request& request) {
  for (Index row = 0; row < model.rows(); ++row) {
    if (model.row_low[row] > 0 || model.row_high[row] < 0) return {Ending::infeasible, {}};
  }
  if (request.on_solution) request.on_solution({});
  if (request.on_bound) request.on_bound(model.constant);
  return {Ending::solved, {}, model.constant};
}

/// Passes on HiGHS's news until it ends or is no longer wanted. Returns whether it ended.
bool relay(Exchange& exchange, const Request& request, const Pace& pace, Outcome& latest) {
  for (;;) {
    std::unique_lock lock(exchange.mutex);
    exchange.changed.wait_for(lock, std::chrono::milliseconds(10),
                              [&] { return exchange.is_done || exchange.has_news; });
    const bool has_news = std::exchange(exchange.has_news, false);
    const bool is_done = exchange.is_done;
    if (has_news) latest.values = exchange.outcome.values;
    latest.ending = exchange.outcome.ending;
    latest.bound = exchange.outcome.bound;
    lock.unlock();
    if (has_news && !latest.values.empty() && request.on_solution) request.on_solution(latest.values);
    if (latest.bound > -kFree && request.on_bound) request.on_bound(latest.bound);
    if (is_done) return true;
    if (pace.run().should_stop()) return false;
    if (!pace.repeats() && (pace.over(request.until) || (request.is_moot && request.is_moot()))) return false;
  }
}

}  // namespace

Outcome solve(Model model, const Request& request, Pace& pace) {
  if (model.columns() == 0) return solve_without_columns(model, request);
  if (pace.over(request.until)) return {};
  const double seconds = std::max(std::min(request.until, pace.end()) - pace.now(), 0.0);
  const auto exchange = std::make_shared<Exchange>();
  exchange->scaling = scale(model);
  exchange->work_per_iteration = 30 + static_cast<double>(model.entries()) / 500;
  if (pace.repeats()) exchange->most_work = seconds * Pace::kWorkPerSecond;
  pace.charge(5000 + 3 * static_cast<double>(model.entries()));

  const Request settings{.gap = request.gap,
                         .start = request.start,
                         .trust_start = request.trust_start,
                         .presolve = request.presolve,
                         .is_deep = request.is_deep};
  std::packaged_task<void(Model)> task([=, limit = pace.repeats() ? kFree : seconds](const Model& own) {
    run_highs(own, settings, limit, *exchange);
  });
  std::future<void> errors = task.get_future();
  auto thread =
      std::async(std::launch::async, [=, task = std::move(task), model = std::move(model)]() mutable {
        task(std::move(model));
        const std::scoped_lock lock(exchange->mutex);
        exchange->is_done = true;
        exchange->changed.notify_one();
      });
  const auto abandon = [&] {
    const std::scoped_lock lock(exchange->mutex);
    exchange->should_stop = true;
    leave_behind(std::move(thread));
  };

  Outcome outcome;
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
  errors.get();
  pace.charge(exchange->work);
  return outcome;
}

}  // namespace allotter::mip
