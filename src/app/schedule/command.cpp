#include <filesystem>

#include "app/schedule/document.hpp"
#include "app/schedule/rte.hpp"
#include "app/solving.hpp"
#include "io/table/cell.hpp"
#include "report/assets.hpp"
#include "schedule/model/evaluate.hpp"

namespace allotter::app {
namespace {

OptionTable schedule_options() {
  using namespace option;
  return {
      table("file", "The problem: a table of jobs, a workbook, a folder of tables or RTE's JSON")
          .flagged("FILE -p"),
      real("alpha", "A", "The weight of the mean risk against the excess (default: the file's)").within(0, 1),
      real("quantile", "Q", "The quantile that the excess is taken at (default: the file's)"),
      whole("periods", "N", "The horizon, for tables that do not give it").within(1, kMostPeriods),
      text("first", "DATE", "The date on which the first period begins"),
      text("step", "LENGTH", "How long a period is: day, working day, week, month or a number of days"),
      text("limit", "RESOURCE=MAX,...", "The most of each resource that may be in use at once"),
      toggle("soonest", "End all work as early as can be, and then lower the risk"),
      toggle("frontier", "Also solve for alpha = 0.1 to 0.9, and list the trade-off")};
}

std::vector<std::pair<std::string, double>> limits_in(std::string_view text) {
  std::vector<std::pair<std::string, double>> limits;
  while (!text.empty()) {
    const std::size_t equals = std::min(text.find('='), text.size());
    const std::size_t end = std::min(text.find(',', equals), text.size());
    const Cell most = equals < end ? parse_cell(trimmed(text.substr(equals + 1, end - equals - 1))) : Cell();
    const std::string_view name = trimmed(text.substr(0, equals));
    if (name.empty() || !most.is_number() || most.real < 0 || most.real > kLargestNumber)
      throw InputError("`limit` needs names and numbers, as in fitters=6,crane=1, not " +
                       quote(text.substr(0, end)));
    limits.emplace_back(name, most.real);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return limits;
}

ScheduleSettings settings_of(const Request& request) {
  ScheduleSettings settings{.format = request.text("format"),
                            .limits = limits_in(request.text("limit").value_or("")),
                            .soonest = request.has("soonest")};
  if (settings.soonest && request.has("frontier"))
    throw InputError("`soonest` cannot be used with `frontier`");
  if (request.has("periods")) settings.periods = request.count("periods");
  if (const auto step = request.text("step")) {
    settings.step = PeriodLength::parse(*step);
    if (!settings.step)
      throw InputError("`step` must be day, working day, week, month or a number of days, not " +
                       quote(*step));
  }
  if (const auto first = request.text("first")) {
    settings.first = parse_time(*first);
    if (!settings.first || !settings.first->has_date())
      throw InputError("`first` needs a date such as 2027-03-01, not " + quote(*first));
  }
  return settings;
}

class ScheduleSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    const auto quantile = request_.real("quantile");
    if (quantile > 1 || quantile == 0) throw InputError("`quantile` must be above 0 and at most 1");
    ScheduleSettings settings = settings_of(request_);
    settings.planned_starts = [&] { return planned_starts(inputs); };
    input_ = read_schedule(source, settings, [&](const std::string& path) { return inputs.open_path(path); });
    problem_.soonest = request_.has("soonest");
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
  [[nodiscard]] bool spreads() const override {
    return !request_.has("soonest") && (request_.has("frontier") || method() == "auto");
  }
  [[nodiscard]] std::string own_extension() const override { return ".txt"; }

 private:
  /// A pipe cannot be read twice, and so is not looked at.
  [[nodiscard]] std::vector<std::string> planned_starts(const Inputs& inputs) const {
    std::vector<std::string> starts;
    for (const char* option : {"pin", "check", "start"}) {
      const Request::Value* plan = request_.given(option);
      std::error_code ignored;
      if (plan == nullptr || plan->text == "-" ||
          (!plan->held && std::filesystem::is_other(plan->text, ignored)))
        continue;
      std::ranges::move(written_starts(*inputs.open(option, true)), std::back_inserter(starts));
    }
    return starts;
  }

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
