#pragma once

#include <nanobind/nanobind.h>

namespace allotter::python {

/// Adds `best_entries`, the solver behind the drop-ins for sparse matrices.
void add_sparse_drop_ins(nanobind::module_& module);

}  // namespace allotter::python
