#include "app/pairs/generator.hpp"
#include "app/pairs/readers.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/solving.hpp"
#include "app/teams/document.hpp"
#include "teams/evaluate.hpp"

namespace allotter::app {
namespace {

OptionTable teams_options() {
  using namespace option;
  return {toggle("maximize", "The values are gains, not costs"),
          table("agents", "A table agent,group. A team has one agent of every group"),
          whole("size", "K", "Without groups: any agents make a team of this many").within(1, 1e6),
          toggle("trace", "Show each step of `method=dsa`")};
}

class TeamsSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    static constexpr FactKind kGroups{Side::agents, "group", "group", "", FactKind::Type::name, true};
    // A team size says that the table's own groups are not meant.
    const PairFormat format =
        pair_format(request_, request_.has("size") && !request_.has("agents") ? std::vector<FactKind>()
                                                                              : std::vector{kGroups});
    PairSheet sheet = read_pair_sheet(source, format);
    read_side_tables(inputs, source, format.facts, sheet);
    problem_ = {sheet.table, sense(), sheet.facts.names(kGroups)};
    problem_.size = request_.count("size");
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
