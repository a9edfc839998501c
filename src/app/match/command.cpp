#include "allotter/match.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/table/cell.hpp"
#include "app/match/document.hpp"
#include "io/table/names.hpp"
#include "app/pairs/readers.hpp"
#include "app/plan_reader.hpp"
#include "app/match/point_reader.hpp"
#include "app/pairs/side_tables.hpp"
#include "match/problem.hpp"
#include "app/pictures.hpp"
#include "app/solving.hpp"

namespace allotter::cli {
namespace {

/// Names may hold commas, so each comma is tried as the divide.
Pair pair_named(std::string_view text, const PairTable& table) {
  const io::Names agents(table.agents(), [&](Index agent) { return table.agent_name(agent); });
  const io::Names tasks(table.tasks(), [&](Index task) { return table.task_name(task); });
  for (std::size_t comma = 0; (comma = text.find(',', comma)) != std::string_view::npos; ++comma) {
    const auto agent = agents.find(trimmed(text.substr(0, comma)));
    const auto task = tasks.find(trimmed(text.substr(comma + 1)));
    if (agent && task) return {*agent, *task};
  }
  throw InputError(fmt::format("--why-not needs AGENT,TASK with names from the table, not {}", quote(text)));
}

class MatchCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"match", "One agent to one task: the best sum, or the best worst pair",
            "allotter match examples/workshop.csv --maximize"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"TASK_POINTS", "",
             "With this, both files are tables of points, and the costs are their distances", &task_points_},
            {"--maximize", "", "The values are gains, not costs", &maximize_},
            {"--bottleneck", "", "Make the worst pair as good as possible, then the sum", &bottleneck_},
            {"--partial", "", "If not all can be matched, the best plan among those that match the most",
             &partial_},
            {"--cost-limit", "C", "Use no pair that is worse than this. It implies --partial", &cost_limit_},
            {"--agents", "FILE", "A table agent,capacity: the most tasks for each (default: 1)", &agents_},
            {"--tasks", "FILE", "A table task,needs: the agents for each (default: 1)", &tasks_},
            {"--best", "K", "List the K best plans, in order", &best_},
            {"--why-not", "AGENT,TASK", "Say how much worse the best plan with this pair is", &why_not_},
            {"--trace", "", "Show each step of --method sda or dsa", &answer_.settings.trace},
            names_flag(names_)};
  }

  [[nodiscard]] Sense sense() const override { return maximize_ ? Sense::maximize : Sense::minimize; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    constexpr Index kMost = 1'000'000'000;
    problem_ = task_points_ ? io::read_points(source, *open(*task_points_))
                            : match::Problem{io::read_pair_table(source, {format, names_})};
    const PairTable& table = problem_.table;
    problem_.sense = sense();
    if (bottleneck_ || method() == "dsa") problem_.objective = match::Objective::bottleneck;
    problem_.partial = partial_;
    if (cost_limit_) {
      const io::Cell limit = io::parse_cell(*cost_limit_);
      if (!limit.is_number()) throw InputError("--cost-limit needs a number, not " + quote(*cost_limit_));
      problem_.cost_limit =
          limit.kind == io::Cell::Kind::integer ? Number(limit.integer) : Number(limit.real);
    }
    if (agents_)
      problem_.capacities = io::read_counts(*open(*agents_), table, io::Side::agents, "capacity", kMost);
    if (tasks_) problem_.needs = io::read_counts(*open(*tasks_), table, io::Side::tasks, "needs", kMost);
    answer_.settings.best = count_of("--best", best_, 1, 1, 1'000'000);
    answer_.by_paper = method() != "auto";
    if (why_not_ && answer_.by_paper)
      throw InputError("--why-not compares optimal plans, so it cannot be used with --method " + method());
    if (why_not_) answer_.why_not = {pair_named(*why_not_, table), {}};
    return io::size_in_words(table);
  }

  void read_plan(io::Source& source, PlanRole role) override {
    if (role == PlanRole::pins) {
      problem_.pins = io::read_pair_pins(source, "match", problem_.table);
    } else {
      answer_.result.plan = io::read_pair_plan(source, "match", problem_.table);
    }
  }

  io::Document check() override {
    if (best_ || why_not_ || answer_.settings.trace)
      throw InputError("--check solves nothing, so it cannot be used with --best, --why-not or --trace");
    match::require_valid_cells(problem_.table, problem_.sense);
    io::Document checked = io::match_document(problem_, answer_);
    record_check(match::evaluate(problem_, answer_.result.plan), checked);
    return checked;
  }

  io::Document solve(const Options& options, const Save& /*save*/) override {
    Options watched = options;
    watched.on_progress = [&](const Progress& progress) {
      if (progress.objective && progress.objective == progress.bound)
        answer_.seconds_to_value = progress.seconds;
      if (options.on_progress) options.on_progress(progress);
    };
    answer_.result = match::solve(problem_, watched, answer_.result.plan, answer_.settings);
    if (answer_.why_not) ask_why_not(options, *answer_.why_not);
    return io::match_document(problem_, answer_);
  }

  void draw(io::JsonWriter& json) const override { report::draw_match(json, problem_, answer_.result.plan); }

  void ask_why_not(Options options, io::WhyNot& asked) {
    Summary& summary = answer_.result.summary;
    if (options.time_limit) options.time_limit = std::max(*options.time_limit - summary.seconds, 0.0);
    match::Problem forced = problem_;
    if (std::ranges::count(forced.pins, asked.pair) == 0) forced.pins.push_back(asked.pair);
    asked.result = match::solve(forced, options);
    summary.seconds += asked.result.summary.seconds;
  }

  bool maximize_ = false;
  bool bottleneck_ = false;
  bool partial_ = false;
  std::optional<std::string> task_points_;
  std::optional<std::string> cost_limit_;
  std::optional<std::string> agents_;
  std::optional<std::string> tasks_;
  std::optional<std::uint64_t> best_;
  std::optional<std::string> why_not_;
  std::optional<std::string> names_;
  match::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  io::MatchAnswer answer_;
};

}  // namespace

std::unique_ptr<Command> match_command() { return std::make_unique<MatchCommand>(); }

}  // namespace allotter::cli
