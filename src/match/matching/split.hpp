#pragma once

#include <array>
#include <optional>
#include <vector>

#include "match/matching/largest_matching.hpp"
#include "match/matching/orientation.hpp"
#include "match/matching/shortage.hpp"

namespace allotter::match {

/// Nothing if every row can be matched. Otherwise the rows that compete for too few columns, with those
/// columns; and the rest. By Dulmage and Mendelsohn, "Coverings of Bipartite Graphs", the largest matchings
/// are exactly those that fill the smaller side of each part.
template <class M>
std::optional<std::array<Orientation, 2>> split_at_shortage(const M& matrix,
                                                            const Window<typename M::Value>& window,
                                                            const Orientation& whole, int threads) {
  if (kIsComputed<M> && window.is_open()) return std::nullopt;
  std::vector<Index> held(matrix.rows, kNone);
  AllowedGraph<M> graph(matrix, threads);
  graph.allow(window);
  if (LargestMatching(graph, held).grow()) return std::nullopt;
  const std::vector<Index> owner = owners(held, matrix.columns);
  std::vector<Word> is_calm(words_for(matrix.columns), ~Word{0});
  std::vector<Index> rivals;
  for (Index row = 0; row < matrix.rows; ++row) {
    if (held[row] == kNone) rivals.push_back(row);
  }
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    const Index row = rivals[k];
    Index slot = 0;
    for (Index column = 0; (column = graph.find(row, is_calm.data(), slot, graph.slots(row))) != kNone;) {
      put_bit(is_calm.data(), column, false);
      rivals.push_back(owner[column]);
    }
  }
  std::array<std::vector<Index>, 2> rows;
  std::array<std::vector<Index>, 2> columns;
  const auto part_of = [&](Index column) {
    return column != kNone && has_bit(is_calm.data(), column) ? 1 : 0;
  };
  for (Index row = 0; row < matrix.rows; ++row) rows[part_of(held[row])].push_back(row);
  for (Index column = 0; column < matrix.columns; ++column) columns[part_of(column)].push_back(column);
  return std::array{whole.part(rows[0], columns[0]), whole.part(rows[1], columns[1])};
}

}  // namespace allotter::match
