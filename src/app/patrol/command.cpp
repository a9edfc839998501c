#include "allotter/patrol.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"
#include "core/text.hpp"
#include "io/table/cell.hpp"
#include "app/patrol/document.hpp"
#include "patrol/evaluate.hpp"
#include "patrol/model.hpp"
#include "app/pictures.hpp"
#include "app/solving.hpp"

namespace allotter::cli {
namespace {

class PatrolCommand final : public SolvingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {
        "patrol", "Routes for agents who watch sites where events pile up",
        "allotter patrol examples/harbour.csv --agents 2 --horizon 1h --step 5min --speed 12/h --period 30d"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {
        {"--agents", "N|FILE", "How many leave the depot (default: 1), or a table agent,site[,free_at,home]",
         &agents_},
        {"--horizon", "T", "The length of the shift: steps, or a duration such as 8h", &horizon_},
        {"--depot", "NAME", "The site where the agents begin (default: depot)", &depot_},
        {"--return", "", "Each agent must end at its home, or else where it began", &must_return_},
        {"--travel", "FILE", "A matrix of steps between the sites, with names", &travel_},
        {"--roads", "FILE", "A table from,to,length[,oneway], for shortest paths", &roads_},
        {"--speed", "V", "Distance a step (default: 1), or as in 30/h. For lat,lon it is in km", &speed_},
        {"--events", "FILE", "A log site,time, from which the rates are estimated", &events_},
        {"--period", "T", "What the counts, rates or events were taken over: steps, or such as 365d",
         &period_},
        {"--step", "DURATION", "How long a step is, such as 5min. The plan then shows clock times", &step_},
        {"--begin", "TIME", "The clock at time 0, such as 22:00 or '2027-03-01 22:00' (default: 00:00)",
         &begin_},
        {"--columns", "ROLE=TITLE,...", "Your own column titles, such as site=id,count=incidents",
         &columns_}};
  }

  [[nodiscard]] Sense sense() const override { return Sense::maximize; }
  [[nodiscard]] bool spreads() const override { return method() == "auto"; }
  [[nodiscard]] std::string own_extension() const override { return ".geojson"; }

  [[nodiscard]] io::SiteFormat site_format() const {
    io::SiteFormat format{
        columns_ ? io::ColumnTitles(*columns_) : io::ColumnTitles(), {}, {}, events_.has_value()};
    if (step_) format.clock.step = io::parse_duration(*step_);
    if (step_ && !(format.clock.step > 0))
      throw InputError("--step needs a duration such as 30s, 5min or 1h, not " + quote(*step_));
    if (begin_) {
      const auto moment = io::parse_moment(*begin_);
      if (!moment || !step_)
        throw InputError("--begin needs --step, and a time such as 22:00 or '2027-03-01 22:00'");
      format.clock.begin = *moment;
    }
    if (period_) format.period = format.clock.steps_in(*period_, "--period");
    if (format.period == 0) throw InputError("--period must be more than 0");
    return format;
  }

  /// The distance covered in a step.
  [[nodiscard]] double speed() const {
    if (!speed_) return 1;
    const std::size_t slash = speed_->find('/');
    std::string_view amount = std::string_view(*speed_).substr(0, slash);
    if (input_.is_geographic && !roads_ && amount.ends_with("km"))
      amount = trimmed(amount.substr(0, amount.size() - 2));
    const io::Cell distance = io::parse_cell(amount);
    const double steps = slash == std::string::npos
                             ? 1
                             : input_.clock.steps_in(speed_->substr(slash + 1), "the time in --speed");
    if (!distance.is_number() || !(distance.real > 0 && steps > 0)) {
      throw InputError("--speed needs a distance above 0 for each step, or one such as 30/h, not " +
                       quote(*speed_));
    }
    return distance.real / steps;
  }

  std::vector<Index> read_travel(const io::Source& source, const io::SiteTable& sites,
                                 const io::ColumnTitles& titles) {
    if (travel_ && (roads_ || speed_))
      throw InputError("--travel is in steps already, so it cannot be used with --roads or --speed");
    if (travel_) return io::travel_by_matrix(*open(*travel_), sites);
    if (roads_) return io::travel_by_roads(*open(*roads_), sites, titles, speed());
    if (sites.points.size() < sites.sites.size())
      source.fail("", "travel times need the columns x,y or lat,lon, or --travel, or --roads");
    if (sites.is_geographic && !speed_) source.fail("", "lat,lon needs a speed in km, as in --speed 30/h");
    return io::travel_by_points(sites, speed());
  }

  std::vector<patrol::Agent> read_agents(const io::Source& source, const io::SiteTable& sites) {
    const io::Cell count = io::parse_cell(agents_.value_or("1"));
    if (!count.is_number())
      return io::read_agents(*open(*agents_), sites, input_.clock, input_.problem.horizon, must_return_);
    if (count.kind != io::Cell::Kind::integer || count.integer < 1 || count.integer > patrol::kMostAgents) {
      throw InputError(
          fmt::format("--agents must be a whole number from 1 to {}, or a file", patrol::kMostAgents));
    }
    auto depot = sites.names.find(depot_.value_or("depot"));
    for (const char* usual : {"Depot", "DEPOT"}) depot = depot || depot_ ? depot : sites.names.find(usual);
    if (!depot)
      source.fail("", fmt::format("there is no site {} to be the depot; name one with --depot",
                                  quote(depot_.value_or("depot"))));
    std::vector<patrol::Agent> agents;
    for (Index agent = 1; agent <= count.integer; ++agent)
      agents.push_back({std::to_string(agent), *depot, 0, must_return_ ? depot : std::nullopt});
    return agents;
  }

  void warn_of_unreachable_sites() {
    std::vector<std::string> names;
    for (const Index site : patrol::unreachable_sites(input_.problem))
      names.push_back(quote(input_.problem.sites[site].name));
    if (names.empty()) return;
    input_.warnings.push_back(fmt::format("no agent can reach {} within the horizon", in_words(names)));
    note("warning: " + input_.warnings.back());
  }

  std::string read_problem(io::Source& source, const std::optional<std::string>& format) override {
    if (format) io::require_format(*format, {"csv", "xlsx"});
    if (!horizon_) throw InputError("say how long the shift is with --horizon");
    const io::SiteFormat layout = site_format();
    input_.clock = layout.clock;
    patrol::Problem& problem = input_.problem;
    const double horizon = input_.clock.steps_in(*horizon_, "--horizon");
    problem.horizon = static_cast<Index>(std::min(horizon + 1e-9, patrol::kLongestHorizon + 1.0));
    io::SiteTable sites = io::read_sites(source, layout);
    input_.is_geographic = sites.is_geographic;
    if (writes_own_format() && sites.points.empty())
      source.fail("", "GeoJSON needs the columns lat,lon or x,y");
    if (events_) io::read_events(*open(*events_), layout, sites);
    problem.agents = read_agents(source, sites);
    problem.travel = read_travel(source, sites, layout.titles);
    problem.sites = std::move(sites.sites);
    input_.points = std::move(sites.points);
    warn_of_unreachable_sites();
    return fmt::format("{}, {}, {}", counted(problem.sites.size(), "site"),
                       counted(problem.agents.size(), "agent"), counted(problem.horizon, "step"));
  }

  void read_plan(io::Source& source, PlanRole role) override {
    (role == PlanRole::pins ? input_.problem.pins : result_.plan) =
        io::read_patrol_plan(source, input_.problem);
  }

  io::Document check() override {
    io::Document checked = io::patrol_document(input_, result_);
    record_check(patrol::evaluate(input_.problem, result_.plan), checked);
    return checked;
  }

  io::Document solve(const Options& options, const Save& save) override {
    patrol::Listener listener;
    if (save) listener = [&](const patrol::Result& so_far) { save(io::patrol_document(input_, so_far)); };
    result_ = patrol::solve(input_.problem, options, result_.plan, listener);
    return io::patrol_document(input_, result_);
  }

  void draw(io::JsonWriter& json) const override { report::draw_patrol(json, input_, result_.plan); }

  std::optional<std::string> agents_;
  std::optional<std::string> horizon_;
  std::optional<std::string> depot_;
  std::optional<std::string> travel_;
  std::optional<std::string> roads_;
  std::optional<std::string> speed_;
  std::optional<std::string> events_;
  std::optional<std::string> period_;
  std::optional<std::string> step_;
  std::optional<std::string> begin_;
  std::optional<std::string> columns_;
  bool must_return_ = false;
  io::PatrolInput input_;
  /// Until it is solved, its plan is the one to check or start from.
  patrol::Result result_;
};

}  // namespace

std::unique_ptr<Command> patrol_command() { return std::make_unique<PatrolCommand>(); }

}  // namespace allotter::cli
