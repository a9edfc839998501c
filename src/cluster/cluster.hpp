#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "core/peers.hpp"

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
  /// Waits for all ranks to end, and returns the ending of the first that failed, or else this one's.
  virtual Ending leave(Ending own) = 0;
};

/// This process's rank, if a launcher of parallel jobs started it among others.
std::optional<int> launched_rank();

/// Null in a build without MPI.
std::unique_ptr<Cluster> join();

}  // namespace allotter::cluster
