#pragma once

#include "allotter/match.hpp"
#include "io/write/document.hpp"

namespace allotter::io {

/// The best plan that has one more pin.
struct WhyNot {
  Pair pair;
  match::Result result;
};

/// A solve of `match`, with what was asked of it besides.
struct MatchAnswer {
  match::Settings settings;
  bool by_paper = false;
  match::Result result;
  /// When the bottleneck value was proved, before the best sum was sought.
  std::optional<double> seconds_to_value;
  std::optional<WhyNot> why_not;
};

/// It refers to both arguments.
Document match_document(const match::Problem& problem, const MatchAnswer& answer);

}  // namespace allotter::io
