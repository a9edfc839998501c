#pragma once

#include "io/write/document.hpp"
#include "app/patrol/reader.hpp"

namespace allotter::io {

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

/// A line for each route and a point for each site. It also holds the plan, so that it reads back.
std::string to_geojson(const PatrolInput& input, const Document& document, const patrol::Plan& plan);

}  // namespace allotter::io
