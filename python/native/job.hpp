#pragma once

#include <condition_variable>
#include <future>
#include <mutex>
#include <tuple>

#include "app/command.hpp"
#include "app/trial.hpp"

namespace allotter::python {

/// Such as time_limit, or names='both'.
std::string keyword_spelling(const app::Option& option, std::string_view value);

const app::Command& command_named(std::string_view name);

/// One run of a command. Nothing here touches Python.
class Job final : public app::Frontend {
 public:
  /// Seconds, phase, objective and bound.
  using Event = std::tuple<double, std::string, std::optional<double>, std::optional<double>>;

  explicit Job(std::string_view name) : request(command_named(name).options), command_(command_named(name)) {}
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() override;

  [[nodiscard]] app::Trial try_reading() const { return app::try_reading(command_, request); }
  /// On the caller's thread, for work that ends too soon to be worth stopping.
  void run() { command_.run(command_, request, *this); }
  /// On a thread of its own, so that Python's stays free for signals and callbacks.
  void start(bool wants_progress);
  /// Waits for news, for no longer than this. Returns whether the run has ended, and the progress since the
  /// last call.
  std::pair<bool, std::vector<Event>> wait(double seconds);
  void stop() { interrupt_ = true; }
  /// Waits for the end, and throws what the command threw. The document refers to nothing of the caller's.
  app::Document finish();

  app::Request request;
  std::vector<std::string> warnings;

 private:
  const std::atomic<bool>& interrupt() override { return interrupt_; }
  [[nodiscard]] app::Spelling spelling() const override { return keyword_spelling; }
  void note(std::string_view line) override { warnings.emplace_back(line); }
  void show(const Progress& progress) override;
  void deliver(const app::Document& document, bool /*as_json*/) override { document_ = detached(document); }

  const app::Command& command_;
  std::atomic<bool> interrupt_ = false;
  bool wants_progress_ = false;
  app::Document document_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Event> events_;
  bool has_ended_ = false;
  std::shared_future<void> thread_;
};

}  // namespace allotter::python
