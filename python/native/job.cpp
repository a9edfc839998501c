#include "job.hpp"

#include <algorithm>
#include <utility>

namespace allotter::python {
namespace {

std::string long_name(const cli::Flag& flag) { return flag.names.substr(flag.names.find(',') + 1); }

}  // namespace

Job::Job(const std::string& command) {
  for (auto& one : cli::all_commands()) {
    if (one->describe().name == command) command_ = std::move(one);
  }
  if (!command_) throw std::invalid_argument("there is no command " + command);
}

Job::~Job() {
  stop();
  if (thread_.valid()) thread_.wait();
}

std::vector<std::string> Job::flag_names() const {
  std::vector<std::string> names;
  std::ranges::transform(command_->flags(), std::back_inserter(names), long_name);
  return names;
}

void Job::set(const std::string& flag, const std::string& text) {
  const std::vector<cli::Flag> flags = command_->flags();
  const auto found = std::ranges::find(flags, flag, long_name);
  if (found == flags.end()) throw std::invalid_argument("there is no option " + flag);
  cli::assign(*found, text);
}

void Job::attach(const std::string& name, Attachment attachment) {
  attachments_.insert_or_assign(name, std::move(attachment));
}

std::unique_ptr<io::Source> Job::open(const std::string& path, const io::ReadOptions& options) {
  const auto attached = attachments_.find(path);
  if (attached == attachments_.end()) return Front::open(path, options);
  if (const auto* tables = std::get_if<io::ReadyTables>(&attached->second))
    return std::make_unique<io::Source>(path, *tables);
  io::ReadOptions own = options;
  own.encoding = "utf-8";
  own.decimal = options.decimal.value_or("point");
  return std::make_unique<io::Source>(path, std::get<std::string>(attached->second), own);
}

void Job::start(bool wants_progress) {
  wants_progress_ = wants_progress;
  thread_ = std::async(std::launch::async, [this] {
    std::packaged_task<void()> run([this] { command_->run(*this); });
    run();
    {
      const std::scoped_lock lock(mutex_);
      has_ended_ = true;
    }
    changed_.notify_one();
    run.get_future().get();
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

void Job::deliver(const io::Document& document, bool /*as_json*/, const std::function<std::string()>& page) {
  output_.json = io::to_json(document);
  output_.text = io::to_text(document);
  output_.page = page();
  output_.columns = document.columns;
}

Job::Output Job::finish() {
  thread_.get();
  return output_;
}

}  // namespace allotter::python
