#include "allotter/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "allotter/error.hpp"
#include "core/text.hpp"
#include "io/json_writer.hpp"
#include "io/rte.hpp"
#include "schedule/evaluate.hpp"
#include "solving_command.hpp"

namespace allotter::cli {
namespace {

class ScheduleCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"schedule", "Start periods for jobs, within crew limits and exclusions, at the least risk",
            "allotter schedule examples/substation.json"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"-p", "FILE", "The problem, as in RTE's challenge", &file_},
            {"--alpha", "A", "The weight of the mean risk against the excess (default: the file's)", &alpha_},
            {"--quantile", "Q", "The quantile that the excess is taken at (default: the file's)", &quantile_},
            {"--frontier", "", "Also solve for alpha = 0.1 to 0.9, and list the trade-off", &frontier_}};
  }

  [[nodiscard]] Sense sense() const override { return Sense::minimize; }

  [[nodiscard]] std::string own_extension() const override { return ".txt"; }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    if (format && *format != "rte")
      throw InputError(fmt::format("unknown format {}; the format is rte", quote(*format)));
    if (alpha_ > 1) throw InputError("--alpha must be from 0 to 1");
    if (quantile_ > 1 || quantile_ == 0) throw InputError("--quantile must be above 0 and at most 1");
    problem_ = io::read_rte(source);
    if (writes_own_format()) io::require_solution_names(source, problem_);
    problem_.alpha = alpha_.value_or(problem_.alpha);
    problem_.quantile = quantile_.value_or(problem_.quantile);
    return fmt::format("{}, {}, up to {}, {}, {}", counted(problem_.jobs.size(), "job"),
                       counted(problem_.scenarios.size(), "period"),
                       counted(std::ranges::max(problem_.scenarios), "scenario"),
                       counted(problem_.resources.size(), "resource"),
                       counted(problem_.exclusions.size(), "exclusion"));
  }

  void read_plan(io::Source& source, PlanRole role) override {
    (role == PlanRole::pins ? problem_.pins : given_) = io::read_schedule_plan(source, problem_);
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

  [[nodiscard]] io::Document rows_of(const schedule::Plan& plan) const {
    io::Document document;
    document.columns = {"job", "start", "end"};
    document.rows = plan.size();
    document.row = [this, &plan](std::size_t row) -> std::vector<io::Field> {
      const auto [index, start] = plan[row];
      const schedule::Job& job = problem_.jobs[index];
      const bool can_start = start >= 0 && start < job.starts();
      return {job.name(), Number(start + 1),
              can_start ? std::optional<Number>(start + job.duration(start)) : std::nullopt};
    };
    return document;
  }

  [[nodiscard]] io::Document document(const schedule::Result& result) const {
    io::Document document = rows_of(result.plan);
    document.objective_title = "Risk";
    document.summary = result.summary;
    document.own_format = io::to_rte_solution;
    document.details = [this, &result](io::JsonWriter& json) { write_details(json, result); };
    if (!result.summary.objective) return document;
    document.notes.push_back(fmt::format(
        "That is {:g} × the mean risk {:.7g} + {:g} × the excess {:.7g} at quantile {:g}.", problem_.alpha,
        result.risks.mean, 1 - problem_.alpha, result.risks.excess, problem_.quantile));
    for (const auto& [name, seconds, objective] : result.phases) {
      document.notes.push_back(
          fmt::format("After the {} phase: {:.10g} at {:.2f} s.", name, objective, seconds));
    }
    if (!found_.points.empty())
      document.notes.emplace_back("\nalpha     mean risk        excess  (--json has each plan)");
    for (const auto& [alpha, point] : found_.points) {
      document.notes.push_back(
          fmt::format("{:5g}  {:12.7g}  {:12.7g}", alpha, point.risks.mean, point.risks.excess));
    }
    return document;
  }

  static void write_risks(io::JsonWriter& json, double alpha, const schedule::Result& result) {
    json.key("alpha").value(alpha);
    if (!result.summary.objective) return;
    json.key("mean_risk").value(result.risks.mean);
    json.key("excess").value(result.risks.excess);
  }

  void write_details(io::JsonWriter& json, const schedule::Result& result) const {
    write_risks(json, problem_.alpha, result);
    json.key("quantile").value(problem_.quantile);
    if (!result.phases.empty()) {
      json.key("phases").objects(result.phases, [&](const schedule::Phase& phase) {
        json.key("name").value(phase.name);
        json.key("seconds").value(phase.seconds);
        json.key("objective").value(phase.objective);
      });
    }
    if (!frontier_) return;
    json.key("frontier").objects(found_.points, [&](const schedule::FrontierPoint& point) {
      write_risks(json, point.alpha, point.result);
      json.key("status").value(to_string(point.result.summary.status));
      json.key("objective").value(point.result.summary.objective);
      json.key("bound").value(point.result.summary.bound);
      io::write_plan(json.key("plan"), rows_of(point.result.plan));
    });
  }

  std::optional<double> alpha_;
  std::optional<double> quantile_;
  bool frontier_ = false;
  schedule::Problem problem_;
  /// The plan to check or start from.
  schedule::Plan given_;
  schedule::Frontier found_;
};

}  // namespace

std::unique_ptr<Command> schedule_command() { return std::make_unique<ScheduleCommand>(); }

}  // namespace allotter::cli
