#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/command.hpp"
#include "report/page.hpp"

namespace allotter::cli {

/// What every solving command does alike: options, deadline, signals, progress, output and exit status.
/// A problem supplies only its reading, checking and solving.
class SolvingCommand : public Command {
 public:
  std::vector<Flag> flags() final;
  [[nodiscard]] bool uses_ranks() const final { return !check_ && spreads(); }
  int run(Front& front) final;

 protected:
  enum class PlanRole : std::uint8_t { pins, plan };
  /// Takes a plan found during the search, to keep the output file current.
  using Save = std::function<void(io::Document)>;

  virtual std::vector<Flag> own_flags() = 0;
  [[nodiscard]] virtual Sense sense() const = 0;
  /// Returns a few words on what was read.
  virtual std::string read_problem(io::Source& source, const std::optional<std::string>& format) = 0;
  virtual void read_plan(io::Source& source, PlanRole role) = 0;
  virtual io::Document check() = 0;
  virtual io::Document solve(const Options& options, const Save& save) = 0;
  /// Writes the members of the picture of the plan that check or solve returned.
  virtual void draw(io::JsonWriter& json) const = 0;
  /// Whether the chosen method spreads its work over ranks.
  [[nodiscard]] virtual bool spreads() const { return false; }
  /// The extension of the documents' own format, if they have one.
  [[nodiscard]] virtual std::string own_extension() const { return ""; }
  [[nodiscard]] bool writes_own_format() const;
  [[nodiscard]] std::string method() const { return method_.value_or("auto"); }

  /// For read_problem: another of its files, under the same deadline.
  [[nodiscard]] std::unique_ptr<io::Source> open(const std::string& path) const;
  /// For read_problem: something that the user should know.
  void note(std::string line) { notes_.push_back(std::move(line)); }

  /// The summary and violations of a checked plan.
  static void record_check(Evaluation evaluation, io::Document& document);

  std::optional<std::string> file_;

 private:
  using Writer = std::function<std::string(const io::Document&)>;

  [[nodiscard]] std::string output_extension() const;
  /// Null unless several ranks share this solve.
  [[nodiscard]] cluster::Cluster* cluster() const { return uses_ranks() ? front_->cluster() : nullptr; }
  void require_same_on_all_ranks(const std::string& own) const;
  void require_same_command_on_all_ranks();
  [[nodiscard]] Options options() const;
  [[nodiscard]] Writer checked_writer() const;
  /// Returns the name of the problem's file.
  std::string read_all(Run& reading);
  io::Document read_and_solve(const Save& save);
  void stamp(io::Document& document) const;

  std::optional<std::string> method_;
  std::optional<double> time_limit_;
  std::optional<std::uint64_t> work_limit_;
  std::optional<double> gap_;
  std::optional<std::uint64_t> seed_;
  std::optional<std::uint64_t> threads_;
  std::optional<std::string> output_;
  std::optional<std::string> check_;
  std::optional<std::string> start_;
  std::optional<std::string> pin_;
  std::optional<std::string> format_;
  bool json_ = false;
  bool quiet_ = false;
  std::optional<std::string> report_;
  std::optional<std::string> sheet_;
  io::ReadOptions reading_;
  Front* front_ = nullptr;
  std::vector<std::string> notes_;
  report::Story story_;
  double read_seconds_ = 0;
  std::uint32_t checksum_ = 0;
};

}  // namespace allotter::cli
