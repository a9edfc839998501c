#pragma once

#include "allotter/pair_table.hpp"
#include "io/bytes/source.hpp"
#include "io/table/columns.hpp"
#include "report/page.hpp"

/// The application joins problems to tables and documents, so it speaks of both without a prefix.
namespace allotter::app {

using namespace io;
using report::label;

}  // namespace allotter::app
