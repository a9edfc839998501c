#include <fmt/format.h>

#include "app/pairs/generator.hpp"
#include "app/pairs/readers.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/solving.hpp"
#include "app/teams/document.hpp"
#include "io/table/names.hpp"
#include "teams/model/evaluate.hpp"

namespace allotter::app {
namespace {

OptionTable teams_options() {
  using namespace option;
  return {
      toggle("maximize", "The values are gains, not costs"),
      table("agents", "A table agent,group. A team has one agent of every group"),
      whole("size", "K", "Without groups: any agents make a team of this many").within(1, 1e6),
      whole("teams", "N", "Split one column of ratings into this many teams of equal size").within(1, 1e6),
      toggle("trace", "Show each step of `method=dsa`")};
}

/// A task for each team, on which an agent is worth its rating.
PairTable table_of_teams(const PairTable& ratings, Index teams, const Source& source) {
  constexpr double kMostPairs = 5e7;
  const Names agents(ratings.agents(), [&](Index agent) { return ratings.agent_name(agent); });
  if (ratings.tasks() != 1) {
    const Names columns(ratings.tasks(), [&](Index task) { return ratings.task_name(task); });
    source.fail("", fmt::format("`teams` needs one column of ratings, but there are {}: {}; see `ignore`",
                                columns.size(), printable(in_words(columns.all(), 6))));
  }
  if (teams > agents.size() || 1.0 * teams * agents.size() > kMostPairs)
    source.fail(
        "", fmt::format("{} are too many for {}", counted(teams, "team"), counted(agents.size(), "agent")));
  std::vector<std::int64_t> wholes;
  std::vector<double> reals;
  for (Index agent = 0; agent < agents.size(); ++agent) {
    const std::optional<Number> rating = ratings.value(agent, 0);
    if (!rating) source.fail("", fmt::format("the agent {} has no rating", quote(agents.all()[agent])));
    reals.insert(reals.end(), teams, rating->to_double());
    if (rating->is_integer())
      wholes.insert(wholes.end(), teams, static_cast<std::int64_t>(rating->integer()));
  }
  return (wholes.size() == reals.size() ? PairTable::matrix(agents.size(), teams, std::move(wholes))
                                        : PairTable::matrix(agents.size(), teams, std::move(reals)))
      .with_names(agents.all(), {});
}

class TeamsSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    static const FactKind kGroups{ColumnSpec{"group"}.titled({"role", "trade"}), Side::agents, true};
    // A size or a number of teams says that the table's own groups are not meant.
    const bool uses_groups = request_.has("agents") || (!request_.has("size") && !request_.has("teams"));
    PairFormat format = pair_format(request_, uses_groups ? std::vector{kGroups} : std::vector<FactKind>());
    if (request_.has("teams") && !format.format) format.format = "matrix";
    PairSheet sheet = read_pair_sheet(source, format);
    read_side_tables(inputs, source, format.facts, sheet);
    problem_ = {sheet.table, sense(), sheet.facts.names(kGroups)};
    problem_.size = request_.count("size");
    if (const Index count = request_.count("teams"); count > 0) {
      problem_.table = table_of_teams(sheet.table, count, source);
      if (problem_.size == 0 && problem_.groups.empty()) problem_.size = sheet.table.agents() / count;
      if (const std::int64_t spare = sheet.table.agents() - std::int64_t{count} * problem_.size;
          spare > 0 && problem_.groups.empty())
        source.note_omission(fmt::format(
            "teams of {} leave out the {} {}", problem_.size, counted(spare, "agent"),
            request_.has("maximize") ? "rated lowest"
                                     : "rated highest, since without `maximize` a rating is a cost"));
    }
    problem_.table = without_pairs(problem_.table, forbidden_pairs(inputs, "teams", problem_.table));
    const std::size_t groups = teams::grouping_of(problem_).names.size();
    return size_in_words(problem_.table, source) +
           (sheet.facts.has(kGroups) ? ", " + counted(groups, "group") : "");
  }

  void read_plan(Source& source, PlanRole role) override {
    if (role == PlanRole::pins) problem_.pins = read_pair_pins(source, "teams", problem_.table);
    if (role == PlanRole::plan) result_.plan = read_pair_plan(source, "teams", problem_.table);
  }

  Evaluation check() override {
    teams::require_valid_values(problem_);
    Evaluation evaluation = teams::evaluate(problem_, result_.plan);
    result_.summary.objective = evaluation.objective;
    result_.totals = teams::totals_of(problem_, result_.plan);
    return evaluation;
  }

  void solve(const Options& options, const Save& save) override {
    const teams::Settings settings{request_.has("trace")};
    if (options.method == "dsa") paper_ = settings;
    teams::Listener listener;
    if (save) listener = [&](const teams::Result& so_far) { save(teams_document(problem_, so_far, paper_)); };
    result_ = teams::solve(problem_, options, result_.plan, settings, listener);
  }

  [[nodiscard]] Document document() const override { return teams_document(problem_, result_, paper_); }
  Parts parts() override { return {&problem_, &result_}; }

 private:
  std::optional<teams::Settings> paper_;
  teams::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  teams::Result result_;
};

}  // namespace

std::vector<Command> teams_commands() {
  return {solving<TeamsSession>(
              {"teams", "Teams for tasks, so that the weakest team is strongest",
               "allotter teams examples/crews.csv --agents examples/crews-trades.csv --maximize",
               teams_options() + pair_options()}),
          teams_generator()};
}

}  // namespace allotter::app
