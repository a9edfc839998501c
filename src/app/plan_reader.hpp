#pragma once

#include <string>
#include <vector>

#include "app/layers.hpp"
#include "io/table/names.hpp"
#include "io/table/rows.hpp"

namespace allotter::app {

/// One row of a stored plan: the text of the columns that were asked for, and where it stands.
struct PlanRow {
  std::vector<std::string> fields;
  std::string place;
};

/// A cell without the apostrophe that guards a name in a CSV that we wrote.
std::string_view as_saved(const Rows& rows, std::size_t column);

bool holds_json(Source& source);

/// Reads a table with these titles among its own, or a JSON result of this problem. The `extras` follow as
/// further fields, which are empty where the plan lacks them. An extra such as start_date stands in for
/// start.
std::vector<PlanRow> read_plan(Source& source, std::string_view problem, const Titles& columns,
                               const Titles& extras = {});

/// Only the first `required` of the columns must be there.
std::vector<PlanRow> read_json_plan(Source& source, std::string_view problem, const Titles& columns,
                                    std::size_t required);

/// The number of the name in a field. An unknown name is an error at the row's place.
Index resolve(const Source& source, const PlanRow& row, std::size_t field, const Names& names,
              std::string_view kind);

/// A field that must be a whole number.
Index whole_field(const Source& source, const PlanRow& row, std::size_t field, std::string_view kind);

}  // namespace allotter::app
