#pragma once

#include <stdexcept>

namespace allotter {

/// The caller's data or options are at fault. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace allotter
