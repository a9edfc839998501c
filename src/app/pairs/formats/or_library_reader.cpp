// Beasley's OR-Library files give n, and then either all costs by row or lines of "agent task cost".

#include <fmt/format.h>

#include "app/pairs/formats/formats.hpp"
#include "app/pairs/sheet/value_store.hpp"

namespace allotter::app {
namespace {

PairTable read_costs(Rows& rows, Index size) {
  const std::uint64_t cells = static_cast<std::uint64_t>(size) * size;
  ValueStore values(rows.source());
  std::size_t last_line = rows.line();
  for (bool more = !rows.cells().empty(); more; more = rows.next()) {
    last_line = rows.line();
    for (std::size_t column = 0; column < rows.cells().size(); ++column) {
      if (values.size() == cells)
        rows.fail(column, fmt::format("there are more than the {0} x {0} costs promised", size));
      values.add(data_cell(rows, column), rows.line(), column);
    }
  }
  if (values.size() < cells) {
    rows.source().fail(
        fmt::format("line {}", last_line),
        fmt::format("the file ends after {} of {} costs; it is truncated", values.size(), cells));
  }
  return values.matrix(0, size, size, size);
}

PairTable read_triples(Rows& rows, Index size) {
  PairList list(rows);
  std::size_t last_line = 0;
  do {
    rows.require_width(3);
    last_line = rows.line();
    list.add({static_cast<Index>(integer_cell(rows, 0, "the agent", 1, size) - 1),
              static_cast<Index>(integer_cell(rows, 1, "the task", 1, size) - 1)},
             2);
  } while (rows.next());
  // The format has no count of pairs, so a cut shows only as missing last agents.
  const Index last = std::ranges::max(list.pairs()).agent + 1;
  if (last < size || std::int64_t{1000} * std::ssize(list.pairs()) < size) {
    rows.source().fail(fmt::format("line {}", last_line),
                       fmt::format("the file ends after {} pairs, at agent {} of {}; it is truncated",
                                   list.pairs().size(), last, size));
  }
  return list.table(size, size, {}, {});
}

}  // namespace

PairTable read_or_library(Source& source) {
  // For n = 3 a row of costs looks like a pair, and only the number of lines tells them apart.
  std::size_t words = 0;
  char before = ' ';
  for (const char c : source.peek(4096)) {
    words += static_cast<std::size_t>(before <= ' ' && c > ' ');
    before = c;
  }
  Rows rows(source, kWhitespace);
  if (!rows.next() || rows.cells().size() != 1)
    rows.fail("the first line must hold the number of agents alone");
  const auto size =
      static_cast<Index>(integer_cell(rows, 0, "the number of agents", 0, std::numeric_limits<Index>::max()));
  const bool triples = rows.next() && rows.cells().size() == 3 && (size != 3 || words > 10);
  return triples ? read_triples(rows, size) : read_costs(rows, size);
}

}  // namespace allotter::app
