#include <algorithm>

#include "allotter/error.hpp"
#include "core/run/cooperation.hpp"
#include "schedule/bound/bound.hpp"
#include "schedule/makespan/list_scheduler.hpp"
#include "schedule/makespan/soonest.hpp"
#include "schedule/mip/conflict.hpp"
#include "schedule/mip/exact.hpp"
#include "schedule/model/problem.hpp"
#include "schedule/paper/hmpha.hpp"
#include "schedule/search.hpp"

namespace allotter::schedule {
namespace {

constexpr double kHmphaSeconds = 7200;
/// The most that the soonest end may take of the time, where the risk has to be lowered after it.
constexpr double kSoonestShare = 0.6;

/// One call of solve or frontier: a model, and the plans found for it at any alpha.
class Solver {
 public:
  Solver(const Problem& problem, Run& run, const Plan& start, const Listener& listener,
         std::optional<Index> deadline = {})
      : run_(run),
        pace_(run, run.options().method == "hmpha" ? kHmphaSeconds : 60),
        model_(problem, deadline),
        listener_(listener),
        reason_(job_without_start(model_)) {
    if (reason_) return;
    plans_.push_back(model_.choice_near(start));
    if (start.empty() && run.options().method == "auto" &&
        (model_.has_precedences() || !has_risks(problem))) {
      ListScheduler scheduler(model_);
      JobList list = scheduler.by_urgency();
      plans_.push_back(scheduler.justified(list).choice);
    }
  }

  /// Ends all work as soon as can be, and then lowers the risk within that end.
  Result solve_soonest() {
    if (reason_) return infeasible();
    const bool is_risky = has_risks(model_.problem());
    const auto tell = [&](const Choice& choice, const Summary& summary) {
      listener_(with_whole_numbers(result_of(choice, summary)));
    };
    Record record(model_, run_, listener_ ? tell : Record::Listener(),
                  is_risky ? Record::Role::part : Record::Role::whole, Record::Goal::end);
    for (const Choice& plan : plans_) record.consider(plan);
    Pace pace = pace_.until(pace_.after_share(is_risky ? kSoonestShare : 1));
    end_soonest(model_, record, pace);
    pace_.catch_up(pace);
    if (!record.has_plan() && !record.is_infeasible()) end_soonest(model_, record, pace_);
    if (record.is_infeasible()) return explained();
    Result result = with_whole_numbers(result_of(record.plan(), record.summary()));
    if (!record.is_solved()) result.summary.stopped_by = pace.why_over(StopReason::stall);
    if (is_risky && record.has_plan()) lower_risk(result, static_cast<Index>(record.cost()));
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
  Result solve(double alpha, double share, Record::Role role) {
    if (reason_) return infeasible();
    model_.set_alpha(alpha);
    const bool is_own = alpha == model_.problem().alpha;
    const auto tell = [&](const Choice& choice, const Summary& summary) {
      listener_(result_of(choice, summary));
    };
    Record record(model_, run_, listener_ && is_own ? tell : Record::Listener(), role);
    record.raise_bound(simple_bound(model_));
    for (const Choice& plan : plans_) record.consider(plan);

    Pace pace = pace_.until(pace_.after_share(share));
    std::vector<Phase> phases;
    const auto work = [&] { phases = run_method(record, pace); };
    role == Record::Role::whole ? cooperate(run_, record, work) : work();
    pace_.catch_up(pace);
    if (record.is_infeasible()) return explained();
    const std::optional<Choice> plan = record.plan();
    if (plan) plans_.push_back(*plan);
    Result result = result_of(plan, record.summary());
    if (!record.is_solved()) result.summary.stopped_by = pace.why_over(StopReason::stall);
    result.phases = std::move(phases);
    return result;
  }

  /// Gives a result the best plan for its alpha among all that were found.
  void revise(Result& result, double alpha) {
    if (!result.summary.bound) return;
    model_.set_alpha(alpha);
    Record record(model_, run_, {}, Record::Role::inner);
    record.raise_bound(result.summary.bound->to_double());
    for (const Choice& plan : plans_) record.consider(plan);
    Result revised = result_of(record.plan(), record.summary());
    if (!record.is_solved()) revised.summary.stopped_by = result.summary.stopped_by;
    revised.phases = std::move(result.phases);
    result = std::move(revised);
  }

  /// Takes in the other ranks' plans, and their bounds for the points that they solved.
  void merge_ranks(std::vector<FrontierPoint>& points) {
    std::string own = message::pack(plans_);
    for (std::size_t at = run_.rank(); at < points.size(); at += run_.ranks()) {
      const Summary& summary = points[at].result.summary;
      if (summary.bound) own += message::pack(at, summary.bound->to_double(), summary.stopped_by);
    }
    for (const std::string& bytes : run_.swap_with_peers(own)) {
      std::string_view rest = bytes;
      std::vector<Choice> plans;
      message::unpack(rest, plans);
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
  static Result with_whole_numbers(Result result) {
    for (std::optional<Number>* number : {&result.summary.objective, &result.summary.bound}) {
      if (*number) *number = Number(static_cast<Index>((*number)->to_double()));
    }
    return result;
  }

  /// For a plan that was changed after the search, and so may end sooner.
  static void set_end(Summary& summary, Index end) {
    summary.objective = Number(end);
    if (!summary.bound) return;
    summary.gap = relative_gap(end, summary.bound->to_double());
    if (summary.gap > 0) return;
    summary.status = Status::optimal;
    summary.stopped_by = StopReason::proof;
  }

  void lower_risk(Result& result, Index end) {
    run_.report("lowering the risk");
    const Listener unheard;
    Solver within(model_.problem(), run_, result.plan, unheard, end);
    within.pace_.catch_up(pace_);
    Result safest = within.solve(model_.alpha(), 1, Record::Role::inner);
    result.plan = std::move(safest.plan);
    result.risks = safest.risks;
    result.phases = std::move(safest.phases);
    if (safest.summary.bound) result.risk_bound = safest.summary.bound->to_double();
    set_end(result.summary, score(model_.problem(), result.plan).end);
    result.summary.seconds = run_.seconds();
  }

  Result explained() {
    run_.report("finding the conflict");
    reason_ = run_.rank() == 0 ? explain_conflict(model_.problem(), pace_) : "";
    return infeasible();
  }

  std::vector<Phase> run_method(Record& record, Pace& pace) {
    const std::string& method = run_.options().method;
    if (pace.over() || (record.is_solved() && method != "hmpha")) return {};
    if (method == "mip") {
      solve_paper_mip(model_, record, pace);
      return {};
    }
    if (!tables_) tables_.emplace(model_, run_);
    if (method == "hmpha") return solve_hmpha(model_, *tables_, record, pace);
    search(model_, *tables_, record.plan().value_or(plans_[0]), record, pace);
    return {};
  }

  [[nodiscard]] Result result_of(const std::optional<Choice>& choice, const Summary& summary) const {
    Result result{summary, {}, {}, {}};
    if (choice) {
      result.plan = model_.plan_of(*choice);
      result.risks = *score(model_.problem(), result.plan).risks;
    }
    return result;
  }

  [[nodiscard]] Result infeasible() const {
    Result result;
    result.summary = infeasible_summary(Sense::minimize, run_.seconds(), *reason_);
    return result;
  }

  Run& run_;
  Pace pace_;
  Model model_;
  const Listener& listener_;
  std::optional<std::string> reason_;
  std::optional<Tables> tables_;
  std::vector<Choice> plans_;
};

bool is_no_worse(const Risks& a, const Risks& b) { return a.mean <= b.mean && a.excess <= b.excess; }

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start, const Listener& listener) {
  Run run(options, {"auto", "mip", "hmpha"});
  validate(problem);
  validate(problem, start);
  Solver solver(problem, run, start, listener);
  Result result =
      problem.soonest ? solver.solve_soonest() : solver.solve(problem.alpha, 1, Record::Role::whole);
  // A plan that was given is changed no more than it must be.
  if (start.empty()) solver.start_early(result);
  return result;
}

Frontier frontier(const Problem& problem, const Options& options, const Plan& start,
                  const Listener& listener) {
  Run run(options, {"auto", "mip", "hmpha"});
  validate(problem);
  validate(problem, start);
  if (problem.soonest) throw InputError("a frontier of risks cannot be drawn for the soonest end");
  std::vector<FrontierPoint> points{{problem.alpha, {}}};
  for (int tenths = 1; tenths <= 9; ++tenths) {
    if (tenths / 10.0 != problem.alpha) points.push_back({tenths / 10.0, {}});
  }
  Solver solver(problem, run, start, listener);
  for (std::size_t at = run.rank(); at < points.size(); at += run.ranks()) {
    // Progress follows the problem's own alpha, whose objective the others' cannot be compared with.
    if (at > 0) run.report("other points of the frontier");
    const std::size_t turns_left = (points.size() - at - 1) / run.ranks() + 1;
    points[at].result = solver.solve(points[at].alpha, 1.0 / static_cast<double>(turns_left),
                                     at == 0 ? Record::Role::part : Record::Role::inner);
  }
  solver.merge_ranks(points);
  for (auto& [alpha, result] : points) solver.revise(result, alpha);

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
