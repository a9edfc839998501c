#pragma once

#include "app/generating.hpp"

namespace allotter::app {

Command match_generator();
Command teams_generator();

}  // namespace allotter::app
