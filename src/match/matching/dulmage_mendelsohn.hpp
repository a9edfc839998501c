#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/base/lists.hpp"
#include "match/matching/maximum_matching.hpp"
#include "match/matching/orientation.hpp"

namespace allotter::match {

/// The rows that compete for too few columns, with those columns; and the rest. By Dulmage and Mendelsohn,
/// "Coverings of Bipartite Graphs", the maximum matchings are those that fill each part's smaller side.
using Decomposition = std::array<Orientation, 2>;

/// Nothing if every row can be matched.
template <class Graph>
std::optional<Decomposition> decompose(const Graph& graph, const Orientation& whole) {
  std::vector<Index> held(graph.rows(), kNone);
  MaximumMatching matching(graph, held);
  if (matching.grow()) return std::nullopt;
  std::vector<Word> is_unreached(words_for(graph.columns()), ~Word{0});
  std::vector<Index> queue = indices_where(graph.rows(), [&](Index row) { return held[row] == kNone; });
  for (std::size_t k = 0; k < queue.size(); ++k) {
    const Index row = queue[k];
    for (Index slot = 0, column = 0;
         (column = graph.find(row, is_unreached.data(), slot, graph.slots(row))) != kNone;) {
      put_bit(is_unreached.data(), column, false);
      queue.push_back(matching.owner(column));
    }
  }
  std::array<std::vector<Index>, 2> rows;
  std::array<std::vector<Index>, 2> columns;
  const auto part_of = [&](Index column) {
    return column != kNone && has_bit(is_unreached.data(), column) ? 1 : 0;
  };
  for (Index row = 0; row < graph.rows(); ++row) rows[part_of(held[row])].push_back(row);
  for (Index column = 0; column < graph.columns(); ++column) columns[part_of(column)].push_back(column);
  return Decomposition{whole.part(rows[0], columns[0]), whole.part(rows[1], columns[1])};
}

}  // namespace allotter::match
