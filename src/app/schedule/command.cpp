#include "app/schedule/document.hpp"
#include "app/schedule/rte.hpp"
#include "app/solving.hpp"
#include "report/assets.hpp"
#include "schedule/evaluate.hpp"

namespace allotter::app {
namespace {

OptionTable schedule_options() {
  using namespace option;
  return {
      table("file", "The problem: RTE's JSON, a workbook or a folder of tables").flagged("FILE -p"),
      real("alpha", "A", "The weight of the mean risk against the excess (default: the file's)").within(0, 1),
      real("quantile", "Q", "The quantile that the excess is taken at (default: the file's)"),
      whole("periods", "N", "The horizon, for tables that do not give it").within(1, kMostPeriods),
      toggle("frontier", "Also solve for alpha = 0.1 to 0.9, and list the trade-off")};
}

class ScheduleSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    const auto quantile = request_.real("quantile");
    if (quantile > 1 || quantile == 0) throw InputError("`quantile` must be above 0 and at most 1");
    input_ = read_schedule(
        source, request_.text("format"), [&](const std::string& path) { return inputs.open_path(path); },
        request_.has("periods") ? std::optional(request_.count("periods")) : std::nullopt);
    if (writes_own_format()) require_solution_names(source, problem_);
    problem_.alpha = request_.real("alpha").value_or(problem_.alpha);
    problem_.quantile = quantile.value_or(problem_.quantile);
    return size_in_words(input_);
  }

  void read_plan(Source& source, PlanRole role) override {
    (role == PlanRole::pins ? problem_.pins : given_) = read_schedule_plan(source, input_);
  }

  Evaluation check() override {
    Evaluation evaluation = schedule::evaluate(problem_, given_);
    found_.result.plan = given_;
    found_.result.risks = schedule::score(problem_, given_).risks.value_or(schedule::Risks());
    found_.result.summary.objective = evaluation.objective;
    return evaluation;
  }

  void solve(const Options& options, const Save& save) override {
    schedule::Listener listener;
    if (save) listener = [&](const schedule::Result& so_far) { save(document_of(so_far)); };
    found_ = request_.has("frontier")
                 ? schedule::frontier(problem_, options, given_, listener)
                 : schedule::Frontier{schedule::solve(problem_, options, given_, listener), {}};
  }

  [[nodiscard]] Document document() const override {
    Document document = document_of(found_.result);
    document.picture = [&](ValueWriter& json) { draw_schedule(json, input_, found_); };
    document.script = report::assets::kSchedule;
    return document;
  }

  Parts parts() override { return {&problem_, &found_.result}; }
  [[nodiscard]] Sense sense() const override { return Sense::minimize; }
  [[nodiscard]] bool spreads() const override { return request_.has("frontier") || method() == "auto"; }
  [[nodiscard]] std::string own_extension() const override { return ".txt"; }

 private:
  [[nodiscard]] Document document_of(const schedule::Result& result) const {
    return schedule_document(input_, result, request_.has("frontier") ? &found_.points : nullptr);
  }

  ScheduleInput input_;
  schedule::Problem& problem_ = input_.problem;
  /// The plan to check or start from.
  schedule::Plan given_;
  schedule::Frontier found_;
};

}  // namespace

Command schedule_converter();
Command schedule_generator();

std::vector<Command> schedule_commands() {
  return {solving<ScheduleSession>(
              {"schedule", "Start periods for jobs, within crew limits and exclusions, at the least risk",
               "allotter schedule examples/outages --report plan.html", schedule_options()}),
          schedule_converter(), schedule_generator()};
}

}  // namespace allotter::app
