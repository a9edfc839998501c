#include "app/match/point_reader.hpp"

#include <fmt/ranges.h>

#include "app/pairs/formats/formats.hpp"
#include "app/pairs/matrix/matrix.hpp"
#include "app/pairs/readers.hpp"
#include "core/base/constants.hpp"
#include "core/pairs/pair_storage.hpp"
#include "io/roles/table.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

struct PointSet {
  std::vector<double> coordinates;
  Index dimensions = 0;
  bool on_globe = false;
  Names names;
  std::vector<std::pair<FactKind, Facts::Column>> facts;
};

PointSet from_matrix(const PairTable& matrix) {
  PointSet points;
  points.dimensions = matrix.tasks();
  for (Index row = 0; row < matrix.agents(); ++row) {
    for (Index axis = 0; axis < matrix.tasks(); ++axis)
      points.coordinates.push_back(matrix.value(row, axis).value_or(kInfinity).to_double());
  }
  return points;
}

const std::vector<ColumnSpec> kPlaceColumns{ColumnSpec{"lat"}.titled({"latitude"}),
                                            ColumnSpec{"lon"}.titled({"longitude", "lng"}).beside("lat")};
const std::vector<ColumnSpec> kPlaneColumns{{"x"}, {"y"}, {"z"}, {"w"}};

/// lat,lon or x,y,z,w or x1,x2,... The last may begin at x0.
std::vector<std::size_t> axes_of(Table& table) {
  table.match({kPlaceColumns});
  if (table.column("lat")) return {table.require("lat"), table.require("lon")};
  std::vector<std::size_t> axes;
  const auto takes = [&](const ColumnSpec& spec) {
    table.match({{spec}});
    if (const auto column = table.column(spec.role)) axes.push_back(*column);
    return table.column(spec.role).has_value();
  };
  (void)std::ranges::all_of(kPlaneColumns, takes);
  if (axes.empty()) {
    takes({"x0"});
    for (int number = 1; takes({fmt::format("x{}", number)});) ++number;
  }
  if (axes.empty()) table.rows().fail("a table of points needs the columns lat,lon or x,y or x1,x2,...");
  return axes;
}

PointSet read_point_set(Source& source, Side side, const std::vector<FactKind>& kinds) {
  const std::string_view kind = kind_of(side);
  if (const auto* matrix = source.held<PairTable>()) {
    PointSet points = from_matrix(*matrix);
    for (Index row = 0; row < matrix->agents(); ++row) points.names.add(matrix->agent_name(row));
    return points;
  }
  if (source.peek(6) == "\x93NUMPY") return from_matrix(read_npy(source));
  Table table(source, fmt::format("{}s", kind));
  Rows& rows = table.rows();
  if (std::ranges::all_of(rows.ahead()[0].cells,
                          [](std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); }))
    return from_matrix(read_matrix(rows, {.names = "none"}).table);
  table.go_to_header({kPlaceColumns[0], kPlaceColumns[1], {"x"}, {"y"}, {"x1"}, {"x2"}});
  PointSet points;
  const std::vector<std::size_t> axes = axes_of(table);
  const auto latitude = table.column("lat");
  points.on_globe = latitude.has_value();
  points.dimensions = static_cast<Index>(axes.size());
  Schema schema{.columns = {ColumnSpec{kind}.titled({"name", "id"}).meaning({"name"})},
                .unread_rules = kUnreadPairRules};
  std::ranges::copy_if(kinds, std::back_inserter(schema.columns),
                       [&](const FactKind& one) { return one.side == side; });
  table.match(schema);
  std::vector<std::size_t> fact_columns;
  for (const FactKind& one : kinds) {
    const auto column = one.side == side ? table.column(one.role) : std::nullopt;
    if (!column) continue;
    fact_columns.push_back(*column);
    points.facts.emplace_back(one, Facts::Column());
  }
  auto name_column = table.column(kind);
  table.refers_to(points.names);
  const std::size_t first = rows.ahead().empty() ? 0 : first_filled(rows.ahead()[0]);
  if (!name_column && first < rows.cells().size() && std::ranges::count(fact_columns, first) == 0 &&
      std::ranges::count(axes, first) == 0)
    name_column = table.take(first, kind);
  if (name_column) table.names_rows(*name_column);
  while (table.next()) {
    for (const std::size_t axis : axes)
      points.coordinates.push_back(coordinate_cell(rows, axis,
                                                   !latitude          ? kLargestNumber
                                                   : axis == latitude ? 90
                                                                      : 360));
    for (std::size_t at = 0; at < fact_columns.size(); ++at)
      points.facts[at].second.push_back(fact_cell(points.facts[at].first, rows, fact_columns[at]));
    if (!name_column) continue;
    const std::string_view name = rows.name(*name_column, kind);
    if (const Index before = points.names.size(); points.names.merge(name, source) < before)
      rows.fail(*name_column, fmt::format("the {} {} is listed twice", kind, quote(name)));
  }
  return points;
}

}  // namespace

PairSheet read_points(Source& agents, Source& tasks, const std::vector<FactKind>& kinds) {
  PointSet from = read_point_set(agents, Side::agents, kinds);
  PointSet to = read_point_set(tasks, Side::tasks, kinds);
  const auto space = [](const PointSet& points) {
    return points.on_globe ? "lat,lon" : counted(points.dimensions, "coordinate");
  };
  if (space(from) != space(to))
    tasks.fail("", fmt::format("its points have {}, but those of {} have {}", space(to), agents.name(),
                               space(from)));
  try {
    const PairTable table = from.on_globe
                                ? PairTable::great_circles(from.coordinates, to.coordinates)
                                : PairTable::distances(from.coordinates, to.coordinates, from.dimensions);
    PairSheet sheet{table.with_names(from.names.all(), to.names.all())};
    for (const auto& [kind, column] : from.facts) sheet.facts.set(kind, column, agents, {});
    for (const auto& [kind, column] : to.facts) sheet.facts.set(kind, column, tasks, {});
    return sheet;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} and {}: {}", agents.name(), tasks.name(), error.what()));
  }
}

}  // namespace allotter::app
