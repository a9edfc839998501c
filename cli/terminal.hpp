#pragma once

#include "app/frontend.hpp"

namespace allotter::cli {

inline constexpr int kExitPlan = 0;
inline constexpr int kExitNoPlan = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitFailure = 3;

/// Such as "--time-limit", or "--names both".
std::string flag_spelling(const app::Option& option, std::string_view value);

/// Results go to standard output and all else to standard error. Progress is one live line on a terminal,
/// and ever sparser lines elsewhere. A run that ends within half a second shows none.
class Terminal : public app::Frontend {
 public:
  explicit Terminal(std::optional<cluster::Launch> launch);

  /// Under a launcher, decides this rank's part, and returns whether it has any work. MPI is started only for
  /// distributed work, since starting it blocks on the other ranks, which may be running something else.
  bool take_part(bool is_distributed);
  /// Ends the process. Ranks that worked together exit with the same status, and only rank 0 prints the
  /// error.
  [[noreturn]] void exit(cluster::ExitState state);
  [[nodiscard]] cluster::Cluster* cluster() const override { return cluster_.get(); }
  /// Whether this is a rank other than 0 that leaves all printing to rank 0.
  [[nodiscard]] bool is_follower() const { return is_follower_; }

  [[nodiscard]] app::Spelling spelling() const override { return flag_spelling; }
  /// From now on Ctrl-C and SIGTERM set the flag.
  const std::atomic<bool>& interrupt() override;
  void tell(std::string_view line) override;
  void note(std::string_view line) override;
  void show(const Progress& progress) override;
  /// Throws std::system_error if standard output cannot be written.
  void print(std::string_view text) override;
  void keep(const std::shared_ptr<void>& session) override { session_ = session; }

 private:
  static constexpr double kSecondsBeforeProgress = 0.5;

  void join_cluster();
  void clear_progress();

  std::shared_ptr<void> session_;
  std::unique_ptr<cluster::Cluster> cluster_;
  std::optional<cluster::Launch> launch_;
  bool is_follower_;
  bool is_tty_;
  bool shows_progress_ = false;
  double next_progress_ = kSecondsBeforeProgress;
};

}  // namespace allotter::cli
