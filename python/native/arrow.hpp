#pragma once

#include <nanobind/nanobind.h>

namespace allotter::python {

/// Opens the capsules of Arrow's C data interface. `_arrow.py` gives the buffers their meaning.
void add_arrow(nanobind::module_& module);

}  // namespace allotter::python
