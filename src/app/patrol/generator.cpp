#include <fmt/format.h>

#include "allotter/error.hpp"
#include "app/generating.hpp"
#include "io/bytes/output_file.hpp"
#include "patrol/evaluate.hpp"

namespace allotter::cli {
namespace {

class GeneratePatrol final : public GeneratingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate patrol",
            "Random sites in a square, with the depot at a corner, drawn as the paper draws them",
            "allotter generate patrol --sites 10 -o sites.csv --travel travel.csv"};
  }

 private:
  struct Place {
    std::string name;
    double x;
    double y;
  };

  std::vector<Flag> own_flags() override {
    return {
        {"--sites", "N", "Sites besides the depot (default: 10)", &sites_},
        {"--side", "L", "The side of the square (default: 4)", &side_},
        {"--low", "RATE", "The least rate (default: 0.4)", &low_},
        {"--high", "RATE", "The greatest rate (default: 0.8)", &high_},
        {"--travel", "FILE", "Also write the paper's travel times: the distances rounded down", &travel_}};
  }

  std::string generate(Random random) override {
    const Index sites = count_of("--sites", sites_, 10, 1, patrol::kMostSites - 1);
    const double low = low_.value_or(0.4);
    const double high = high_.value_or(0.8);
    if (low > high) throw InputError("--low must be at most --high");
    const auto draw = [&](double least, double most) {
      return std::round(1e6 * random.uniform(least, most)) / 1e6;
    };
    std::vector<Place> places{{"depot", 0, 0}};
    std::string text = "site,x,y,rate\ndepot,0,0,0\n";
    for (Index site = 1; site <= sites; ++site) {
      const Place& place = places.emplace_back(
          Place{fmt::format("S{}", site), draw(0, side_.value_or(4)), draw(0, side_.value_or(4))});
      text += fmt::format("{},{},{},{}\n", place.name, place.x, place.y, draw(low, high));
    }
    if (travel_) io::OutputFile(*travel_).replace(matrix_of(places));
    return text;
  }

  static std::string matrix_of(const std::vector<Place>& places) {
    std::string text = "site";
    for (const Place& to : places) text += ',' + to.name;
    for (const Place& from : places) {
      text += '\n' + from.name;
      for (const Place& to : places)
        text += fmt::format(",{}", std::floor(std::hypot(from.x - to.x, from.y - to.y)));
    }
    return text + '\n';
  }

  std::optional<std::uint64_t> sites_;
  std::optional<double> side_;
  std::optional<double> low_;
  std::optional<double> high_;
  std::optional<std::string> travel_;
};

}  // namespace

std::unique_ptr<Command> generate_patrol_command() { return std::make_unique<GeneratePatrol>(); }

}  // namespace allotter::cli
