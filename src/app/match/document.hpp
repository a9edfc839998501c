#pragma once

#include "allotter/match.hpp"
#include "app/layers.hpp"

namespace allotter::app {

/// A solve of `match`, with what was asked of it besides.
struct MatchAnswer {
  match::Settings settings;
  bool by_paper = false;
  std::uint64_t seed = 0;
  /// Present if the values are ranks of choices. It lacks the pairs that were not chosen.
  std::optional<PairTable> ranks;
  match::Result result;
  /// When the bottleneck value was proved, before the best sum was sought.
  std::optional<double> seconds_to_value;
  std::optional<match::WhyNot> why_not;
};

/// It refers to both arguments.
Document match_document(const match::Problem& problem, const MatchAnswer& answer);

}  // namespace allotter::app
