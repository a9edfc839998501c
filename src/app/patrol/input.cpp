#include "app/patrol/input.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"
#include "app/plan_reader.hpp"
#include "patrol/model/evaluate.hpp"
#include "patrol/model/model.hpp"

namespace allotter::app {
namespace {

/// As longitude and latitude, it would be in the same town as the other point.
bool may_be_degrees(const Point& point, const Point& other) {
  return std::abs(point.x) <= 180 && std::abs(point.y) <= 180 && std::hypot(point.x, point.y) > 2 &&
         std::hypot(point.x - other.x, point.y - other.y) < 1;
}

class PatrolReader {
 public:
  PatrolReader(const Request& request, Source& source, Inputs& inputs)
      : request_(request), source_(source), inputs_(inputs), roads_(inputs.open("roads")) {}

  PatrolInput read() {
    const SiteFormat format = site_format();
    input_.clock = format.clock;
    patrol::Problem& problem = input_.problem;
    const double horizon = input_.clock.steps_in(*request_.text("horizon"), "`horizon`");
    problem.horizon = static_cast<Index>(std::min(horizon + 1e-9, patrol::kLongestHorizon + 1.0));
    Table table = open_sites(source_);
    is_log_ = request_.has("cell") || (!format.has_events && is_incident_log(table));
    const double period = is_log_ ? read_log(table, format) : read_listed_sites(table, format);
    problem.agents = agents();
    problem.travel = travel(format);
    problem.sites = std::move(sites_.sites);
    input_.points = std::move(sites_.points);
    input_.is_in_metres = has_told_of_metres_ && (!roads_ || input_.streets);
    warn_of_unreachable_sites();
    if (!request_.has("travel") && !roads_) warn_of_degrees();
    input_.in_words = fmt::format("{}, {}, {}{}", counted(problem.sites.size(), "site"),
                                  counted(problem.agents.size(), "agent"), counted(problem.horizon, "step"),
                                  units_in_words(period));
    return std::move(input_);
  }

 private:
  /// Both return the period of the rates, in steps.
  double read_listed_sites(Table& table, const SiteFormat& format) {
    sites_ = read_sites(table, format);
    input_.is_geographic = sites_.is_geographic;
    const auto events = inputs_.open("events");
    const double period = events ? read_events(*events, format, sites_) : format.period.value_or(1);
    read_street_map();
    return period;
  }

  double read_log(Table& table, const SiteFormat& format) {
    if (format.has_events || request_.has("travel"))
      source_.fail("", "this is a log of places, so it cannot be used with `events` or `travel`");
    IncidentLog log = read_incidents(table, format);
    const auto is_near_first = [&](const IncidentLog::Event& event) {
      return may_be_degrees(event.place, log.events[0].place);
    };
    // In metres, which a unit would make them, all the events would lie within a stride of each other.
    const std::string distances = request_.text("cell").value_or("") + *request_.text("speed");
    const bool has_unit = distances.find('m') < distances.find('/');
    if (!log.is_geographic && has_unit && std::ranges::all_of(log.events, is_near_first)) {
      log.is_geographic = true;
      source_.note("x,y were taken as longitude and latitude");
    }
    input_.is_geographic = log.is_geographic;
    read_street_map();
    if (roads_ && !input_.streets) roads_->fail("", "for a log of places, the streets must be GeoJSON");
    if (roads_ && request_.has("cell"))
      source_.note("with `roads`, events go to junctions, so `cell` was not used");
    sites_ = input_.streets ? sites_by_junctions(log, *input_.streets, source_)
                            : sites_by_squares(log, side_of_squares(), !request_.has("cell"), source_);
    return log.period;
  }

  void read_street_map() {
    if (roads_ && roads_->may_be_text() && holds_json(*roads_))
      input_.streets.emplace(read_streets(*roads_, input_.is_geographic), input_.is_geographic);
  }

  /// Distances are in kilometres on the globe, unless a table of roads has lengths of its own.
  [[nodiscard]] bool is_in_kilometres() const { return input_.is_geographic && (!roads_ || input_.streets); }

  /// A number, perhaps in m, km or mi. With such a unit, x,y count as metres, and so do the lengths of roads
  /// unless their title has a unit.
  [[nodiscard]] std::optional<double> distance_in(std::string_view text) const {
    const std::optional<Quantity> written = parse_quantity(text, parse_cell);
    const Cell bare = parse_cell(trimmed(text));
    const std::optional<double> metres = written ? written->in(kMetres) : std::nullopt;
    const double amount = metres.value_or(bare.is_number() ? bare.real : 0);
    if (!(amount > 0 && amount < kLargestNumber)) return std::nullopt;
    if (!metres) return amount;
    if (is_in_kilometres()) return written->amount * (written->unit.size / 1000);
    if (road_unit_) return written->in(*road_unit_);
    if (!std::exchange(has_told_of_metres_, true))
      source_.note(fmt::format("{} were taken to be in metres",
                               roads_ && !input_.streets ? "the lengths of the roads" : "x,y"));
    return metres;
  }

  [[nodiscard]] double side_of_squares() const {
    if (const auto cell = request_.text("cell")) {
      const bool lacks_unit = input_.is_geographic && parse_cell(*cell).is_number();
      if (const auto side = distance_in(*cell); side && !lacks_unit) return *side;
      throw InputError("`cell` needs a distance such as 250m or 1km, not " + quote(*cell));
    }
    // A round size at which the next square is within one step.
    const double most = speed() / 1.5;
    const double power = std::pow(10, std::floor(std::log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2.5 * power ? 2.5 : 1);
  }

  Index depot() {
    const std::string name = *request_.text("depot");
    auto depot = sites_.names.find(name);
    for (const char* usual : {"Depot", "DEPOT"})
      depot = depot || request_.has("depot") ? depot : sites_.names.find(usual);
    if (depot) return *depot;
    if (const auto place = parse_place(name, input_.is_geographic)) return depot_at(*place);
    if (!is_log_ || request_.has("depot"))
      source_.fail("",
                   fmt::format("there is no site {} to be the depot; name one with `depot`", quote(name)));
    const auto busiest = std::ranges::max_element(sites_.sites, {}, &patrol::Site::rate);
    source_.note(fmt::format("the agents begin at the busiest site, {}; `depot={}` gives another place",
                             quote(busiest->name), input_.is_geographic ? "LAT,LON" : "X,Y"));
    return static_cast<Index>(busiest - sites_.sites.begin());
  }

  Index depot_at(Point place) {
    if (sites_.points.size() < sites_.sites.size() || request_.has("travel") || (roads_ && !input_.streets))
      throw InputError("`depot` can be a place only where travel is by coordinates or by GeoJSON streets");
    if (input_.is_geographic && (std::abs(place.y) > 90 || std::abs(place.x) > 180))
      throw InputError("`depot` needs the latitude first, and then the longitude");
    double nearest = kInfinity;
    for (const Point& site : sites_.points)
      nearest = std::min(nearest, distance_between(site, place, input_.is_geographic));
    if (input_.is_geographic && nearest > speed() * input_.problem.horizon)
      throw InputError(
          fmt::format("`depot` is {} from the nearest site, which is too far for the shift; it needs the "
                      "latitude first, and a minus for south or west",
                      distance_in_words(nearest, true)));
    if (input_.streets) {
      if (const double away = input_.streets->distance_to_street(place); away > input_.streets->reach())
        throw InputError(fmt::format("`depot` is {} from the nearest street",
                                     distance_in_words(away, input_.is_geographic)));
      place = input_.streets->place_of(input_.streets->nearest_junction(place));
    }
    return sites_.add("depot", place, 0);
  }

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
    if (const auto unit = request_.text("travel_unit")) {
      format.travel_unit = parse_duration(*unit);
      if (!(format.travel_unit > 0) || !step || !request_.has("travel"))
        throw InputError("`travel_unit` needs `travel` and `step`, and a unit such as s, min or h");
    }
    if (const auto period = request_.text("period"))
      format.period = format.clock.steps_in(*period, "`period`");
    if (format.period == 0) throw InputError("`period` must be more than 0");
    return format;
  }

  /// The distance covered in a step.
  [[nodiscard]] double speed() const {
    if (is_in_kilometres() && !request_.has("speed"))
      source_.fail("", "lat,lon needs a speed in km, as in `speed=30/h`");
    const std::string text = *request_.text("speed");
    const std::size_t slash = text.find('/');
    const auto distance = distance_in(std::string_view(text).substr(0, slash));
    const double steps =
        slash == std::string::npos ? 1 : input_.clock.steps_in(text.substr(slash + 1), "the time in `speed`");
    if (!distance || !(steps > 0))
      throw InputError("`speed` needs a distance above 0 for each step, or one such as 30/h, not " +
                       quote(text));
    return *distance / steps;
  }

  [[nodiscard]] std::vector<Index> travel(const SiteFormat& format) {
    if (request_.has("travel") && (roads_ || request_.has("speed")))
      throw InputError("`travel` is in steps already, so it cannot be used with `roads` or `speed`");
    if (const auto matrix = inputs_.open("travel"))
      return travel_by_matrix(*matrix, sites_,
                              format.travel_unit ? *format.travel_unit / *format.clock.step : 1);
    if (roads_ && !input_.streets)
      return travel_by_roads(*roads_, sites_, [&](std::optional<Unit> unit) {
        road_unit_ = unit;
        return speed();
      });
    if (sites_.points.size() < sites_.sites.size())
      source_.fail("", roads_ ? "GeoJSON streets need the columns x,y or lat,lon"
                              : "travel times need the columns x,y or lat,lon, or `travel`, or `roads`");
    return input_.streets ? travel_by_streets(*input_.streets, sites_, speed(), *roads_)
                          : travel_by_points(sites_, speed());
  }

  std::vector<patrol::Agent> agents() {
    const bool must_return = request_.has("must_return");
    const Cell count = parse_cell(*request_.text("agents"));
    if (!count.is_number())
      return read_agents(*inputs_.open("agents"), sites_, input_.clock, input_.problem.horizon, must_return);
    if (count.kind != Cell::Kind::integer || count.integer < 1 || count.integer > patrol::kMostAgents)
      throw InputError(
          fmt::format("`agents` must be a whole number from 1 to {}, or a file", patrol::kMostAgents));
    const Index start = depot();
    std::vector<patrol::Agent> agents;
    for (Index agent = 1; agent <= count.integer; ++agent)
      agents.push_back({std::to_string(agent), start, 0, must_return ? std::optional(start) : std::nullopt});
    return agents;
  }

  /// " of 5 min; speed 12 km an hour; rates over 30 days".
  [[nodiscard]] std::string units_in_words(double period) const {
    const std::optional<double>& step = input_.clock.step;
    const char* unit = is_in_kilometres() ? " km" : "";
    std::string text = step ? " of " + duration_in_words(*step) : "";
    text += request_.has("travel") ? "; travel times in " + request_.text("travel_unit").value_or("steps")
                                   : fmt::format("; speed {:.4g}{} a step", speed(), unit);
    if (step && !request_.has("travel"))
      text += fmt::format(", or {:.5g}{} an hour", speed() * 3600 / *step, unit);
    if (period == 1) return text + "; rates for each step";
    return text + fmt::format("; events over {:.6g} steps{}", period,
                              step ? ", or " + duration_in_words(period * *step) : "");
  }

  void warn_of_degrees() const {
    const std::vector<Point>& points = input_.points;
    const auto is_near_first = [&](const Point& point) { return may_be_degrees(point, points[0]); };
    if (input_.is_geographic || points.size() < 3 || !std::ranges::all_of(points, is_near_first)) return;
    source_.note(
        fmt::format("warning: x,y look like degrees, but were taken as distances{}; if they are degrees, "
                    "give `columns=lon=x,lat=y`",
                    std::ranges::max(input_.problem.travel) <= 1 ? ", so every trip takes one step" : ""));
  }

  void warn_of_unreachable_sites() {
    std::vector<std::string> names;
    for (const Index site : patrol::unreachable_sites(input_.problem))
      names.push_back(quote(input_.problem.sites[site].name));
    if (names.empty()) return;
    input_.warnings.push_back(fmt::format("no agent can reach {} within the horizon", in_words(names)));
    inputs_.understanding().notes.add("warning", input_.warnings.back(), false);
  }

  const Request& request_;
  Source& source_;
  Inputs& inputs_;
  std::unique_ptr<Source> roads_;
  PatrolInput input_;
  SiteTable sites_;
  std::optional<Unit> road_unit_;
  bool is_log_ = false;
  mutable bool has_told_of_metres_ = false;
};

}  // namespace

std::vector<Point> PatrolInput::way(Index from, Index to) const {
  std::vector<Point> line{points[from]};
  if (streets && from != to) {
    const std::vector<Point> driven =
        streets->way(streets->nearest_junction(points[from]), streets->nearest_junction(points[to]));
    line.insert(line.end(), driven.begin(), driven.end());
    line.erase(std::ranges::unique(line).begin(), line.end());
  }
  if (line.size() == 1 || line.back() != points[to]) line.push_back(points[to]);
  return line;
}

PatrolInput read_patrol(const Request& request, Source& source, Inputs& inputs) {
  if (request.has("format")) require_format(*request.text("format"), {"csv", "xlsx"});
  if (!request.has("horizon")) throw InputError("say how long the shift is with `horizon`");
  return PatrolReader(request, source, inputs).read();
}

}  // namespace allotter::app
