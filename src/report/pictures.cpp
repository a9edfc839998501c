#include "report/pictures.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/cell.hpp"

namespace allotter::report {

Number brief(double value) {
  const io::Cell cell = io::parse_cell(fmt::format("{:.6g}", value));
  return cell.is_number() ? cell.real : value;
}

std::string label(const std::string& name) { return clipped(name, 60); }

}  // namespace allotter::report
