#include "allotter/schedule.hpp"

#include "allotter/error.hpp"
#include "app/schedule/rte.hpp"
#include "app/schedule/document.hpp"
#include "app/pictures.hpp"
#include "schedule/evaluate.hpp"
#include "app/solving.hpp"

namespace allotter::cli {
namespace {

class ScheduleCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"schedule", "Start periods for jobs, within crew limits and exclusions, at the least risk",
            "allotter schedule examples/outages --report plan.html"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"-p", "FILE", "The problem, as in RTE's challenge", &file_},
            {"--alpha", "A", "The weight of the mean risk against the excess (default: the file's)", &alpha_},
            {"--quantile", "Q", "The quantile that the excess is taken at (default: the file's)", &quantile_},
            {"--frontier", "", "Also solve for alpha = 0.1 to 0.9, and list the trade-off", &frontier_}};
  }

  [[nodiscard]] Sense sense() const override { return Sense::minimize; }
  [[nodiscard]] bool spreads() const override { return frontier_ || method() == "auto"; }
  [[nodiscard]] std::string own_extension() const override { return ".txt"; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    if (alpha_ > 1) throw InputError("--alpha must be from 0 to 1");
    if (quantile_ > 1 || quantile_ == 0) throw InputError("--quantile must be above 0 and at most 1");
    input_ = io::read_schedule(source, format, [&](const std::string& path) { return open(path); });
    if (writes_own_format()) io::require_solution_names(source, problem_);
    problem_.alpha = alpha_.value_or(problem_.alpha);
    problem_.quantile = quantile_.value_or(problem_.quantile);
    return io::size_in_words(input_);
  }

  void read_plan(io::Source& source, PlanRole role) override {
    (role == PlanRole::pins ? problem_.pins : given_) = io::read_schedule_plan(source, input_);
  }

  io::Document check() override {
    Evaluation evaluation = schedule::evaluate(problem_, given_);
    found_.result.plan = given_;
    found_.result.risks = schedule::score(problem_, given_).risks.value_or(schedule::Risks());
    found_.result.summary.objective = evaluation.objective;
    io::Document checked = document(found_.result);
    record_check(std::move(evaluation), checked);
    return checked;
  }

  io::Document solve(const Options& options, const Save& save) override {
    schedule::Listener listener;
    if (save) listener = [&](const schedule::Result& so_far) { save(document(so_far)); };
    if (frontier_) {
      found_ = schedule::frontier(problem_, options, given_, listener);
    } else {
      found_.result = schedule::solve(problem_, options, given_, listener);
    }
    return document(found_.result);
  }

  void draw(io::JsonWriter& json) const override { report::draw_schedule(json, input_, found_); }

  [[nodiscard]] io::Document document(const schedule::Result& result) const {
    return io::schedule_document(input_, result, frontier_ ? &found_.points : nullptr);
  }

  std::optional<double> alpha_;
  std::optional<double> quantile_;
  bool frontier_ = false;
  io::ScheduleInput input_;
  schedule::Problem& problem_ = input_.problem;
  /// The plan to check or start from.
  schedule::Plan given_;
  schedule::Frontier found_;
};

}  // namespace

std::unique_ptr<Command> schedule_command() { return std::make_unique<ScheduleCommand>(); }

}  // namespace allotter::cli
