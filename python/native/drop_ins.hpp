#pragma once

#include <nanobind/nanobind.h>

namespace allotter::python {

/// Adds the functions that stand in for scipy's and lap's.
void add_drop_ins(nanobind::module_& module);

}  // namespace allotter::python
