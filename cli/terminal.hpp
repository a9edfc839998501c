#pragma once

#include "core/run.hpp"
#include "front.hpp"

namespace allotter::cli {

/// Results go to standard output and all else to standard error. Progress is one live line on a terminal,
/// and ever sparser lines elsewhere. A run that ends within half a second shows none.
class Terminal : public Front {
 public:
  Terminal();

  /// Joins the other ranks if this process was launched among some. Only rank 0 prints from then on.
  void join_cluster();
  [[nodiscard]] cluster::Cluster* cluster() const override { return cluster_.get(); }
  [[nodiscard]] int rank() const { return rank_; }

  [[nodiscard]] double seconds() const override { return since_start_.seconds(); }
  /// From now on Ctrl-C and SIGTERM set the flag.
  const std::atomic<bool>& interrupt() override;
  void tell(std::string_view line) override;
  void note(std::string_view line) override;
  void show(const Progress& progress) override;
  /// Throws std::system_error if that fails.
  void print(std::string_view text) override;
  void deliver(const io::Document& document, bool as_json, const std::function<std::string()>& page) override;

 private:
  void clear_progress();

  Stopwatch since_start_;
  std::unique_ptr<cluster::Cluster> cluster_;
  int rank_ = 0;
  bool is_live_;
  bool shows_progress_ = false;
  double next_progress_ = 0.5;
};

}  // namespace allotter::cli
