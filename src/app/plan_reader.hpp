#pragma once

#include <string>
#include <vector>

#include "app/layers.hpp"
#include "io/table/names.hpp"
#include "io/table/rows.hpp"

namespace allotter::app {

/// One row of a stored plan: the text of the columns that were asked for, and its place in the file.
struct PlanRow {
  std::vector<std::string> fields;
  std::string place;
};

/// A cell's text, without the apostrophe that to_csv() puts before a name that looks like a formula.
std::string_view as_saved(const Rows& rows, std::size_t column);

bool holds_json(Source& source);

/// Reads a plan from a table or from a JSON result of this problem. Each row has a field for each of
/// `columns`, which are required, and then for each of `extras`, which are empty where absent. If a table
/// lacks a column such as start, the extra start_date is read in its place.
std::vector<PlanRow> read_plan(Source& source, std::string_view problem, const Titles& columns,
                               const Titles& extras = {});

/// Only the first `required` of the columns must be there.
std::vector<PlanRow> read_json_plan(Source& source, std::string_view problem, const Titles& columns,
                                    std::size_t required);

/// The index in `names` of the name in a field. An unknown name is an error at the row's place.
Index resolve(const Source& source, const PlanRow& row, std::size_t field, const Names& names,
              std::string_view kind);

/// A field that must be a whole number.
Index whole_field(const Source& source, const PlanRow& row, std::size_t field, std::string_view kind);

}  // namespace allotter::app
