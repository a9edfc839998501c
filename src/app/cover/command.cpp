#include "allotter/cover.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "cover/evaluate.hpp"
#include "cover/problem.hpp"
#include "app/cover/document.hpp"
#include "app/cover/reader.hpp"
#include "app/plan_reader.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/pictures.hpp"
#include "app/solving.hpp"

namespace allotter::cli {
namespace {

class CoverCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"cover", "Several agents may back up one task, and each may fail",
            "allotter cover examples/search.csv --tasks examples/search-sectors.csv"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {
        {"--tasks", "FILE", "A table task,value (default: 1 each)", &tasks_},
        {"--agents", "FILE", "A table agent,count of identical copies (default: 1 each)", &agents_},
        names_flag(names_),
        {"--correlation", "RHO", "For ranges: among the agents on a task, from 0 to 1", &correlation_},
        {"--cvar", "LEVEL", "Plan for the mean of this worst share of outcomes, such as 0.1", &cvar_},
        {"--samples", "N1", "Sampling: scenarios in a sample (default: 20)", &samples_},
        {"--replications", "M", "Sampling: samples to solve (default: 20)", &replications_},
        {"--evaluation", "N2", "saa: fresh scenarios to score the plan on (default: 1000)", &evaluation_},
        {"--precision", "SHARE",
         "auto samples until the gap's interval is this share of the objective (default: --gap, or 0.005)",
         &precision_},
        {"--draws", "K", "ce: plans drawn in a round (default: 100)", &draws_},
        {"--theta", "SHARE", "ce: the share of them that is kept (default: 0.2)", &theta_},
        {"--rounds", "N", "ce: the most rounds (default: 10000)", &rounds_},
        {"--patience", "N", "ce: the most rounds without a better plan (default: 1000)", &patience_},
        {"--greedy-plans", "M", "hybrid-ce: greedy plans to begin with (default: 50)", &greedy_plans_},
        {"--delta", "SHARE", "hybrid-ce: the chance that a kept plan is replaced (default: 0.2)", &delta_}};
  }

  [[nodiscard]] Sense sense() const override { return Sense::maximize; }
  [[nodiscard]] bool spreads() const override { return method() == "saa"; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    problem_ = io::read_cover(source, {format, names_});
    const PairTable& table = cover::first_table(problem_);
    if (tasks_) problem_.values = io::read_task_values(*open(*tasks_), table);
    if (agents_)
      problem_.counts =
          io::read_counts(*open(*agents_), table, io::Side::agents, "count", cover::kMostCopies);
    auto* ranges = std::get_if<cover::Ranges>(&problem_.chances);
    const auto* scenarios = std::get_if<cover::Scenarios>(&problem_.chances);
    if (correlation_ && ranges == nullptr) source.fail("", "--correlation needs a list agent,task,low,high");
    if (cvar_ && ranges == nullptr && scenarios == nullptr)
      source.fail("", "--cvar needs uncertain chances: ranges or scenarios");
    if (ranges != nullptr) ranges->correlation = correlation_.value_or(0);
    problem_.cvar = cvar_.value_or(1);
    return fmt::format("{}{}", io::size_in_words(table),
                       ranges != nullptr      ? ", with ranges"
                       : scenarios != nullptr ? ", " + counted(scenarios->tables.size(), "scenario")
                                              : "");
  }

  void read_plan(io::Source& source, PlanRole role) override {
    (role == PlanRole::pins ? problem_.pins : result_.plan) =
        io::read_pair_plan(source, "cover", cover::first_table(problem_));
  }

  io::Document check() override {
    Evaluation evaluation = cover::evaluate(problem_, result_.plan);
    cover::Score scored = cover::score(problem_, result_.plan);
    result_.summary.objective = evaluation.objective;
    result_.shortfall = scored.shortfall;
    result_.completion = std::move(scored.completion);
    io::Document checked = io::cover_document(problem_, result_);
    record_check(std::move(evaluation), checked);
    return checked;
  }

  [[nodiscard]] cover::Settings settings(double gap) const {
    constexpr Index kMost = 10'000'000;
    const auto [ce, sampling] = cover::Settings();
    return {{count_of("--draws", draws_, ce.draws, 1, kMost), theta_.value_or(ce.kept_share),
             count_of("--greedy-plans", greedy_plans_, ce.greedy_plans, 1, kMost),
             delta_.value_or(ce.random_share), count_of("--rounds", rounds_, ce.rounds, 1, kMost),
             count_of("--patience", patience_, ce.patience, 1, kMost)},
            {count_of("--samples", samples_, sampling.samples, 1, kMost),
             count_of("--evaluation", evaluation_, sampling.evaluation, 2, kMost),
             count_of("--replications", replications_, sampling.replications, 2, kMost),
             precision_.value_or(gap > 0 ? gap : sampling.precision)}};
  }

  io::Document solve(const Options& options, const Save& save) override {
    cover::Listener listener;
    if (save) listener = [&](const cover::Result& so_far) { save(io::cover_document(problem_, so_far)); };
    result_ = cover::solve(problem_, options, settings(options.gap), result_.plan, listener);
    return io::cover_document(problem_, result_);
  }

  void draw(io::JsonWriter& json) const override { report::draw_cover(json, problem_, result_); }

  std::optional<std::string> tasks_;
  std::optional<std::string> agents_;
  std::optional<std::string> names_;
  std::optional<double> correlation_;
  std::optional<double> cvar_;
  std::optional<double> precision_;
  std::optional<double> theta_;
  std::optional<double> delta_;
  std::optional<std::uint64_t> samples_;
  std::optional<std::uint64_t> replications_;
  std::optional<std::uint64_t> evaluation_;
  std::optional<std::uint64_t> draws_;
  std::optional<std::uint64_t> rounds_;
  std::optional<std::uint64_t> patience_;
  std::optional<std::uint64_t> greedy_plans_;
  cover::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  cover::Result result_;
};

}  // namespace

std::unique_ptr<Command> cover_command() { return std::make_unique<CoverCommand>(); }

}  // namespace allotter::cli
