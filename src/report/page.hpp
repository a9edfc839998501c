#pragma once

#include <string>

#include "core/base/text.hpp"
#include "io/write/document.hpp"

namespace allotter::report {

/// One page that needs no other file. The answer and the plan are HTML, and the document's script draws the
/// rest. A picture's data is cut down so that no page passes a few megabytes.
std::string to_html(const io::Document& document);

/// A name, cut short for a chart.
inline std::string label(const std::string& name) {
  constexpr std::size_t kLongestLabel = 60;
  return clipped(name, kLongestLabel);
}

}  // namespace allotter::report
