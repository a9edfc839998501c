#include "allotter/number.hpp"

#include <fmt/format.h>

namespace allotter {

std::string Number::to_string() const {
  // Adding zero turns -0 into 0.
  return is_integer_ ? fmt::format("{}", integer_) : fmt::format("{}", real_ + 0.0);
}

}  // namespace allotter
