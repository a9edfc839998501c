#include "app/patrol/document.hpp"
#include "app/solving.hpp"

namespace allotter::app {
namespace {

/// The most of a time limit that goes to the simple plans that the result is compared with.
constexpr double kBaselinesShare = 0.1;

OptionTable patrol_options() {
  using namespace option;
  return {
      text("agents", "N|FILE", "How many leave the depot, or a table agent,site[,free_at,home]").usually("1"),
      text("horizon", "T", "The length of the shift: steps, or a duration such as 8h"),
      text("depot", "NAME|PLACE", "Where the agents begin: a site, or LAT,LON or X,Y").usually("depot"),
      toggle("must_return", "Each agent must end at its home, or else where it began").flagged("--return"),
      table("travel", "A matrix of steps between the sites, with names"),
      text("travel_unit", "UNIT", "The matrix is in this unit, such as min, and not in steps"),
      table("roads", "Streets as GeoJSON lines, or a table from,to,length[,oneway]"),
      text("cell", "SIZE", "The file is a log of places and times; make sites of squares such as 250m"),
      text("speed", "V", "Distance a step, or as in 30km/h. For lat,lon a bare number is in km").usually("1"),
      table("events", "A log site,time, from which the rates are estimated"),
      text("period", "T", "What the counts, rates or events were taken over: steps, or such as 365d"),
      text("step", "DURATION", "How long a step is, such as 5min. The plan then shows clock times"),
      text("begin", "TIME", "The clock at time 0, such as 22:00 or '2027-03-01 22:00' (default: 00:00)")};
}

class PatrolSession final : public Session {
 public:
  using Session::Session;

  std::string read_problem(Source& source, Inputs& inputs) override {
    input_ = read_patrol(request_, source, inputs);
    if (writes_own_format() && input_.points.empty())
      source.fail("", "GeoJSON needs the columns lat,lon or x,y");
    return input_.in_words;
  }

  void read_plan(Source& source, PlanRole role) override {
    (role == PlanRole::pins ? input_.problem.pins : result_.plan) =
        read_patrol_plan(source, input_.problem, input_.clock);
  }

  Evaluation check() override { return patrol::evaluate(input_.problem, result_.plan); }

  void solve(const Options& options, const Save& save) override {
    patrol::Listener listener;
    if (save) listener = [&](const patrol::Result& so_far) { save(patrol_document(input_, so_far)); };
    const Stopwatch watch;
    Options brief{.interrupt = options.interrupt};
    if (options.time_limit) brief.time_limit = kBaselinesShare * *options.time_limit;
    input_.baselines = patrol::baselines_of(input_.problem, brief);
    Options rest = options;
    if (rest.time_limit) rest.time_limit = std::max(*rest.time_limit - watch.seconds(), 0.0);
    result_ = patrol::solve(input_.problem, rest, result_.plan, listener);
  }

  [[nodiscard]] Document document() const override { return patrol_document(input_, result_); }
  Parts parts() override { return {&input_.problem, &result_}; }
  [[nodiscard]] Sense sense() const override { return Sense::maximize; }
  [[nodiscard]] bool spreads() const override { return method() == "auto"; }
  [[nodiscard]] std::string own_extension() const override { return ".geojson"; }

 private:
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
