#include "core/pairs/distances.hpp"

#include <fmt/format.h>

#include <numbers>
#include <utility>

#include "core/base/constants.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter {
namespace {

Index count_points(const std::vector<double>& coordinates, Index dimensions, const char* kind) {
  if (dimensions < 1 || coordinates.size() % dimensions != 0) {
    throw InputError(fmt::format("{} coordinates of {}s do not make points of {} dimensions",
                                 coordinates.size(), kind, dimensions));
  }
  for (std::size_t k = 0; k < coordinates.size(); ++k) {
    if (std::abs(coordinates[k]) <= kLargestNumber) continue;
    throw InputError(fmt::format("{} {} has the coordinate {}, which is not from -1e100 to 1e100", kind,
                                 k / dimensions + 1, coordinates[k]));
  }
  return static_cast<Index>(coordinates.size() / dimensions);
}

std::vector<double> on_unit_sphere(const std::vector<double>& degrees, const char* kind) {
  constexpr double kDegree = std::numbers::pi / 180;
  const Index count = count_points(degrees, 2, kind);
  std::vector<double> points;
  for (std::size_t k = 0; std::cmp_less(k, count); ++k) {
    if (std::abs(degrees[2 * k]) > 90) {
      throw InputError(
          fmt::format("{} {} has the latitude {}, which is not from -90 to 90", kind, k + 1, degrees[2 * k]));
    }
    const double north = degrees[2 * k] * kDegree;
    const double east = degrees[2 * k + 1] * kDegree;
    points.insert(points.end(),
                  {std::cos(north) * std::cos(east), std::cos(north) * std::sin(east), std::sin(north)});
  }
  return points;
}

PairTable table_between(std::vector<double> agents, std::vector<double> tasks, Index dimensions,
                        bool on_globe) {
  const Index rows = count_points(agents, dimensions, "agent");
  const Index columns = count_points(tasks, dimensions, "task");
  return detail::PairStorage::table_of(
      {rows, columns, dimensions, on_globe, std::move(agents), std::move(tasks)});
}

}  // namespace

const double* Distances::row(Index index) const {
  thread_local std::vector<double> lengths;
  lengths.resize(columns);
  for_row(index, [cells = lengths.data()](Index column, double cell) { cells[column] = cell; });
  return lengths.data();
}

Distances Distances::part(const std::vector<Index>& kept_rows, const std::vector<Index>& kept_columns) const {
  Distances kept{static_cast<Index>(kept_rows.size()), static_cast<Index>(kept_columns.size()), dimensions,
                 on_globe};
  for (const Index index : kept_rows)
    kept.of_rows.insert(kept.of_rows.end(), row_point(index), row_point(index + 1));
  for (const Index index : kept_columns)
    kept.of_columns.insert(kept.of_columns.end(), column_point(index), column_point(index + 1));
  return kept;
}

PairTable PairTable::distances(std::vector<double> agents, std::vector<double> tasks, Index dimensions) {
  return table_between(std::move(agents), std::move(tasks), dimensions, false);
}

PairTable PairTable::great_circles(const std::vector<double>& agents, const std::vector<double>& tasks) {
  return table_between(on_unit_sphere(agents, "agent"), on_unit_sphere(tasks, "task"), 3, true);
}

}  // namespace allotter
