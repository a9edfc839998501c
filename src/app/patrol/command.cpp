#include <fmt/format.h>

#include "app/patrol/document.hpp"
#include "app/solving.hpp"
#include "patrol/evaluate.hpp"
#include "patrol/model.hpp"

namespace allotter::app {
namespace {

OptionTable patrol_options() {
  using namespace option;
  return {
      text("agents", "N|FILE", "How many leave the depot, or a table agent,site[,free_at,home]").usually("1"),
      text("horizon", "T", "The length of the shift: steps, or a duration such as 8h"),
      text("depot", "NAME", "The site where the agents begin").usually("depot"),
      toggle("must_return", "Each agent must end at its home, or else where it began").flagged("--return"),
      table("travel", "A matrix of steps between the sites, with names"),
      table("roads", "A table from,to,length[,oneway], for shortest paths"),
      text("speed", "V", "Distance a step, or as in 30/h. For lat,lon it is in km").usually("1"),
      table("events", "A log site,time, from which the rates are estimated"),
      text("period", "T", "What the counts, rates or events were taken over: steps, or such as 365d"),
      text("step", "DURATION", "How long a step is, such as 5min. The plan then shows clock times"),
      text("begin", "TIME", "The clock at time 0, such as 22:00 or '2027-03-01 22:00' (default: 00:00)")};
}

class PatrolSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    if (request_.has("format")) require_format(*request_.text("format"), {"csv", "xlsx"});
    if (!request_.has("horizon")) throw InputError("say how long the shift is with `horizon`");
    const SiteFormat layout = site_format();
    input_.clock = layout.clock;
    patrol::Problem& problem = input_.problem;
    const double horizon = input_.clock.steps_in(*request_.text("horizon"), "`horizon`");
    problem.horizon = static_cast<Index>(std::min(horizon + 1e-9, patrol::kLongestHorizon + 1.0));
    SiteTable sites = read_sites(source, layout);
    input_.is_geographic = sites.is_geographic;
    if (writes_own_format() && sites.points.empty())
      source.fail("", "GeoJSON needs the columns lat,lon or x,y");
    const auto events = inputs.open("events");
    const double period = events ? read_events(*events, layout, sites) : layout.period.value_or(1);
    problem.agents = agents_of(source, inputs, sites);
    problem.travel = travel_of(source, inputs, sites);
    problem.sites = std::move(sites.sites);
    input_.points = std::move(sites.points);
    warn_of_unreachable_sites(inputs);
    if (!request_.has("travel") && !request_.has("roads")) warn_of_degrees(source);
    return fmt::format("{}, {}, {}{}", counted(problem.sites.size(), "site"),
                       counted(problem.agents.size(), "agent"), counted(problem.horizon, "step"),
                       units_in_words(period));
  }

  void read_plan(Source& source, PlanRole role) override {
    (role == PlanRole::pins ? input_.problem.pins : result_.plan) =
        read_patrol_plan(source, input_.problem, input_.clock);
  }

  Evaluation check() override { return patrol::evaluate(input_.problem, result_.plan); }

  void solve(const Options& options, const Save& save) override {
    patrol::Listener listener;
    if (save) listener = [&](const patrol::Result& so_far) { save(patrol_document(input_, so_far)); };
    result_ = patrol::solve(input_.problem, options, result_.plan, listener);
  }

  [[nodiscard]] Document document() const override { return patrol_document(input_, result_); }
  Parts parts() override { return {&input_.problem, &result_}; }
  [[nodiscard]] Sense sense() const override { return Sense::maximize; }
  [[nodiscard]] bool spreads() const override { return method() == "auto"; }
  [[nodiscard]] std::string own_extension() const override { return ".geojson"; }

 private:
  [[nodiscard]] SiteFormat site_format() const {
    const auto step = request_.text("step");
    SiteFormat format{{}, {}, request_.has("events")};
    format.clock.dates = request_.text("dates");
    if (step) format.clock.step = parse_duration(*step);
    if (step && !(format.clock.step > 0))
      throw InputError("`step` needs a duration such as 30s, 5min or 1h, not " + quote(*step));
    if (const auto begin = request_.text("begin")) {
      const auto moment = parse_moment(*begin, format.clock.dates);
      if (!moment || !step)
        throw InputError("`begin` needs `step`, and a time such as 22:00 or '2027-03-01 22:00'");
      format.clock.begin = *moment;
    }
    if (const auto period = request_.text("period"))
      format.period = format.clock.steps_in(*period, "`period`");
    if (format.period == 0) throw InputError("`period` must be more than 0");
    return format;
  }

  /// The distance covered in a step.
  [[nodiscard]] double speed() const {
    const std::string text = *request_.text("speed");
    const std::size_t slash = text.find('/');
    std::string_view amount = std::string_view(text).substr(0, slash);
    if (input_.is_geographic && !request_.has("roads") && amount.ends_with("km"))
      amount = trimmed(amount.substr(0, amount.size() - 2));
    const Cell distance = parse_cell(amount);
    const double steps =
        slash == std::string::npos ? 1 : input_.clock.steps_in(text.substr(slash + 1), "the time in `speed`");
    if (!distance.is_number() || !(distance.real > 0 && steps > 0))
      throw InputError("`speed` needs a distance above 0 for each step, or one such as 30/h, not " +
                       quote(text));
    return distance.real / steps;
  }

  [[nodiscard]] std::vector<Index> travel_of(const Source& source, const Inputs& inputs,
                                             const SiteTable& sites) const {
    if (request_.has("travel") && (request_.has("roads") || request_.has("speed")))
      throw InputError("`travel` is in steps already, so it cannot be used with `roads` or `speed`");
    if (const auto matrix = inputs.open("travel")) return travel_by_matrix(*matrix, sites);
    if (const auto roads = inputs.open("roads")) return travel_by_roads(*roads, sites, speed());
    if (sites.points.size() < sites.sites.size())
      source.fail("", "travel times need the columns x,y or lat,lon, or `travel`, or `roads`");
    if (sites.is_geographic && !request_.has("speed"))
      source.fail("", "lat,lon needs a speed in km, as in `speed=30/h`");
    return travel_by_points(sites, speed());
  }

  [[nodiscard]] std::vector<patrol::Agent> agents_of(const Source& source, const Inputs& inputs,
                                                     const SiteTable& sites) const {
    const bool must_return = request_.has("must_return");
    const Cell count = parse_cell(*request_.text("agents"));
    if (!count.is_number())
      return read_agents(*inputs.open("agents"), sites, input_.clock, input_.problem.horizon, must_return);
    if (count.kind != Cell::Kind::integer || count.integer < 1 || count.integer > patrol::kMostAgents)
      throw InputError(
          fmt::format("`agents` must be a whole number from 1 to {}, or a file", patrol::kMostAgents));
    const std::string name = *request_.text("depot");
    auto depot = sites.names.find(name);
    for (const char* usual : {"Depot", "DEPOT"})
      depot = depot || request_.has("depot") ? depot : sites.names.find(usual);
    if (!depot)
      source.fail("", fmt::format("there is no site {} to be the depot; name one with `depot`", quote(name)));
    std::vector<patrol::Agent> agents;
    for (Index agent = 1; agent <= count.integer; ++agent)
      agents.push_back({std::to_string(agent), *depot, 0, must_return ? depot : std::nullopt});
    return agents;
  }

  /// " of 5 min; speed 12 km an hour; rates over 30 days".
  [[nodiscard]] std::string units_in_words(double period) const {
    const std::optional<double>& step = input_.clock.step;
    const char* unit = input_.is_geographic && !request_.has("roads") ? " km" : "";
    std::string text = step ? " of " + duration_in_words(*step) : "";
    text += request_.has("travel") ? "; travel times in steps"
                                   : fmt::format("; speed {:.4g}{} a step", speed(), unit);
    if (step && !request_.has("travel"))
      text += fmt::format(", or {:.4g}{} an hour", speed() * 3600 / *step, unit);
    if (period == 1) return text + "; rates for each step";
    return text + fmt::format("; events over {:.6g} steps{}", period,
                              step ? ", or " + duration_in_words(period * *step) : "");
  }

  void warn_of_degrees(const Source& source) const {
    const std::vector<Point>& points = input_.points;
    const auto may_be_degrees = [&](const Point& point) {
      return std::abs(point.x) <= 180 && std::abs(point.y) <= 180 && std::hypot(point.x, point.y) > 2 &&
             std::hypot(point.x - points[0].x, point.y - points[0].y) < 1;
    };
    if (input_.is_geographic || points.size() < 3 || !std::ranges::all_of(points, may_be_degrees)) return;
    source.note(
        fmt::format("warning: x,y look like degrees, but were taken as distances{}; if they are degrees, "
                    "give `columns=lon=x,lat=y`",
                    std::ranges::max(input_.problem.travel) <= 1 ? ", so every trip takes one step" : ""));
  }

  void warn_of_unreachable_sites(Inputs& inputs) {
    std::vector<std::string> names;
    for (const Index site : patrol::unreachable_sites(input_.problem))
      names.push_back(quote(input_.problem.sites[site].name));
    if (names.empty()) return;
    input_.warnings.push_back(fmt::format("no agent can reach {} within the horizon", in_words(names)));
    inputs.understanding().notes.push_back({"warning: " + input_.warnings.back()});
  }

  PatrolInput input_;
  /// Until it is solved, its plan is the one to check or start from.
  patrol::Result result_;
};

}  // namespace

Command patrol_generator();

std::vector<Command> patrol_commands() {
  return {solving<PatrolSession>({"patrol", "Routes for agents who watch sites where events pile up",
                                  "allotter patrol examples/harbour.csv --agents 2 --horizon 1h --step 5min "
                                  "--speed 12/h --period 30d",
                                  patrol_options()}),
          patrol_generator()};
}

}  // namespace allotter::app
