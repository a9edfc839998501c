#pragma once

#include <nanobind/nanobind.h>

#include "app/layers.hpp"

namespace allotter::python {

/// Text may quote a file's name or content that is not UTF-8.
nanobind::object lenient_text(std::string_view text);

/// The members as a dict, with the numbers that Python's json would give. `labels` has the
/// fields that hold names, each with a dict from text to the caller's label, or a range if labels are
/// positions.
nanobind::object dict_of(const app::Members& members, const nanobind::dict& labels);

}  // namespace allotter::python
