#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "allotter/options.hpp"
#include "io/write/document.hpp"

namespace allotter::report {

/// What a report tells of a run, besides its result.
struct Story {
  struct Moment {
    double seconds;
    std::optional<double> objective;
    std::optional<double> bound;
  };

  /// Keeps each change of the plan or the bound, thinned evenly once there are many.
  void record(const Progress& progress);

  /// The file's name, and what was read from it.
  std::string input;
  std::vector<std::string> notes;
  std::vector<Moment> moments;
};

/// One page that needs no other file. The answer and the plan are HTML, and a script draws the rest.
/// `draw` writes the members of the picture, and is called only if the plan has an objective.
std::string to_html(const io::Document& document, const Story& story,
                    const std::function<void(io::JsonWriter&)>& draw);

}  // namespace allotter::report
