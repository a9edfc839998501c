// All communication is in rounds, and each round is an all-gather. A rank that has ended or failed keeps
// sending its exit state in each round until all have ended, so no rank blocks on one that is done.

#include <mpi.h>

#include <chrono>
#include <climits>
#include <numeric>
#include <stdexcept>
#include <thread>

#include "cluster/cluster.hpp"
#include "core/run/message.hpp"
#include "core/run/run.hpp"

namespace allotter::cluster {
namespace {

/// The first byte of each message.
constexpr char kWorking = 'w';
constexpr char kEnded = 'e';

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    if (provided < MPI_THREAD_SERIALIZED) throw std::runtime_error("this MPI cannot be used with threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours_);
    MPI_Comm_free(&machine);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int neighbours() const override { return neighbours_; }
  [[nodiscard]] Traffic traffic() const override { return traffic_; }
  void watch(const std::atomic<bool>& interrupt) override { interrupt_ = &interrupt; }

  std::vector<std::string> trade(const std::string& own) override {
    std::vector<std::string> messages = exchange(kWorking + own);
    if (failure_) throw std::runtime_error(failure_->error);
    return messages;
  }

  std::optional<ExitState> agree_on_exit(ExitState own) override {
    const ExitState sent = failure_ ? ExitState() : own;
    while (!exchange(kEnded + message::pack(sent.status, sent.error)).empty()) {
    }
    if (failure_) return failure_;
    return rank_ == 0 ? own : rank_zero_state_;
  }

  void finalize() override {
    if (!has_given_up_) MPI_Finalize();
  }

 private:
  /// Returns the messages of the other ranks that are still working, and records the first failure.
  std::vector<std::string> exchange(std::string own) {
    std::vector<std::string> messages;
    if (has_given_up_ || !all_gather(std::move(own))) return messages;
    ++traffic_.rounds;
    traffic_.bytes += received_.size();
    for (int rank = 0; rank < size_; ++rank) {
      std::string_view body = std::string_view(received_).substr(starts_[rank] + 1, sizes_[rank] - 1);
      if (received_[starts_[rank]] == kWorking) {
        if (rank != rank_) messages.emplace_back(body);
        continue;
      }
      ExitState state;
      message::unpack(body, state.status, state.error);
      if (rank == 0) rank_zero_state_ = state;
      if (state.error.empty() || failure_) continue;
      if (rank > 0) state.error = "rank " + std::to_string(rank) + ": " + state.error;
      failure_ = state;
    }
    return messages;
  }

  /// The buffers are members, since MPI may still use them after a wait is given up.
  bool all_gather(std::string own) {
    sent_ = std::move(own);
    sent_size_ = static_cast<int>(std::min<std::size_t>(sent_.size(), INT_MAX));
    sizes_.assign(size_, 0);
    starts_.assign(size_, 0);
    MPI_Iallgather(&sent_size_, 1, MPI_INT, sizes_.data(), 1, MPI_INT, MPI_COMM_WORLD, &request_);
    if (!wait()) return false;
    const std::size_t total = std::accumulate(sizes_.begin(), sizes_.end(), std::size_t{0});
    if (total >= INT_MAX) throw std::runtime_error("the ranks' plans are more than 2 GB together");
    std::exclusive_scan(sizes_.begin(), sizes_.end(), starts_.begin(), 0);
    received_.resize(total);
    MPI_Iallgatherv(sent_.data(), sent_size_, MPI_BYTE, received_.data(), sizes_.data(), starts_.data(),
                    MPI_BYTE, MPI_COMM_WORLD, &request_);
    return wait();
  }

  /// Polls with a growing sleep, since MPI_Wait would spin and take a core from the search. Returns false if
  /// it gave up after an interrupt.
  bool wait() {
    // mpirun kills the ranks a second after it asks them to stop.
    constexpr double kSecondsAfterInterrupt = 0.4;
    constexpr int kPollsWithoutSleep = 20;
    constexpr int kMicrosecondsPerPoll = 10;
    constexpr int kPollsToLongestSleep = 200;
    std::optional<Stopwatch> since_interrupt;
    for (int polls = 0, is_done = 0;; ++polls) {
      MPI_Test(&request_, &is_done, MPI_STATUS_IGNORE);
      if (is_done != 0) return true;
      if (!since_interrupt && interrupt_ != nullptr && *interrupt_) since_interrupt.emplace();
      has_given_up_ = since_interrupt && since_interrupt->seconds() > kSecondsAfterInterrupt;
      if (has_given_up_) return false;
      polls = std::min(polls, kPollsToLongestSleep);
      if (polls > kPollsWithoutSleep)
        std::this_thread::sleep_for(std::chrono::microseconds(polls * kMicrosecondsPerPoll));
    }
  }

  int rank_ = 0;
  int size_ = 1;
  int neighbours_ = 1;
  const std::atomic<bool>* interrupt_ = nullptr;
  bool has_given_up_ = false;
  std::optional<ExitState> failure_;
  std::optional<ExitState> rank_zero_state_;
  Traffic traffic_;
  MPI_Request request_ = MPI_REQUEST_NULL;
  std::string sent_;
  int sent_size_ = 0;
  std::string received_;
  std::vector<int> sizes_;
  std::vector<int> starts_;
};

}  // namespace

std::unique_ptr<Cluster> join() { return std::make_unique<MpiCluster>(); }

}  // namespace allotter::cluster
