#include <stdexcept>

#include "cover/columns/column_generation.hpp"
#include "cover/model/evaluate.hpp"
#include "cover/paper/cross_entropy.hpp"
#include "cover/paper/greedy.hpp"
#include "cover/paper/saa.hpp"

namespace allotter::cover {
namespace {

constexpr double kScoreRounding = 1e-15;
/// The plan for the mean chances is only a start and a yardstick, so it gets a loose gap and little time.
constexpr double kMeansGap = 1e-4, kMeansShare = 0.1;

class Solver {
 public:
  Solver(const Problem& problem, const Settings& settings, const Plan& start, const Listener& listener,
         Run& run)
      : problem_(problem), settings_(settings), start_(start), listener_(listener), run_(run) {}

  Result solve() {
    if (const auto violations = violations_of(problem_, problem_.pins); !violations.empty()) {
      Result result;
      result.summary =
          infeasible_summary(Sense::maximize, run_.seconds(), "by the pins, " + violations[0].message);
      return result;
    }
    try {
      return by_method();
    } catch (const Model::Unfinished&) {
      return unproved(for_means_ ? or_start(*for_means_) : greedy_for_means(), StopReason::finished);
    }
  }

 private:
  Result by_method() {
    if (method_ == "saa") return by_saa();
    if (method_ != "auto") return by_paper_heuristic();
    if (!needs_sampling(problem_)) pace_.begin_on_work_clock();
    if (std::holds_alternative<PairTable>(problem_.chances)) return by_search(start_);
    if (has_independent_ranges(problem_)) {
      Result result = by_search(start_);
      result.gain_over_mean = 0;
      return result;
    }
    const Plan& for_means = for_means_.emplace(plan_for_means());
    const Plan first = or_start(for_means);
    Result result = needs_sampling(problem_) ? by_sampling(first) : by_search(first);
    result.gain_over_mean = scored(for_means).shortfall - result.shortfall;
    return result;
  }

  /// A cache of scores, since one can take long and the same few plans are scored again.
  const Score& scored(const Plan& plan) {
    constexpr std::size_t kKept = 3;
    const auto known = std::ranges::find(scores_, plan, &std::pair<Plan, Score>::first);
    if (known != scores_.end()) return known->second;
    // The first is the plan for the means, which is wanted again at the end.
    if (scores_.size() == kKept) scores_.erase(scores_.begin() + 1);
    return scores_.emplace_back(plan, score(problem_, plan)).second;
  }

  [[nodiscard]] Plan greedy_for_means() const {
    const Model model = Model::of_means(problem_, &run_);
    return model.plan_of(greedy_completion(model, model.teams_of(start_)));
  }

  /// Scores the plan afresh, and makes the summary agree with that.
  [[nodiscard]] Result result_of(Plan plan, Summary summary, std::optional<double> bound = {}) {
    const auto [shortfall, completion] = scored(plan);
    Result result{std::move(summary), std::move(plan), shortfall, {}, completion, {}, {}, {}};
    result.summary.objective = total_ - result.shortfall;
    // The search and the checker round chances differently, which is no sign of a false bound.
    if (bound) run_.check_bound(*bound - kScoreRounding * total_, shortfall);
    if (bound && !run_.has_false_bound()) {
      result.shortfall_bound = std::min(*bound, shortfall);
      result.summary.bound = total_ - *result.shortfall_bound;
      result.summary.gap = relative_gap(shortfall, *result.shortfall_bound);
    }
    run_.drop_false_bound(result.summary);
    result.summary.seconds = run_.seconds();
    return result;
  }

  /// An estimate rests on the samples' bounds, so it is dropped with them.
  [[nodiscard]] Result unproved(Plan plan, StopReason reason, std::optional<Estimate> estimate = {}) {
    Result result = result_of(
        std::move(plan),
        {Sense::maximize, Status::feasible, run_.stop_reason().value_or(reason), {}, {}, {}, 0, {}});
    if (!run_.has_false_bound()) result.estimate = estimate;
    return result;
  }

  /// The start, completed, if that is better.
  [[nodiscard]] Plan or_start(Plan found) {
    if (start_.empty()) return found;
    const double shortfall = scored(found).shortfall;
    Plan completed = greedy_for_means();
    return scored(completed).shortfall < shortfall ? completed : found;
  }

  void tell(const Plan& plan) {
    if (listener_) listener_(unproved(plan, StopReason::finished));
  }

  [[nodiscard]] Incumbent::Listener teller(const Model& model) {
    if (!listener_) return {};
    return [this, &model](const Teams& teams, const Summary&) { tell(model.plan_of(teams)); };
  }

  Plan plan_for_means() {
    const Model model = Model::of_means(problem_, &run_);
    Incumbent incumbent(run_, {.role = Incumbent::Role::inner, .gap = kMeansGap}, {});
    Pace pace = pace_.until(pace_.after_share(kMeansShare));
    run_.report("planning for the mean");
    search(model, model.teams_of(start_), incumbent, run_.threads(), Random(run_.options().seed), pace);
    pace_.catch_up(pace);
    return model.plan_of(*incumbent.plan());
  }

  Result by_search(const Plan& first) {
    const Model model = Model::exact(problem_, &run_);
    Incumbent incumbent(run_, {Sense::maximize, total_}, teller(model));
    search(model, model.teams_of(first), incumbent, run_.threads(), Random(run_.options().seed), pace_);
    Summary summary = incumbent.summary();
    if (!incumbent.is_solved()) summary.stopped_by = pace_.why_over(StopReason::stall);
    return result_of(model.plan_of(*incumbent.plan()), summary, incumbent.bound());
  }

  Result by_sampling(const Plan& first) {
    tell(first);
    auto [plan, estimate] = sample_sequentially(
        problem_, settings_.sampling, search, first, [&](const Plan& each) { return scored(each).shortfall; },
        [&](const Plan& each) { tell(each); }, pace_);
    return unproved(std::move(plan), pace_.why_over(StopReason::stall), estimate);
  }

  Result by_saa() {
    // A run that is killed, or stops before its first sample, must still leave a plan.
    const Plan first = greedy_for_means();
    tell(first);
    auto [plan, estimate] = sample_average_approximation(problem_, settings_.sampling, search, pace_);
    return unproved(plan.empty() ? first : or_start(std::move(plan)), StopReason::finished, estimate);
  }

  Result by_paper_heuristic() {
    if (needs_sampling(problem_))
      throw InputError("a CVaR over ranges needs the method auto or saa, not " + method_);
    const Model model = Model::exact(problem_, &run_);
    Incumbent incumbent(run_, {Sense::maximize, total_}, teller(model));
    incumbent.enter(method_ == "greedy" ? "greedy" : "cross-entropy");
    if (!start_.empty()) consider(incumbent, model, greedy_completion(model, model.teams_of(start_)));
    std::vector<Round> rounds;
    if (method_ == "greedy") {
      consider(incumbent, model, greedy_completion(model, Teams(model.tasks())));
    } else {
      rounds = cross_entropy(model, settings_.cross_entropy, method_ == "hybrid-ce", incumbent, pace_);
    }
    Result result = unproved(model.plan_of(*incumbent.plan()), pace_.why_over(StopReason::finished));
    for (const auto& [drawn, best] : rounds) result.rounds.push_back({total_ - drawn, total_ - best});
    return result;
  }

  const Problem& problem_;
  const Settings& settings_;
  const Plan& start_;
  const Listener& listener_;
  Run& run_;
  Pace pace_{run_};
  const std::string& method_ = run_.options().method;
  double total_ = total_value(problem_);
  std::optional<Plan> for_means_;
  std::vector<std::pair<Plan, Score>> scores_;
};

}  // namespace

Result solve(const Problem& problem, const Options& options, const Settings& settings, const Plan& start,
             const Listener& listener) {
  Options own = options;
  Run run(own, {"auto", "greedy", "ce", "hybrid-ce", "saa"});
  validate(settings);
  validate(problem, start);
  if (own.time_limit) {
    // A plan has a row for each copy, which takes about this long to score, check and write.
    constexpr double kSecondsARow = 7e-7;
    own.time_limit = std::max(*own.time_limit - kSecondsARow * sum_of(problem.counts), 0.0);
  }
  Result result = Solver(problem, settings, start, listener, run).solve();
  if (result.summary.objective && run.rank() == 0 && !violations_of(problem, result.plan).empty())
    throw std::logic_error("the solver's plan breaks a rule");
  return result;
}

}  // namespace allotter::cover
