#include "job.hpp"

#include <algorithm>
#include <utility>

namespace allotter::python {

std::string keyword_spelling(const app::Option& option, std::string_view value) {
  return value.empty() ? option.name : option.name + "='" + std::string(value) + "'";
}

const app::Command& command_named(std::string_view name) {
  const auto found = std::ranges::find(app::all_commands(), name, &app::Command::name);
  if (found == app::all_commands().end()) throw std::invalid_argument("there is no such command");
  return *found;
}

Job::~Job() {
  stop();
  if (thread_.valid()) thread_.wait();
}

void Job::start(bool wants_progress) {
  wants_progress_ = wants_progress;
  thread_ = std::async(std::launch::async, [this] {
    std::packaged_task<void()> task([this] { run(); });
    task();
    {
      const std::scoped_lock lock(mutex_);
      has_ended_ = true;
    }
    changed_.notify_one();
    task.get_future().get();
  });
}

void Job::show(const Progress& progress) {
  if (!wants_progress_) return;
  const std::scoped_lock lock(mutex_);
  // A slow callback hears only the latest, so it never holds up the result.
  constexpr std::size_t kMostWaiting = 8;
  if (events_.size() == kMostWaiting) events_.pop_back();
  events_.emplace_back(seconds(), progress.phase, progress.objective, progress.bound);
  changed_.notify_one();
}

std::pair<bool, std::vector<Job::Event>> Job::wait(double seconds) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::duration<double>(seconds),
                    [&] { return has_ended_ || !events_.empty(); });
  return {has_ended_, std::exchange(events_, {})};
}

app::Document Job::finish() {
  if (thread_.valid()) thread_.get();
  return std::move(document_);
}

}  // namespace allotter::python
