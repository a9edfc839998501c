#pragma once

#include "app/command.hpp"

/// Ranks must solve the same problem, or a bound for another one would be taken for a proof.
namespace allotter::app {

/// Throws InputError unless every rank says the same.
void require_same_on_all_ranks(cluster::Cluster& cluster, const std::string& own);

void require_same_request_on_all_ranks(cluster::Cluster& cluster, const Command& command,
                                       const Request& request);

}  // namespace allotter::app
