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

  /// Settles what this process does, if it was launched among others, and returns whether it has work.
  /// MPI starts only for work that spreads, since it waits for ranks that may be running something else.
  bool take_part(bool work_spreads);
  /// Ends the process. Ranks that worked together all end as rank 0 does, which speaks for them.
  [[noreturn]] void leave(cluster::Ending ending);
  [[nodiscard]] cluster::Cluster* cluster() const override { return cluster_.get(); }
  /// Whether rank 0 answers for this process, which then prints nothing.
  [[nodiscard]] bool is_follower() const { return is_follower_; }

  [[nodiscard]] app::Spelling spelling() const override { return flag_spelling; }
  /// From now on Ctrl-C and SIGTERM set the flag.
  const std::atomic<bool>& interrupt() override;
  void tell(std::string_view line) override;
  void note(std::string_view line) override;
  void show(const Progress& progress) override;
  /// Throws std::system_error if that fails.
  void print(std::string_view text) override;
  void keep(const std::shared_ptr<void>& session) override { session_ = session; }

 private:
  void join_cluster();
  void clear_progress();

  std::shared_ptr<void> session_;
  std::unique_ptr<cluster::Cluster> cluster_;
  std::optional<cluster::Launch> launch_;
  bool is_follower_;
  bool is_live_;
  bool shows_progress_ = false;
  double next_progress_ = 0.5;
};

}  // namespace allotter::cli
