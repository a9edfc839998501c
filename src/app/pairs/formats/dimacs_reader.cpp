// DIMACS assignment files: "p asn NODES ARCS", then "n NODE" for each agent, then "a AGENT TASK COST".
// Every other node is a task. Lines that start with "c" are comments.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/pairs/formats/formats.hpp"
#include "app/pairs/sheet/value_store.hpp"

namespace allotter::app {
namespace {

bool next_statement(Rows& rows) {
  while (rows.next()) {
    if (!rows.cells()[0].starts_with('c')) return true;
  }
  return false;
}

void require_form(const Rows& rows, std::string_view letter, std::size_t width, std::string_view form) {
  if (rows.cells()[0] == letter && rows.cells().size() == width) return;
  const bool cut = rows.cells()[0] == letter && rows.cells().size() < width;
  rows.fail(fmt::format("expected '{}'{}", form, cut ? "; the file may be truncated" : ""));
}

}  // namespace

PairTable read_dimacs(Source& source) {
  Rows rows(source, kWhitespace, Quoting::none);
  if (!next_statement(rows)) rows.fail("the file has no line 'p asn NODES ARCS'");
  require_form(rows, "p", 4, "p asn NODES ARCS");
  if (rows.cells()[1] != "asn") rows.fail(1, "the problem is " + quote(rows.cells()[1]) + ", not 'asn'");
  const auto nodes =
      static_cast<Index>(integer_cell(rows, 2, "the number of nodes", 0, std::numeric_limits<Index>::max()));
  const auto arcs =
      static_cast<std::uint64_t>(integer_cell(rows, 3, "the number of arcs", 0, std::int64_t{1} << 40));
  if (static_cast<std::uint64_t>(nodes) > 100 * arcs + 100'000) {
    rows.fail(2, fmt::format("{} nodes are far more than {} can touch", nodes, counted(arcs, "arc")));
  }
  const auto node = [&](std::size_t column) {
    return static_cast<Index>(integer_cell(rows, column, "a node", 1, nodes));
  };

  std::set<Index> declared;
  bool more = next_statement(rows);
  for (; more && rows.cells()[0] == "n"; more = next_statement(rows)) {
    require_form(rows, "n", 2, "n NODE");
    if (!declared.insert(node(1)).second) rows.fail(1, fmt::format("the node {} is repeated", node(1)));
  }
  const std::vector<Index> agents(declared.begin(), declared.end());
  const auto agents_before = [&](Index id) {
    return static_cast<Index>(std::ranges::lower_bound(agents, id) - agents.begin());
  };

  PairList list(rows);
  for (; more; more = next_statement(rows)) {
    require_form(rows, "a", 4, "a AGENT TASK COST");
    const Index from = node(1);
    const Index to = node(2);
    if (!std::ranges::binary_search(agents, from))
      rows.fail(1, fmt::format("node {} has no 'n' line, so it is not an agent", from));
    if (std::ranges::binary_search(agents, to))
      rows.fail(2, fmt::format("node {} is an agent, not a task", to));
    if (list.pairs().size() == arcs)
      rows.fail(fmt::format("there are more than the {} promised", counted(arcs, "arc")));
    list.add({agents_before(from), to - 1 - agents_before(to)}, 3);
  }
  if (list.pairs().size() < arcs) {
    rows.fail(fmt::format("the file ends after {} of {}; it is truncated", list.pairs().size(),
                          counted(arcs, "arc")));
  }

  std::vector<std::string> agent_names;
  std::vector<std::string> task_names;
  for (std::int64_t id = 1; id <= nodes; ++id) {
    (std::ranges::binary_search(agents, id) ? agent_names : task_names).push_back(std::to_string(id));
  }
  const auto count = static_cast<Index>(agents.size());
  return list.table(count, nodes - count, std::move(agent_names), std::move(task_names));
}

}  // namespace allotter::app
