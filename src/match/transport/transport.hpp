#pragma once

#include "core/run/run.hpp"
#include "match/model/rules.hpp"

/// The transportation problem, by successive shortest paths in exact integers (Ahuja, Magnanti and Orlin,
/// "Network Flows"). Each place of the side with more members takes one search by Dijkstra's method, whose
/// nodes are the members of the other side. So it is quickest where that side is small, or rows are short.
namespace allotter::match {

inline constexpr RuleSet kTransportRules = kPlainRules;
/// The `best` best plans, not yet scored. Even a run that is stopped gives a plan, if there is one.
Result solve_transport(const Problem& problem, Index best, Run& run);

}  // namespace allotter::match
