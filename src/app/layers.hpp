#pragma once

#include "allotter/pair_table.hpp"
#include "io/bytes/source.hpp"
#include "io/table/columns.hpp"
#include "report/page.hpp"

/// Nearly every file of the application uses tables and documents, so their names need no io:: here.
namespace allotter::app {

using namespace io;
using report::label;

}  // namespace allotter::app
