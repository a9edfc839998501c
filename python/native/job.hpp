#pragma once

#include <condition_variable>
#include <future>
#include <map>
#include <mutex>
#include <tuple>

#include "app/command.hpp"
#include "core/run.hpp"

namespace allotter::python {

/// One run of a command, on a thread of its own, so that Python's stays free for signals and callbacks.
/// Nothing here touches Python.
class Job final : public cli::Front {
 public:
  /// Seconds, phase, objective and bound.
  using Event = std::tuple<double, std::string, std::optional<double>, std::optional<double>>;
  /// The bytes of a file, or tables that need no reading.
  using Attachment = std::variant<std::string, io::ReadyTables>;

  struct Output {
    std::string json;
    std::string text;
    std::string page;
    std::vector<std::string> columns;
    std::vector<std::string> notes;
  };

  explicit Job(const std::string& command);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() override;

  /// Such as "--time-limit" and "FILE".
  [[nodiscard]] std::vector<std::string> flag_names() const;
  void set(const std::string& flag, const std::string& text);
  /// What the command gets when it opens this name.
  void attach(const std::string& name, Attachment attachment);

  void start(bool wants_progress);
  /// Waits for news, for no longer than this. Returns whether the run has ended, and the progress since the
  /// last call.
  std::pair<bool, std::vector<Event>> wait(double seconds);
  void stop() { interrupt_ = true; }
  /// Waits for the end, and throws what the command threw.
  Output finish();

 private:
  [[nodiscard]] double seconds() const override { return since_start_.seconds(); }
  const std::atomic<bool>& interrupt() override { return interrupt_; }
  std::unique_ptr<io::Source> open(const std::string& path, const io::ReadOptions& options) override;
  void tell(std::string_view /*line*/) override {}
  void note(std::string_view line) override { output_.notes.emplace_back(line); }
  void show(const Progress& progress) override;
  void print(std::string_view text) override { output_.text += text; }
  void deliver(const io::Document& document, bool as_json, const std::function<std::string()>& page) override;

  Stopwatch since_start_;
  std::unique_ptr<cli::Command> command_;
  std::map<std::string, Attachment> attachments_;
  std::atomic<bool> interrupt_ = false;
  bool wants_progress_ = false;
  Output output_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Event> events_;
  bool has_ended_ = false;
  std::shared_future<void> thread_;
};

}  // namespace allotter::python
