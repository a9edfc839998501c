#include <algorithm>

#include "core/cooperation.hpp"
#include "schedule/bound.hpp"
#include "schedule/conflict.hpp"
#include "schedule/exact.hpp"
#include "schedule/hmpha.hpp"
#include "schedule/problem.hpp"
#include "schedule/search.hpp"

namespace allotter::schedule {
namespace {

constexpr double kHmphaSeconds = 7200;

/// The given starts where they are allowed, and each other job at its least mean risk.
Choice first_choice(const Model& model, const Plan& start) {
  Choice choice;
  for (Index job = 0; job < model.jobs(); ++job) {
    choice.push_back(std::ranges::min(model.placements_of(job), {},
                                      [&](Index placement) { return model.cost(placement); }));
  }
  for (const auto& [job, period] : start) choice[job] = model.placement_near(job, period);
  return choice;
}

/// One call of solve or frontier: a model, and the plans found for it at any alpha.
class Solver {
 public:
  Solver(const Problem& problem, Run& run, const Plan& start, const Listener& listener)
      : run_(run),
        pace_(run, run.options().method == "hmpha" ? kHmphaSeconds : 60),
        model_(problem),
        listener_(listener),
        reason_(job_without_start(model_)) {
    if (!reason_) plans_.push_back(first_choice(model_, start));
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
    if (record.is_infeasible()) {
      run_.report("finding the conflict");
      reason_ = run_.rank() == 0 ? explain_conflict(model_, pace_) : "";
      return infeasible();
    }
    const std::optional<Choice> plan = record.plan();
    if (plan) plans_.push_back(*plan);
    Result result = result_of(plan, record.summary());
    if (!record.settled()) result.summary.stopped_by = pace.why_over(StopReason::stall);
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
    if (!record.settled()) revised.summary.stopped_by = result.summary.stopped_by;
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
  std::vector<Phase> run_method(Record& record, Pace& pace) {
    const std::string& method = run_.options().method;
    if (pace.over() || (record.settled() && method != "hmpha")) return {};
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
  return Solver(problem, run, start, listener).solve(problem.alpha, 1, Record::Role::whole);
}

Frontier frontier(const Problem& problem, const Options& options, const Plan& start,
                  const Listener& listener) {
  Run run(options, {"auto", "mip", "hmpha"});
  validate(problem);
  validate(problem, start);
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
