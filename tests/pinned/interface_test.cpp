// The released C++ interface. It may gain types, functions and overloads, but lose nothing. An aggregate may
// not even gain a member, since that breaks a caller's structured binding. Add to this file, and never
// rewrite it.

#include <gtest/gtest.h>

#include <tuple>
#include <type_traits>

#include "allotter/cover.hpp"
#include "allotter/error.hpp"
#include "allotter/files.hpp"
#include "allotter/match.hpp"
#include "allotter/patrol.hpp"
#include "allotter/schedule.hpp"
#include "allotter/teams.hpp"

/// Checks that the aggregate has exactly the named members, in this order. Gives their types, as a Types.
#define ALLOTTER_MEMBERS(aggregate, ...)                                                   \
  [] {                                                                                     \
    using Aggregate = decltype(aggregate);                                                 \
    static_assert(std::is_aggregate_v<Aggregate>);                                         \
    struct Probe : Aggregate {                                                             \
      auto by_name() { return std::tie(__VA_ARGS__); }                                     \
    } probe{aggregate};                                                                    \
    auto& [__VA_ARGS__] = static_cast<Aggregate&>(probe);                                  \
    EXPECT_EQ(addresses(std::tie(__VA_ARGS__)), addresses(probe.by_name())) << #aggregate; \
    return types_of(probe.by_name());                                                      \
  }()

namespace allotter::pinned {
namespace {

using std::int64_t;
using std::is_same_v;
using std::optional;
using std::string;
using std::string_view;
using std::uint64_t;
using std::vector;

/// `Types<A, B>::are(members)` compiles only if the members have just these types.
template <class... T>
struct Types {
  static void are(Types /*members*/) {}
};

template <class... T>
Types<T...> types_of(std::tuple<T&...> /*members*/) {
  return {};
}

template <class... T>
vector<const void*> addresses(std::tuple<T&...> members) {
  return std::apply(
      [](const auto&... member) { return vector<const void*>{static_cast<const void*>(&member)...}; },
      members);
}

/// These compile only if an overload has the signature, and link only if it is defined.
template <class Signature>
void has(Signature* function) {
  [[maybe_unused]] Signature* volatile kept = function;
}

template <class Class, class Signature>
void has(Signature Class::* method) {
  [[maybe_unused]] Signature Class::* volatile kept = method;
}

template <class... Enum>
constexpr bool count_from_zero(Enum... enumerators) {
  int next = 0;
  for (const int value : {static_cast<int>(enumerators)...}) {
    if (value != next) return false;
    ++next;
  }
  return true;
}

PairTable any_table() { return PairTable::matrix<double>(1, 1, {0.5}); }

TEST(PinnedInterface, Numbers) {
  static_assert(is_same_v<Index, std::int32_t> && sizeof(Int128) == 16 && Int128{-1} < 0);
  static_assert(std::is_convertible_v<double, Number> && std::is_convertible_v<Int128, Number> &&
                std::is_convertible_v<int, Number> && std::is_convertible_v<uint64_t, Number>);
  has<Number, bool() const>(&Number::is_integer);
  has<Number, Int128() const>(&Number::integer);
  has<Number, double() const>(&Number::to_double);
  has<Number, string() const>(&Number::to_string);
  has<Number, Number() const>(&Number::operator-);
  EXPECT_TRUE(Number() == 0 && Number().is_integer() && Number(1) < Number(1.5));
  static_assert(std::is_convertible_v<InputError*, std::runtime_error*>);
  static_assert(std::is_constructible_v<InputError, string> &&
                std::is_constructible_v<InputError, const char*>);
}

template <PairValue T>
void pin_tables_of() {
  has<PairTable(const T*, Index, Index, std::ptrdiff_t, std::ptrdiff_t, std::shared_ptr<const void>)>(
      &PairTable::view<T>);
  has<PairTable(Index, Index, vector<T>)>(&PairTable::matrix<T>);
  has<PairTable(Index, Index, const vector<PairEntry<T>>&)>(&PairTable::list<T>);
  const T cells[] = {1, 2};
  EXPECT_EQ(PairTable::view(cells, 1, 2, 2).value(0, 1), Number(2));
}

TEST(PinnedInterface, PairTables) {
  Types<Index, Index>::are(ALLOTTER_MEMBERS(Pair(), agent, task));
  static_assert(Pair{0, 1} < Pair{1, 0} && Pair{} == Pair{0, 0});
  Types<Index, Index, float>::are(ALLOTTER_MEMBERS(PairEntry<float>(), agent, task, value));
  Types<Index, Index, double>::are(ALLOTTER_MEMBERS(PairEntry<double>(), agent, task, value));
  Types<Index, Index, int64_t>::are(ALLOTTER_MEMBERS(PairEntry<int64_t>(), agent, task, value));
  pin_tables_of<float>();
  pin_tables_of<double>();
  pin_tables_of<int64_t>();
  static_assert(std::copyable<PairTable>);
  has<PairTable(vector<double>, vector<double>, Index)>(&PairTable::distances);
  has<PairTable(const vector<double>&, const vector<double>&)>(&PairTable::great_circles);
  has<PairTable, PairTable(vector<string>, vector<string>) const>(&PairTable::with_names);
  has<PairTable, Index() const>(&PairTable::agents);
  has<PairTable, Index() const>(&PairTable::tasks);
  has<PairTable, string(Index) const>(&PairTable::agent_name);
  has<PairTable, string(Index) const>(&PairTable::task_name);
  has<PairTable, optional<Number>(Index, Index) const>(&PairTable::value);
}

TEST(PinnedInterface, OptionsAndResults) {
  Types<double, string_view, optional<double>, optional<double>>::are(
      ALLOTTER_MEMBERS(Progress(), seconds, phase, objective, bound));
  Types<string, optional<double>, optional<uint64_t>, double, uint64_t, int, const std::atomic<bool>*,
        std::function<void(const Progress&)>, detail::Peers*>::are(ALLOTTER_MEMBERS(Options(), method,
                                                                                    time_limit, work_limit,
                                                                                    gap, seed, threads,
                                                                                    interrupt, on_progress,
                                                                                    peers));
  const Options options;
  EXPECT_TRUE(options.method == "auto" && !options.time_limit && !options.work_limit && options.gap == 0 &&
              options.seed == 0 && options.threads == 0);

  Types<Sense, Status, StopReason, optional<Number>, optional<Number>, optional<double>, double, string>::are(
      ALLOTTER_MEMBERS(Summary(), sense, status, stopped_by, objective, bound, gap, seconds, reason));
  Types<string, string>::are(ALLOTTER_MEMBERS(Violation(), rule, message));
  Types<optional<Number>, vector<Violation>>::are(ALLOTTER_MEMBERS(Evaluation(), objective, violations));
  has<Evaluation, bool() const>(&Evaluation::valid);

  has<string_view(Sense)>(&to_string);
  has<string_view(Status)>(&to_string);
  has<string_view(StopReason)>(&to_string);
  const auto words = [](auto... enumerators) {
    EXPECT_TRUE(count_from_zero(enumerators...));
    return vector{to_string(enumerators)...};
  };
  using Words = vector<string_view>;
  EXPECT_EQ(words(Sense::minimize, Sense::maximize), (Words{"min", "max"}));
  EXPECT_EQ(words(Status::optimal, Status::feasible, Status::infeasible, Status::unknown),
            (Words{"optimal", "feasible", "infeasible", "unknown"}));
  EXPECT_EQ(words(StopReason::proof, StopReason::gap, StopReason::time_limit, StopReason::work_limit,
                  StopReason::stall, StopReason::interrupt, StopReason::finished),
            (Words{"proof", "gap", "time_limit", "work_limit", "stall", "interrupt", "finished"}));
}

TEST(PinnedInterface, Match) {
  using match::Objective, match::Plan, match::Problem, match::RankedPlan, match::Result, match::Settings,
      match::TraceStep, match::WhyNot;
  using Kind = TraceStep::Kind;
  static_assert(is_same_v<Plan, vector<Pair>>);
  static_assert(count_from_zero(Objective::sum, Objective::bottleneck, Objective::lexicographic));
  static_assert(count_from_zero(Kind::select, Kind::remove, Kind::dead_end));
  Types<PairTable, Sense, Objective, Plan, vector<Index>, vector<Index>, bool, optional<Number>,
        vector<Index>, vector<Index>, vector<Index>, vector<string>, vector<string>, std::map<string, Index>,
        optional<Index>, bool, optional<Number>>::are(ALLOTTER_MEMBERS(Problem{any_table()}, table, sense,
                                                                       objective, pins, capacities, needs,
                                                                       partial, cost_limit, agent_minimums,
                                                                       task_minimums, minimums_if_used,
                                                                       agent_groups, task_groups,
                                                                       group_limits, per_group, balance,
                                                                       unmatched_cost));
  Types<Index, bool, bool>::are(ALLOTTER_MEMBERS(Settings(), best, trace, lottery));
  Types<Number, Plan>::are(ALLOTTER_MEMBERS(RankedPlan(), objective, plan));
  Types<Kind, Pair>::are(ALLOTTER_MEMBERS(TraceStep(), kind, pair));
  Types<Summary, Plan, vector<Number>, vector<Number>, vector<RankedPlan>, vector<TraceStep>>::are(
      ALLOTTER_MEMBERS(Result(), summary, plan, agent_prices, task_prices, best, trace));
  Types<Pair, Result, optional<Number>>::are(ALLOTTER_MEMBERS(WhyNot(), pair, result, loss));
  has<Result(const Problem&, const Options&, const Plan&, const Settings&)>(&match::solve);
  has<WhyNot(const Problem&, const Result&, Pair, const Options&)>(&match::why_not);
  has<Evaluation(const Problem&, const Plan&)>(&match::evaluate);

  const Problem problem{any_table()};
  EXPECT_TRUE(problem.sense == Sense::minimize && problem.objective == Objective::sum && !problem.partial &&
              !problem.balance);
  static_assert(Settings().best == 1 && !Settings().trace && !Settings().lottery);
  static_assert(requires { why_not(problem, solve(problem), Pair()); });
}

TEST(PinnedInterface, Teams) {
  using teams::Listener, teams::Plan, teams::Problem, teams::Result, teams::Settings;
  static_assert(is_same_v<Plan, vector<Pair>> && is_same_v<Listener, std::function<void(const Result&)>>);
  Types<PairTable, Sense, vector<string>, Index, Plan>::are(
      ALLOTTER_MEMBERS(Problem{any_table()}, table, sense, groups, size, pins));
  Types<bool>::are(ALLOTTER_MEMBERS(Settings(), trace));
  Types<Summary, Plan, vector<Number>, vector<match::TraceStep>>::are(
      ALLOTTER_MEMBERS(Result(), summary, plan, totals, trace));
  has<Result(const Problem&, const Options&, const Plan&, const Settings&, const Listener&)>(&teams::solve);
  has<Evaluation(const Problem&, const Plan&)>(&teams::evaluate);

  const Problem problem{any_table()};
  EXPECT_TRUE(problem.sense == Sense::minimize && problem.size == 0 && !Settings().trace);
}

TEST(PinnedInterface, Cover) {
  using cover::CrossEntropy, cover::Estimate, cover::Listener, cover::Plan, cover::Problem, cover::Ranges,
      cover::Result, cover::Round, cover::Sampling, cover::Scenarios, cover::Settings;
  static_assert(is_same_v<Plan, vector<Pair>> && is_same_v<Listener, std::function<void(const Result&)>>);
  Types<PairTable, PairTable, double>::are(
      ALLOTTER_MEMBERS((Ranges{any_table(), any_table()}), low, high, correlation));
  Types<vector<PairTable>, vector<double>>::are(ALLOTTER_MEMBERS(Scenarios(), tables, weights));
  Types<std::variant<PairTable, Ranges, Scenarios>, vector<double>, vector<Index>, double, Plan>::are(
      ALLOTTER_MEMBERS(Problem{any_table()}, chances, values, counts, cvar, pins));
  Types<Index, double, Index, double, Index, Index>::are(
      ALLOTTER_MEMBERS(CrossEntropy(), draws, kept_share, greedy_plans, random_share, rounds, patience));
  Types<Index, Index, Index, double>::are(
      ALLOTTER_MEMBERS(Sampling(), samples, evaluation, replications, precision));
  Types<CrossEntropy, Sampling>::are(ALLOTTER_MEMBERS(Settings(), cross_entropy, sampling));
  Types<Index, Index, double, double, double, double, double, double>::are(
      ALLOTTER_MEMBERS(Estimate(), samples, replications, upper, lower, upper_variance, lower_variance,
                       gap_variance, gap_limit));
  Types<double, double>::are(ALLOTTER_MEMBERS(Round(), drawn, best));
  Types<Summary, Plan, double, optional<double>, vector<double>, vector<Round>, optional<Estimate>,
        optional<double>>::are(ALLOTTER_MEMBERS(Result(), summary, plan, shortfall, shortfall_bound,
                                                completion, rounds, estimate, gain_over_mean));
  has<Result(const Problem&, const Options&, const Settings&, const Plan&, const Listener&)>(&cover::solve);
  has<Evaluation(const Problem&, const Plan&)>(&cover::evaluate);

  EXPECT_EQ(Problem{any_table()}.cvar, 1);
  EXPECT_EQ((Ranges{any_table(), any_table()}).correlation, 0);
  const auto [entropy, sampling] = Settings();
  EXPECT_TRUE(entropy.draws == 100 && entropy.kept_share == 0.2 && entropy.greedy_plans == 50 &&
              entropy.random_share == 0.2 && entropy.rounds == 10'000 && entropy.patience == 1000);
  EXPECT_TRUE(sampling.samples == 20 && sampling.evaluation == 1000 && sampling.replications == 20 &&
              sampling.precision == 0.005);
}

TEST(PinnedInterface, Patrol) {
  using patrol::Agent, patrol::Listener, patrol::Plan, patrol::Problem, patrol::Result, patrol::Site,
      patrol::Visit;
  static_assert(is_same_v<Plan, vector<Visit>> && is_same_v<Listener, std::function<void(const Result&)>>);
  static_assert(is_same_v<decltype(patrol::kNoWay), const Index> && patrol::kNoWay == INT32_MAX);
  Types<string, double, double, double>::are(ALLOTTER_MEMBERS(Site(), name, rate, weight, unwatched));
  Types<string, Index, Index, optional<Index>>::are(ALLOTTER_MEMBERS(Agent(), name, start, free_at, home));
  Types<Index, Index, Index>::are(ALLOTTER_MEMBERS(Visit(), agent, time, site));
  static_assert(Visit{0, 1, 2} < Visit{0, 2, 1} && Visit{} == Visit{0, 0, 0});
  Types<vector<Site>, vector<Agent>, vector<Index>, Index, Plan>::are(
      ALLOTTER_MEMBERS(Problem(), sites, agents, travel, horizon, pins));
  Types<Summary, Plan>::are(ALLOTTER_MEMBERS(Result(), summary, plan));
  has<Result(const Problem&, const Options&, const Plan&, const Listener&)>(&patrol::solve);
  has<Evaluation(const Problem&, const Plan&)>(&patrol::evaluate);

  EXPECT_TRUE(Site().rate == 0 && Site().weight == 1 && Site().unwatched == 0);
  EXPECT_TRUE(Agent().start == 0 && Agent().free_at == 0 && !Agent().home);
}

TEST(PinnedInterface, ScheduleJobs) {
  using schedule::Job;
  Types<Index, Index, double>::are(ALLOTTER_MEMBERS(Job::Workload(), period, resource, amount));
  Types<Index, Index>::are(ALLOTTER_MEMBERS(Job::Risk(), period, profile));
  static_assert(std::copyable<Job> && std::is_constructible_v<Job, string, const vector<Index>&, Index>);
  EXPECT_EQ(Job("a", {1}).earliest(), 0);
  has<Job, void(Index, Index, Index, double)>(&Job::add_workload);
  has<Job, void(Index, Index, std::span<const double>)>(&Job::add_risk);
  has<Job, const string&() const>(&Job::name);
  has<Job, Index() const>(&Job::earliest);
  has<Job, Index() const>(&Job::starts);
  has<Job, Index(Index) const>(&Job::duration);
  has<Job, bool(Index, Index) const>(&Job::runs);
  has<Job, std::span<const Job::Workload>(Index) const>(&Job::workloads);
  has<Job, std::span<const Job::Risk>(Index) const>(&Job::risks);
  has<Job, Index() const>(&Job::profiles);
  has<Job, std::span<const double>(Index) const>(&Job::profile);
}

TEST(PinnedInterface, Schedule) {
  using schedule::Exclusion, schedule::Frontier, schedule::FrontierPoint, schedule::Job, schedule::Listener,
      schedule::Phase, schedule::Plan, schedule::Precedence, schedule::Problem, schedule::Resource,
      schedule::Result, schedule::Risks, schedule::Start;
  static_assert(is_same_v<Plan, vector<Start>> && is_same_v<Listener, std::function<void(const Result&)>>);
  Types<string, vector<double>, vector<double>>::are(ALLOTTER_MEMBERS(Resource(), name, min, max));
  Types<string, Index, Index, vector<Index>>::are(
      ALLOTTER_MEMBERS(Exclusion(), name, first_job, second_job, periods));
  Types<Index, Index, Index>::are(ALLOTTER_MEMBERS(Precedence(), before, after, lag));
  Types<Index, Index>::are(ALLOTTER_MEMBERS(Start(), job, period));
  static_assert(Start{0, 1} < Start{1, 0} && Start{} == Start{0, 0});
  Types<vector<Index>, vector<Job>, vector<Resource>, vector<Exclusion>, double, double, Plan,
        std::function<string(Index)>, vector<Precedence>, bool>::are(ALLOTTER_MEMBERS(Problem(), scenarios,
                                                                                      jobs, resources,
                                                                                      exclusions, quantile,
                                                                                      alpha, pins, date_of,
                                                                                      precedences, soonest));
  Types<double, double>::are(ALLOTTER_MEMBERS(Risks(), mean, excess));
  Types<string, double, double>::are(ALLOTTER_MEMBERS(Phase(), name, seconds, objective));
  Types<Summary, Plan, Risks, vector<Phase>, optional<double>>::are(
      ALLOTTER_MEMBERS(Result(), summary, plan, risks, phases, risk_bound));
  Types<double, Result>::are(ALLOTTER_MEMBERS(FrontierPoint(), alpha, result));
  Types<Result, vector<FrontierPoint>>::are(ALLOTTER_MEMBERS(Frontier(), result, points));
  has<Result(const Problem&, const Options&, const Plan&, const Listener&)>(&schedule::solve);
  has<Frontier(const Problem&, const Options&, const Plan&, const Listener&)>(&schedule::frontier);
  has<Evaluation(const Problem&, const Plan&)>(&schedule::evaluate);

  const Problem problem;
  EXPECT_TRUE(problem.quantile == 0.95 && problem.alpha == 0.5 && !problem.soonest && Precedence().lag == 0);
  static_assert(requires { frontier(problem); });
}

/// ProblemFile::Result also pins that solve() needs no argument but the problem.
template <class Problem, class Result>
void pin_file_of() {
  using File = ProblemFile<Problem>;
  static_assert(is_same_v<typename File::Result, Result> && std::movable<File>);
  static_assert(std::is_constructible_v<File, string> && std::is_constructible_v<File, string, Keywords>);
  static_assert(is_same_v<decltype(ProblemFile(std::declval<Problem>())), File>);
  has<File, Problem&()>(&File::problem);
  has<File, const vector<string>&() const>(&File::notes);
  has<File, void(const string&, const Result&)>(&File::write);
  EXPECT_THROW(File("no such file"), InputError);
}

TEST(PinnedInterface, Files) {
  static_assert(is_same_v<Keywords, std::map<string, string>>);
  pin_file_of<match::Problem, match::Result>();
  pin_file_of<teams::Problem, teams::Result>();
  pin_file_of<cover::Problem, cover::Result>();
  pin_file_of<patrol::Problem, patrol::Result>();
  pin_file_of<schedule::Problem, schedule::Result>();
}

}  // namespace
}  // namespace allotter::pinned

#undef ALLOTTER_MEMBERS
