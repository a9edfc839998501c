#pragma once

#include "match/network/rule_flow.hpp"

namespace allotter::match {

/// For `min_if_used`: decides which tasks are used. `relaxed` is the best flow without that rule. Of the
/// summary, it sets the status, the reason, and the bound of a plan that is not proved.
Result choose_open_tasks(const RuleNetwork& network, std::vector<Index> relaxed, Run& run);

}  // namespace allotter::match
