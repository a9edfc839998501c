#include "allotter/match.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "core/vector_target.hpp"
#include "io/json_writer.hpp"
#include "io/pair_readers.hpp"
#include "io/plan_reader.hpp"
#include "match/evaluate.hpp"
#include "solving_command.hpp"

namespace allotter::cli {
namespace {

class MatchCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"match", "One agent to one task: the best sum, or the best worst pair",
            "allotter match examples/workshop.csv --maximize"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"--maximize", "", "The values are gains, not costs", &maximize_},
            {"--bottleneck", "", "Make the worst pair as good as possible, then the sum", &bottleneck_},
            {"--names", "WHICH",
             "The names that a matrix has, if detection cannot tell: both, agents, tasks, none", &names_}};
  }

  [[nodiscard]] Sense sense() const override { return maximize_ ? Sense::maximize : Sense::minimize; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    problem_ = {io::read_pair_table(source, {format, names_}), sense(),
                bottleneck_ ? match::Objective::bottleneck : match::Objective::sum};
    return fmt::format("{} × {}", counted(problem_.table.agents(), "agent"),
                       counted(problem_.table.tasks(), "task"));
  }

  void read_plan(io::Source& source, PlanRole role) override {
    match::Plan plan = io::read_pair_plan(source, "match", problem_.table);
    if (role == PlanRole::pins) {
      std::ranges::sort(plan);
      plan.erase(std::ranges::unique(plan).begin(), plan.end());
    }
    (role == PlanRole::pins ? problem_.pins : result_.plan) = std::move(plan);
  }

  io::Document check() override {
    match::require_valid_cells(problem_);
    io::Document checked = document();
    record_check(match::evaluate(problem_, result_.plan), checked);
    return checked;
  }

  io::Document solve(const Options& options, const Save& /*save*/) override {
    Options watched = options;
    watched.on_progress = [&](const Progress& progress) {
      if (progress.objective && progress.objective == progress.bound) seconds_to_value_ = progress.seconds;
      if (options.on_progress) options.on_progress(progress);
    };
    result_ = match::solve(problem_, watched, result_.plan);
    io::Document solved = document();
    solved.summary = result_.summary;
    solved.details = [this](io::JsonWriter& json) { write_details(json); };
    return solved;
  }

  [[nodiscard]] io::Document document() const {
    io::Document document;
    document.objective_title = bottleneck_ ? "Worst pair" : "Total";
    document.columns = {"agent", "task", "value"};
    document.rows = result_.plan.size();
    document.row = [this](std::size_t row) -> std::vector<io::Field> {
      const auto [agent, task] = result_.plan[row];
      return {problem_.table.agent_name(agent), problem_.table.task_name(task),
              problem_.table.value(agent, task)};
    };
    return document;
  }

  void write_details(io::JsonWriter& json) const {
    json.key("vector_target").value(vector_target());
    if (bottleneck_ && result_.summary.objective)
      json.key("sum").value(match::score(problem_, result_.plan).sum.value());
    if (seconds_to_value_) json.key("seconds_to_value").value(seconds_to_value_);
    if (result_.agent_prices.empty()) return;
    const PairTable& table = problem_.table;
    json.key("agent_prices").object([&] {
      for (Index agent = 0; agent < table.agents(); ++agent)
        json.key(table.agent_name(agent)).value(result_.agent_prices[agent]);
    });
    json.key("task_prices").object([&] {
      for (Index task = 0; task < table.tasks(); ++task)
        json.key(table.task_name(task)).value(result_.task_prices[task]);
    });
  }

  /// When the bottleneck value was proved, before the best sum was sought.
  std::optional<double> seconds_to_value_;
  bool maximize_ = false;
  bool bottleneck_ = false;
  std::optional<std::string> names_;
  match::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  match::Result result_;
};

}  // namespace

std::unique_ptr<Command> match_command() { return std::make_unique<MatchCommand>(); }

}  // namespace allotter::cli
