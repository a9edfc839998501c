#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/run/peers.hpp"

namespace allotter::cluster {

/// A rank's exit status, and its error message.
struct ExitState {
  int status = 0;
  /// Empty unless it failed.
  std::string error = {};
};

/// How much the ranks have communicated.
struct Traffic {
  /// Each round is one all-gather.
  std::size_t rounds = 0;
  /// Sent by all ranks together.
  std::size_t bytes = 0;
};

/// The ranks of one job.
class Cluster : public detail::Peers {
 public:
  /// The number of ranks on this machine, including this one.
  [[nodiscard]] virtual int neighbours() const = 0;
  [[nodiscard]] virtual Traffic traffic() const = 0;
  /// Once `interrupt` is set, this rank waits only briefly for the others, which may have been killed.
  virtual void watch(const std::atomic<bool>& interrupt) = 0;
  /// Waits for all ranks to end. Returns the state of the first rank that failed, or else that of rank 0.
  /// Returns nothing if an interrupt ended the wait before this rank had received either.
  virtual std::optional<ExitState> agree_on_exit(ExitState own) = 0;
  /// Must be the last call. The launcher may kill all ranks once one has finalized, so print first.
  virtual void finalize() = 0;
};

/// What a launcher such as mpirun puts in the environment. Reading it does not start MPI.
struct Launch {
  int rank = 0;
  /// Whether rank 0 is known to run this very command.
  bool is_same_on_all_ranks = false;
  /// False for MPICH's launcher and its kin, whose ranks Open MPI cannot join.
  bool is_supported = true;
};

/// Nothing unless this process is one of several ranks. The arguments are those after the program's name.
std::optional<Launch> launch_of(const std::vector<std::string>& arguments);

/// How long to wait for ranks that may never join. Throws InputError if the user's setting is no number.
int seconds_to_join();

/// Starts MPI, and blocks until all ranks have. Returns null in a build without MPI.
std::unique_ptr<Cluster> join();

}  // namespace allotter::cluster
