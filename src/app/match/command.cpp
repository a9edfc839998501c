#include <fmt/format.h>

#include "app/match/document.hpp"
#include "app/match/point_reader.hpp"
#include "app/match/rules.hpp"
#include "app/match/values.hpp"
#include "app/pairs/generator.hpp"
#include "app/pairs/readers.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/solving.hpp"
#include "match/model/problem.hpp"

namespace allotter::app {
namespace {

/// Names may hold commas, so each comma is tried as the divide.
Pair pair_named(std::string_view text, const PairTable& table, const Source& source) {
  const Names agents = members_of(table, Side::agents);
  const Names tasks = members_of(table, Side::tasks);
  for (std::size_t comma = 0; (comma = text.find(',', comma)) != std::string_view::npos; ++comma) {
    const auto agent = agents.match(trimmed(text.substr(0, comma)), source);
    const auto task = tasks.match(trimmed(text.substr(comma + 1)), source);
    if (agent && task) return {*agent, *task};
  }
  throw InputError(fmt::format("`why_not` needs AGENT,TASK with names from the table, not {}", quote(text)));
}

OptionTable match_options() {
  using namespace option;
  return OptionTable{
             table("task_points", "With this, both tables are points, and the costs are their distances")
                 .flagged("TASK_POINTS"),
             toggle("maximize", "The values are gains, not costs")} +
         rule_options() +
         OptionTable{toggle("lottery",
                            "The seed draws among the best plans, with no favour to the order of the rows"),
                     whole("best", "K", "List this many of the best plans, in order").within(1, 1e6),
                     text("why_not", "AGENT,TASK", "Say how much worse the best plan with this pair is"),
                     toggle("trace", "Show each step of `method=sda` or dsa")};
}

class MatchSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    const PairFormat format = pair_format(request_, match_facts(request_));
    const auto task_points = inputs.open("task_points");
    PairSheet sheet =
        task_points ? read_points(source, *task_points, format.facts) : read_pair_sheet(source, format);
    read_side_tables(inputs, source, format.facts, sheet);
    sheet.table = without_pairs(sheet.table, forbidden_pairs(inputs, "match", sheet.table));
    problem_ = problem_of(sheet, request_, inputs, source);
    const PairTable& table = problem_.table;
    answer_.ranks = ranks_of(sheet, request_);
    answer_.settings = {request_.count("best", 1), request_.has("trace"), request_.has("lottery")};
    answer_.by_paper = method() != "auto";
    if (const auto pair = request_.text("why_not")) {
      if (answer_.by_paper)
        throw InputError(
            fmt::format("`why_not` compares optimal plans, so it cannot be used with `method={}`", method()));
      answer_.why_not = {pair_named(*pair, table, source)};
    }
    return size_in_words(table, source);
  }

  void read_plan(Source& source, PlanRole role) override {
    if (role == PlanRole::pins) problem_.pins = read_pair_pins(source, "match", problem_.table);
    if (role == PlanRole::plan) answer_.result.plan = read_pair_plan(source, "match", problem_.table);
  }

  Evaluation check() override {
    if (request_.has("best") || answer_.why_not || answer_.settings.trace)
      throw InputError("`check` solves nothing, so it cannot be used with `best`, `why_not` or `trace`");
    answer_.settings.lottery = false;
    match::require_valid_cells(problem_.table, problem_.sense);
    return match::evaluate(problem_, answer_.result.plan);
  }

  std::optional<Number> worth_of_start() override {
    return worth_of(match::evaluate(problem_, answer_.result.plan));
  }

  void solve(const Options& options, const Save& /*save*/) override {
    answer_.seed = options.seed;
    Options watched = options;
    watched.on_progress = [&](const Progress& progress) {
      if (progress.objective && progress.objective == progress.bound)
        answer_.seconds_to_value = progress.seconds;
      if (options.on_progress) options.on_progress(progress);
    };
    answer_.result = match::solve(problem_, watched, answer_.result.plan, answer_.settings);
    if (!answer_.why_not) return;
    double& seconds = answer_.result.summary.seconds;
    Options rest = options;
    if (rest.time_limit) rest.time_limit = std::max(*rest.time_limit - seconds, 0.0);
    answer_.why_not = match::why_not(problem_, answer_.result, answer_.why_not->pair, rest);
    seconds += answer_.why_not->result.summary.seconds;
  }

  [[nodiscard]] Document document() const override { return match_document(problem_, answer_); }
  Parts parts() override { return {&problem_, &answer_.result}; }

 private:
  match::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  MatchAnswer answer_;
};

}  // namespace

std::vector<Command> match_commands() {
  return {solving<MatchSession>({"match", "One agent to one task: the best sum, or the best worst pair",
                                 "allotter match examples/workshop.csv --maximize",
                                 match_options() + pair_options()}),
          match_generator()};
}

}  // namespace allotter::app
