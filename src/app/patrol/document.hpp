#pragma once

#include "app/patrol/reader.hpp"

namespace allotter::app {

/// A patrol problem with what its files said besides.
struct PatrolInput {
  patrol::Problem problem;
  /// By site, or empty.
  std::vector<Point> points;
  bool is_geographic = false;
  Clock clock;
  std::vector<std::string> warnings;
};

/// It refers to both arguments.
Document patrol_document(const PatrolInput& input, const patrol::Result& result);

void draw_patrol(ValueWriter& json, const PatrolInput& input, const patrol::Plan& plan);

}  // namespace allotter::app
