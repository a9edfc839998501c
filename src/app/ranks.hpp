#pragma once

#include "app/command.hpp"

/// Ranks must solve the same problem, or a bound for another one would be taken for a proof.
namespace allotter::app {

/// Throws InputError unless all ranks pass the same text.
void require_same_on_all_ranks(cluster::Cluster& cluster, const std::string& own);

/// Throws InputError unless all ranks have the same problem options, method, seed and work limit, and unless
/// rank 0 writes each output file that another rank was given.
void require_same_request_on_all_ranks(cluster::Cluster& cluster, const Command& command,
                                       const Request& request);

}  // namespace allotter::app
