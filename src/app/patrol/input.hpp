#pragma once

#include "app/inputs.hpp"
#include "app/patrol/reader.hpp"
#include "patrol/paper/greedy.hpp"

namespace allotter::app {

/// A patrol problem with what its files said besides.
struct PatrolInput {
  /// The points of a move, by the streets if there are any. The sites must have points.
  [[nodiscard]] std::vector<Point> way(Index from, Index to) const;

  patrol::Problem problem;
  /// By site, or empty.
  std::vector<Point> points;
  bool is_geographic = false;
  /// The user gave a unit of length, so x,y count as metres.
  bool is_in_metres = false;
  std::optional<StreetMap> streets;
  Clock clock;
  std::vector<std::string> warnings;
  /// A few words on what was read, with the units.
  std::string in_words;
  std::optional<patrol::Baselines> baselines;
};

/// Reads the sites or the log, and all the other files and options that make up the problem.
PatrolInput read_patrol(const Request& request, Source& source, Inputs& inputs);

}  // namespace allotter::app
