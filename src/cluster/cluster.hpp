#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/run/peers.hpp"

namespace allotter::cluster {

/// How a rank ended.
struct Ending {
  int status = 0;
  /// Empty unless it failed.
  std::string error = {};
};

struct Traffic {
  std::size_t swaps = 0;
  /// What all ranks said in them.
  std::size_t bytes = 0;
};

/// The ranks of one job.
class Cluster : public detail::Peers {
 public:
  /// The ranks on this machine.
  [[nodiscard]] virtual int neighbours() const = 0;
  [[nodiscard]] virtual Traffic traffic() const = 0;
  /// Once this is set, a rank that does not answer soon is taken for lost.
  virtual void watch(const std::atomic<bool>& interrupt) = 0;
  /// Waits for all ranks to end, and returns the job's ending: that of the first that failed, or else rank
  /// 0's. Nothing if this is another rank, and was cut off before it heard either.
  virtual std::optional<Ending> agree(Ending own) = 0;
  /// The last call. The launcher may kill all ranks once one has left, so print before it.
  virtual void leave() = 0;
};

/// What a launcher of parallel jobs tells a process, which can be known without starting MPI.
struct Launch {
  int rank = 0;
  /// Whether rank 0 is known to run this very command.
  bool is_same_on_all_ranks = false;
  /// False for MPICH's launcher and its kin, whose ranks Open MPI cannot join.
  bool is_supported = true;
};

/// Nothing unless this process was launched among others. The arguments are those after the program's name.
std::optional<Launch> launch_of(const std::vector<std::string>& arguments);

/// How long to wait for ranks that may never join. Throws InputError if the user's setting is no number.
int seconds_to_join();

/// Waits for all ranks to call it. Null in a build without MPI.
std::unique_ptr<Cluster> join();

}  // namespace allotter::cluster
