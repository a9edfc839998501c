#include <algorithm>
#include <cmath>

#include "allotter/error.hpp"
#include "core/run/cooperation.hpp"
#include "schedule/bound/lagrangian.hpp"
#include "schedule/makespan/list_scheduler.hpp"
#include "schedule/makespan/makespan.hpp"
#include "schedule/mip/conflict.hpp"
#include "schedule/model/problem.hpp"
#include "schedule/paper/paper.hpp"
#include "schedule/search.hpp"

namespace allotter::schedule {
namespace {

constexpr double kHmphaSeconds = 7200;  // The paper's limit.
/// The most that the soonest end may take of the time, where the risk has to be lowered after it.
constexpr double kSoonestShare = 0.6;

/// One call of solve or frontier: a model, and the plans found for it at any alpha.
class Solver {
 public:
  Solver(const Problem& problem, Run& run, const Plan& start, const Listener& listener,
         std::optional<Index> deadline = {})
      : run_(run),
        pace_(run.options().method == "hmpha" ? Pace(run, kHmphaSeconds) : Pace(run)),
        model_(problem, deadline),
        listener_(listener),
        minimises_end_(problem.soonest && !deadline),
        reason_(job_without_start(model_)) {
    if (reason_) return;
    plans_.push_back(model_.choice_near(start));
    if (start.empty() && run.options().method == "auto" &&
        (model_.has_precedences() || !has_risks(problem))) {
      ListScheduler scheduler(model_);
      JobList list = scheduler.by_latest_finish();
      plans_.push_back(scheduler.justified(list).choice);
    }
  }

  /// Ends all work as soon as can be, and then lowers the risk within that end.
  Result solve_soonest() {
    if (reason_) return infeasible();
    const bool is_risky = has_risks(model_.problem());
    Incumbent incumbent(model_, run_, teller(), is_risky ? Incumbent::Role::part : Incumbent::Role::whole,
                        Incumbent::Goal::end);
    for (const Choice& plan : plans_) incumbent.consider(plan);
    Pace pace = pace_.until(pace_.after_share(is_risky ? kSoonestShare : 1));
    minimise_makespan(model_, incumbent, pace);
    pace_.catch_up(pace);
    if (!incumbent.has_plan() && !incumbent.is_infeasible()) minimise_makespan(model_, incumbent, pace_);
    Result result = conclude(incumbent, pace);
    if (is_risky && incumbent.has_plan()) lower_risk(result, static_cast<Index>(incumbent.cost()));
    return result;
  }

  /// Where there is no risk to tell plans apart, the one in which jobs start early is the more useful.
  void start_early(Result& result) const {
    if (!result.summary.objective || has_risks(model_.problem())) return;
    const Plan plan = model_.plan_of(ListScheduler(model_).shifted_left(model_.choice_near(result.plan)));
    const Score scored = score(model_.problem(), plan);
    if (!scored.violations.empty()) return;
    result.plan = plan;
    if (model_.problem().soonest) set_end(result.summary, scored.end);
  }

  /// Solves for one alpha in this share of the time that is left, starting from the best plan so far.
  Result solve(double alpha, double share, Incumbent::Role role) {
    if (reason_) return infeasible();
    model_.set_alpha(alpha);
    Incumbent incumbent(model_, run_, alpha == model_.problem().alpha ? teller() : nullptr, role);
    incumbent.raise_bound(simple_bound(model_));
    for (const Choice& plan : plans_) incumbent.consider(plan);

    Pace pace = pace_.until(pace_.after_share(share));
    std::vector<Phase> phases;
    const auto work = [&] {
      const std::string& method = run_.options().method;
      if (pace.over() || (incumbent.is_solved() && method != "hmpha")) return;
      if (method != "mip" && !tables_) tables_.emplace(model_, run_);
      if (method == "mip") solve_paper_mip(model_, incumbent, pace);
      if (method == "hmpha") phases = solve_hmpha(model_, *tables_, incumbent, pace);
      if (method == "auto") search(model_, *tables_, incumbent.plan().value_or(plans_[0]), incumbent, pace);
    };
    role == Incumbent::Role::whole ? cooperate(run_, incumbent, work) : work();
    pace_.catch_up(pace);
    if (incumbent.has_plan()) plans_.push_back(*incumbent.plan());
    Result result = conclude(incumbent, pace);
    result.phases = std::move(phases);
    return result;
  }

  /// Gives a result the best plan for its alpha among all that were found.
  void revise(Result& result, double alpha) {
    if (!result.summary.bound && !run_.has_false_bound()) return;
    model_.set_alpha(alpha);
    Incumbent incumbent(model_, run_, {}, Incumbent::Role::inner);
    incumbent.raise_exact_bound(result.summary.bound.value_or(-kInfinity).to_double());
    for (const Choice& plan : plans_) incumbent.consider(plan);
    Result revised = result_of(incumbent.plan(), incumbent.summary());
    if (!incumbent.is_solved()) revised.summary.stopped_by = result.summary.stopped_by;
    revised.phases = std::move(result.phases);
    result = std::move(revised);
  }

  /// Takes in the other ranks' plans, and their bounds for the points that they solved.
  void merge_ranks(std::vector<FrontierPoint>& points) {
    std::string own = message::pack(plans_, run_.has_false_bound());
    for (std::size_t at = run_.rank(); at < points.size(); at += run_.ranks()) {
      const Summary& summary = points[at].result.summary;
      if (summary.bound) own += message::pack(at, summary.bound->to_double(), summary.stopped_by);
    }
    for (const std::string& bytes : run_.swap_with_peers(own)) {
      std::string_view rest = bytes;
      std::vector<Choice> plans;
      bool has_false_bound = false;
      message::unpack(rest, plans, has_false_bound);
      if (has_false_bound) run_.distrust_bounds();
      plans_.insert(plans_.end(), plans.begin(), plans.end());
      while (!rest.empty()) {
        std::size_t at = 0;
        double bound = 0;
        message::unpack(rest, at, bound);
        Summary& summary = points.at(at).result.summary;
        summary.bound = bound;
        message::unpack(rest, summary.stopped_by);
      }
    }
  }

 private:
  Incumbent::Listener teller() {
    if (!listener_) return {};
    return [&](const Choice& choice, const Summary& summary) { listener_(result_of(choice, summary)); };
  }

  /// For a plan that was changed after the search, and so may end sooner.
  void set_end(Summary& summary, Index end) const {
    summary.objective = Number(end);
    if (!summary.bound) return;
    run_.check_bound(summary.bound->to_double(), end);
    summary.gap = relative_gap(end, summary.bound->to_double());
    if (summary.gap > 0) return;
    summary.status = Status::optimal;
    summary.stopped_by = StopReason::proof;
  }

  void lower_risk(Result& result, Index end) {
    run_.report("lowering the risk");
    const Listener no_listener;
    Solver within(model_.problem(), run_, result.plan, no_listener, end);
    within.pace_.catch_up(pace_);
    Result safest = within.solve(model_.alpha(), 1, Incumbent::Role::inner);
    result.plan = std::move(safest.plan);
    result.risks = safest.risks;
    result.phases = std::move(safest.phases);
    if (safest.summary.bound) result.risk_bound = safest.summary.bound->to_double();
    set_end(result.summary, score(model_.problem(), result.plan).end);
    result.summary.seconds = run_.seconds();
  }

  /// The result of a search that has ended, with the conflict if it proved that there is no plan.
  Result conclude(const Incumbent& incumbent, const Pace& pace) {
    Result result = result_of(incumbent.plan(), incumbent.summary());
    if (!incumbent.is_solved()) result.summary.stopped_by = pace.why_over(StopReason::stall);
    if (!incumbent.is_infeasible()) return result;
    run_.report("finding the conflict");
    reason_ = run_.rank() == 0 ? explain_conflict(model_.problem(), pace_) : "";
    return infeasible();
  }

  [[nodiscard]] Result result_of(const std::optional<Choice>& choice, const Summary& summary) const {
    Result result{summary, {}, {}, {}};
    for (std::optional<Number>* number : {&result.summary.objective, &result.summary.bound}) {
      if (*number && minimises_end_) *number = Number(static_cast<Index>(std::ceil((*number)->to_double())));
    }
    if (choice) {
      result.plan = model_.plan_of(*choice);
      result.risks = *score(model_.problem(), result.plan).risks;
    }
    return result;
  }

  [[nodiscard]] Result infeasible() const {
    return result_of({}, infeasible_summary(Sense::minimize, run_.seconds(), *reason_));
  }

  Run& run_;
  Pace pace_;
  Model model_;
  const Listener& listener_;
  /// If so, the objective and the bound are whole numbers.
  bool minimises_end_;
  std::optional<std::string> reason_;
  std::optional<Tables> tables_;
  std::vector<Choice> plans_;
};

bool is_no_worse(const Risks& a, const Risks& b) { return a.mean <= b.mean && a.excess <= b.excess; }

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start, const Listener& listener) {
  Run run(options, {"auto", "mip", "hmpha"});
  validate(problem, start);
  Solver solver(problem, run, start, listener);
  Result result =
      problem.soonest ? solver.solve_soonest() : solver.solve(problem.alpha, 1, Incumbent::Role::whole);
  // A plan that was given is changed no more than it must be.
  if (start.empty()) solver.start_early(result);
  run.drop_false_bound(result.summary);
  if (run.has_false_bound()) result.risk_bound.reset();
  return result;
}

Frontier frontier(const Problem& problem, const Options& options, const Plan& start,
                  const Listener& listener) {
  Run run(options, {"auto", "mip", "hmpha"});
  validate(problem, start);
  if (problem.soonest) throw InputError("a frontier of risks cannot be drawn for the soonest end");
  std::vector<FrontierPoint> points{{problem.alpha, {}}};
  for (int tenths = 1; tenths <= 9; ++tenths) {
    if (tenths / 10.0 != problem.alpha) points.push_back({tenths / 10.0, {}});
  }
  Solver solver(problem, run, start, listener);
  for (std::size_t at = run.rank(); at < points.size(); at += run.ranks()) {
    // Only the problem's own alpha reports its objective, since the others' are not comparable.
    if (at > 0) run.report("other points of the frontier");
    const std::size_t turns_left = (points.size() - at - 1) / run.ranks() + 1;
    points[at].result = solver.solve(points[at].alpha, 1.0 / static_cast<double>(turns_left),
                                     at == 0 ? Incumbent::Role::part : Incumbent::Role::inner);
  }
  solver.merge_ranks(points);
  for (auto& [alpha, result] : points) solver.revise(result, alpha);
  // A false bound at a later point also voids those of the earlier ones.
  for (auto& [alpha, result] : points) run.drop_false_bound(result.summary);

  Frontier frontier{points[0].result, {}};
  std::erase_if(points, [](const FrontierPoint& point) { return !point.result.summary.objective; });
  std::ranges::sort(points, {}, &FrontierPoint::alpha);
  for (const FrontierPoint& point : points) {
    const auto outdoes = [&](const FrontierPoint& other) {
      return is_no_worse(other.result.risks, point.result.risks) &&
             (other.alpha < point.alpha || !is_no_worse(point.result.risks, other.result.risks));
    };
    if (std::ranges::none_of(points, outdoes)) frontier.points.push_back(point);
  }
  return frontier;
}

}  // namespace allotter::schedule
