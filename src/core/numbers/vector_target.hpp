#pragma once

#include <string>

namespace allotter {

/// The instruction set that the vector kernels use on this processor, such as "AVX2".
std::string vector_target();

}  // namespace allotter
