#include <fmt/format.h>

#include "app/generating.hpp"
#include "io/bytes/output_file.hpp"
#include "patrol/model/evaluate.hpp"

namespace allotter::app {
namespace {

struct Place {
  std::string name;
  double x;
  double y;
};

std::string travel_matrix_of(const std::vector<Place>& places) {
  std::string text = "site";
  for (const Place& to : places) text += ',' + to.name;
  for (const Place& from : places) {
    text += '\n' + from.name;
    for (const Place& to : places)
      text += fmt::format(",{}", std::floor(std::hypot(from.x - to.x, from.y - to.y)));
  }
  return text + '\n';
}

std::string generate_patrol(const Request& request, Random random) {
  const double side = *request.real("side");
  const double low = *request.real("low");
  const double high = *request.real("high");
  if (low > high) throw InputError("`low` must be at most `high`");
  const auto draw = [&](double least, double most) {
    return std::round(1e6 * random.uniform(least, most)) / 1e6;
  };
  std::vector<Place> places{{"depot", 0, 0}};
  std::string text = "site,x,y,rate\ndepot,0,0,0\n";
  for (Index site = 1; site <= request.count("sites"); ++site) {
    const Place& place = places.emplace_back(Place{fmt::format("S{}", site), draw(0, side), draw(0, side)});
    text += fmt::format("{},{},{},{}\n", place.name, place.x, place.y, draw(low, high));
  }
  if (const auto travel = request.text("travel")) OutputFile(*travel).replace(travel_matrix_of(places));
  return text;
}

}  // namespace

Command patrol_generator() {
  using namespace option;
  const OptionTable own{
      whole("sites", "N", "Sites besides the depot").usually(10).within(1, patrol::kMostSites - 1),
      real("side", "L", "The side of the square").usually(4),
      real("low", "RATE", "The least rate").usually(0.4),
      real("high", "RATE", "The greatest rate").usually(0.8),
      text("travel", "FILE", "Also write the paper's travel times: the distances rounded down")};
  return generating({"generate patrol",
                     "Random sites in a square, with the depot at a corner, drawn as the paper draws them",
                     "allotter generate patrol --sites 10 -o sites.csv --travel travel.csv", own},
                    generate_patrol);
}

}  // namespace allotter::app
