#pragma once

#include "allotter/match.hpp"
#include "app/inputs.hpp"
#include "app/pairs/sheet/facts.hpp"

/// From the options and the tables to the rules of a problem.
namespace allotter::app {

OptionTable rule_options();

/// What the tables may say of each agent and task. A group counts only where an option uses it.
std::vector<FactKind> match_facts(const Request& request);

/// `source` is the problem's own table.
match::Problem problem_of(const PairSheet& sheet, const Request& request, const Inputs& inputs,
                          const Source& source);

}  // namespace allotter::app
