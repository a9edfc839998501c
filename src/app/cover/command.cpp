#include "app/cover/document.hpp"
#include "app/cover/reader.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/solving.hpp"
#include "cover/model/evaluate.hpp"
#include "cover/model/problem.hpp"

namespace allotter::app {
namespace {

OptionTable cover_options() {
  using namespace option;
  constexpr double kMost = 1e7;
  const auto [ce, sampling] = cover::Settings();
  return {
      table("tasks", "A table task,value (default: 1 each)"),
      table("agents", "A table agent,count of identical copies (default: 1 each)"),
      real("correlation", "RHO", "For ranges: among the agents on a task, from 0 to 1"),
      real("cvar", "LEVEL", "Plan for the mean of this worst share of outcomes, such as 0.1"),
      whole("samples", "N1", "Sampling: scenarios in a sample").usually(sampling.samples).within(1, kMost),
      whole("replications", "M", "Sampling: samples to solve")
          .usually(sampling.replications)
          .within(2, kMost),
      whole("evaluation", "N2", "saa: fresh scenarios to score the plan on")
          .usually(sampling.evaluation)
          .within(2, kMost),
      real("precision", "SHARE",
           "auto samples until the gap's interval is this share of the objective, or `gap`")
          .usually(sampling.precision),
      whole("draws", "K", "ce: plans drawn in a round").usually(ce.draws).within(1, kMost),
      real("theta", "SHARE", "ce: the share of the drawn plans that is kept").usually(ce.kept_share),
      whole("rounds", "N", "ce: the most rounds").usually(ce.rounds).within(1, kMost),
      whole("patience", "N", "ce: the most rounds without a better plan")
          .usually(ce.patience)
          .within(1, kMost),
      whole("greedy_plans", "M", "hybrid-ce: greedy plans to begin with")
          .usually(ce.greedy_plans)
          .within(1, kMost),
      real("delta", "SHARE", "hybrid-ce: the chance that a kept plan is replaced").usually(ce.random_share)};
}

class CoverSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    static const FactKind kValues{ColumnSpec{"value", Holds::numbers}.meaning({"worth"}), Side::tasks, true,
                                  kLargestNumber};
    static const FactKind kCopies{ColumnSpec{"count", Holds::counts}.meaning({"copies"}), Side::agents, false,
                                  cover::kMostCopies};
    const PairFormat format = pair_format(request_, {kValues, kCopies});
    Facts facts;
    problem_ = read_cover(source, format, facts);
    const PairTable& table = cover::first_table(problem_);
    require_members(source, table);
    PairSheet sheet{table, std::move(facts)};
    read_side_tables(inputs, source, format.facts, sheet);
    if (sheet.facts.has(kValues)) problem_.values = sheet.facts.amounts(kValues);
    if (sheet.facts.has(kCopies)) problem_.counts = sheet.facts.counts(kCopies, 1, table.agents());
    auto* ranges = std::get_if<cover::Ranges>(&problem_.chances);
    auto* scenarios = std::get_if<cover::Scenarios>(&problem_.chances);
    const auto forbid = [pairs = forbidden_pairs(inputs, "cover", table)](PairTable& chances) {
      chances = without_pairs(chances, pairs);
    };
    if (auto* known = std::get_if<PairTable>(&problem_.chances)) forbid(*known);
    if (scenarios != nullptr) std::ranges::for_each(scenarios->tables, forbid);
    if (ranges != nullptr) {
      forbid(ranges->low);
      forbid(ranges->high);
    }
    if (request_.has("correlation") && ranges == nullptr)
      source.fail("", "`correlation` needs a list agent,task,low,high");
    if (request_.has("cvar") && ranges == nullptr && scenarios == nullptr)
      source.fail("", "`cvar` needs uncertain chances: ranges or scenarios");
    if (ranges != nullptr) ranges->correlation = request_.real("correlation").value_or(0);
    problem_.cvar = request_.real("cvar").value_or(1);
    const std::string size = size_in_words(table, source);
    if (scenarios != nullptr) return size + ", " + counted(scenarios->tables.size(), "scenario");
    return ranges != nullptr ? size + ", with ranges" : size;
  }

  void read_plan(Source& source, PlanRole role) override {
    (role == PlanRole::pins ? problem_.pins : result_.plan) =
        read_pair_plan(source, "cover", cover::first_table(problem_));
  }

  Evaluation check() override {
    Evaluation evaluation = cover::evaluate(problem_, result_.plan);
    cover::Score scored = cover::score(problem_, result_.plan);
    result_.summary.objective = evaluation.objective;
    result_.shortfall = scored.shortfall;
    result_.completion = std::move(scored.completion);
    return evaluation;
  }

  void solve(const Options& options, const Save& save) override {
    const Request& asked = request_;
    const cover::Settings settings{
        {asked.count("draws"), *asked.real("theta"), asked.count("greedy_plans"), *asked.real("delta"),
         asked.count("rounds"), asked.count("patience")},
        {asked.count("samples"), asked.count("evaluation"), asked.count("replications"),
         options.gap > 0 && !asked.has("precision") ? options.gap : *asked.real("precision")}};
    cover::Listener listener;
    if (save) listener = [&](const cover::Result& so_far) { save(cover_document(problem_, so_far)); };
    result_ = cover::solve(problem_, options, settings, result_.plan, listener);
  }

  [[nodiscard]] Document document() const override { return cover_document(problem_, result_); }
  Parts parts() override { return {&problem_, &result_}; }
  [[nodiscard]] Sense sense() const override { return Sense::maximize; }
  [[nodiscard]] bool spreads() const override { return method() == "saa"; }

 private:
  cover::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  cover::Result result_;
};

}  // namespace

Command cover_generator();

std::vector<Command> cover_commands() {
  return {solving<CoverSession>({"cover", "Several agents may back up one task, and each may fail",
                                 "allotter cover examples/search.csv --tasks examples/search-sectors.csv",
                                 cover_options() + pair_options()}),
          cover_generator()};
}

}  // namespace allotter::app
