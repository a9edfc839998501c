#include "app/pictures.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "io/table/cell.hpp"

namespace allotter::report {

Number brief(double value) {
  // With an exact power of ten, one division gives the double that the text would.
  if (const double size = std::abs(value); size >= 1e-9 && size < 1e6) {
    double power = 1;
    while (size * power < 1e5) power *= 10;
    return std::nearbyint(value * power) / power;
  }
  const io::Cell cell = io::parse_cell(fmt::format("{:.6g}", value));
  return cell.is_number() ? cell.real : value;
}

std::string label(const std::string& name) { return clipped(name, 60); }

}  // namespace allotter::report
