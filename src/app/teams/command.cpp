#include "allotter/teams.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "app/pairs/readers.hpp"
#include "app/plan_reader.hpp"
#include "app/pairs/side_tables.hpp"
#include "app/teams/document.hpp"
#include "app/pictures.hpp"
#include "app/solving.hpp"
#include "teams/evaluate.hpp"

namespace allotter::cli {
namespace {

class TeamsCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"teams", "Teams for tasks, so that the weakest team is strongest",
            "allotter teams examples/crews.csv --agents examples/crews-trades.csv --maximize"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"--maximize", "", "The values are gains, not costs", &maximize_},
            {"--agents", "FILE", "A table agent,group. A team has one agent of every group", &agents_},
            {"--size", "K", "Without groups: any K agents make a team", &size_},
            {"--trace", "", "Show each step of --method dsa", &settings_.trace},
            names_flag(names_)};
  }

  [[nodiscard]] Sense sense() const override { return maximize_ ? Sense::maximize : Sense::minimize; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    problem_ = {io::read_pair_table(source, {format, names_}), sense()};
    if (agents_) problem_.groups = io::read_groups(*open(*agents_), problem_.table);
    problem_.size = count_of("--size", size_, 0, 1, 1'000'000);
    const std::size_t groups = teams::grouping_of(problem_).names.size();
    return io::size_in_words(problem_.table) + (agents_ ? ", " + counted(groups, "group") : "");
  }

  void read_plan(io::Source& source, PlanRole role) override {
    if (role == PlanRole::pins) {
      problem_.pins = io::read_pair_pins(source, "teams", problem_.table);
    } else {
      result_.plan = io::read_pair_plan(source, "teams", problem_.table);
    }
  }

  io::Document check() override {
    teams::require_valid_values(problem_);
    Evaluation evaluation = teams::evaluate(problem_, result_.plan);
    result_.summary.objective = evaluation.objective;
    result_.totals = teams::totals_of(problem_, result_.plan);
    io::Document checked = io::teams_document(problem_, result_, std::nullopt);
    record_check(std::move(evaluation), checked);
    return checked;
  }

  io::Document solve(const Options& options, const Save& save) override {
    const auto paper = options.method == "dsa" ? std::optional(settings_) : std::nullopt;
    teams::Listener listener;
    if (save)
      listener = [&](const teams::Result& so_far) { save(io::teams_document(problem_, so_far, paper)); };
    result_ = teams::solve(problem_, options, result_.plan, settings_, listener);
    return io::teams_document(problem_, result_, paper);
  }

  void draw(io::JsonWriter& json) const override { report::draw_teams(json, problem_, result_); }

  bool maximize_ = false;
  std::optional<std::string> agents_;
  std::optional<std::uint64_t> size_;
  std::optional<std::string> names_;
  teams::Settings settings_;
  teams::Problem problem_{PairTable::matrix<double>(0, 0, {})};
  /// Until it is solved, its plan is the one to check or start from.
  teams::Result result_;
};

}  // namespace

std::unique_ptr<Command> teams_command() { return std::make_unique<TeamsCommand>(); }

}  // namespace allotter::cli
