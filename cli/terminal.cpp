#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <system_error>
#include <thread>
#include <utility>

#include "core/base/text.hpp"

namespace allotter::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";
std::atomic<bool> interrupted = false;

/// Ignores a failure to write, which is no reason to stop the run.
void write_error(std::string_view text) { (void)std::fwrite(text.data(), 1, text.size(), stderr); }

void set_handler(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

/// Ends the process unless `joined` is ready in time. Nothing else can stop MPI's wait for a missing rank.
std::future<void> join_watchdog(int seconds, std::future<void> joined) {
  return std::async(std::launch::async, [seconds, joined = std::move(joined)] {
    if (joined.wait_for(std::chrono::seconds(seconds)) == std::future_status::ready) return;
    write_error(
        fmt::format("allotter: the other ranks did not join this work within {} s; set ALLOTTER_MPI=0 to run "
                    "it alone, or ALLOTTER_MPI_WAIT=SECONDS to wait longer\n",
                    seconds));
    std::_Exit(kExitFailure);
  });
}

}  // namespace

std::string flag_spelling(const app::Option& option, std::string_view value) {
  std::string flag =
      option.flags.empty() ? "--" + option.name : option.flags.substr(option.flags.find(',') + 1);
  if (option.flags.empty()) std::ranges::replace(flag, '_', '-');
  // So that the advice can be pasted into a shell.
  if (value.find_first_of(" ()#&;*") != std::string_view::npos && value.find('\'') == std::string_view::npos)
    return fmt::format("{} '{}'", flag, value);
  return value.empty() ? flag : fmt::format("{} {}", flag, value);
}

Terminal::Terminal(std::optional<cluster::Launch> launch)
    : launch_(launch),
      is_follower_(launch && launch->is_same_on_all_ranks && launch->rank > 0),
      is_tty_(isatty(STDERR_FILENO) != 0) {
  // A closed pipe and a file size limit become ordinary errors.
  for (const int signal : {SIGPIPE, SIGXFSZ}) set_handler(signal, SIG_IGN);
}

bool Terminal::take_part(bool is_distributed) {
  if (!launch_) return true;
  std::string_view obstacle = "this work is not spread over ranks";
  if (is_distributed && !launch_->is_supported) {
    obstacle = "this launcher is not Open MPI's";
  } else if (is_distributed) {
    join_cluster();
    if (cluster_ && cluster_->size() == 1 && launch_->rank > 0)
      note("MPI found no other rank, so this process works alone");
    if (cluster_) return true;
    obstacle = "this build has no MPI";
  }
  const char* alone = is_distributed ? "rank 0 works alone" : "rank 0 does it alone";
  note(
      fmt::format("{}, so {}", obstacle, launch_->is_same_on_all_ranks ? alone : "each process works alone"));
  return !is_follower_;
}

void Terminal::join_cluster() {
  std::future<void> watchdog;
  // On return the promise is destroyed first, which releases the watchdog.
  std::promise<void> joined;
  if (!launch_->is_same_on_all_ranks)
    watchdog = join_watchdog(cluster::seconds_to_join(), joined.get_future());
  cluster_ = cluster::join();
  if (!cluster_) return;
  is_follower_ = cluster_->rank() > 0;
  cluster_->watch(interrupted);
}

void Terminal::exit(cluster::ExitState state) {
  (void)std::fflush(nullptr);
  if (!cluster_) {
    // If a follower exited with a failure, the launcher could kill rank 0 before it prints the error.
    if (is_follower_) state = {};
  } else if (const auto agreed = cluster_->agree_on_exit(state)) {
    state = *agreed;
  } else {
    state = {kExitFailure, "rank 0 did not answer, so the result may not have been written"};
    is_follower_ = false;
  }
  if (!state.error.empty()) note(state.error);
  if (cluster_) cluster_->finalize();
  std::_Exit(state.status);
}

const std::atomic<bool>& Terminal::interrupt() {
  for (const int signal : {SIGINT, SIGTERM}) set_handler(signal, [](int) { interrupted = true; });
  return interrupted;
}

void Terminal::clear_progress() {
  if (std::exchange(shows_progress_, false)) write_error(kClearLine);
}

void Terminal::tell(std::string_view line) {
  if (is_follower_) return;
  clear_progress();
  write_error(printable(line) + '\n');
}

void Terminal::note(std::string_view line) { tell(fmt::format("allotter: {}", line)); }

void Terminal::show(const Progress& progress) {
  constexpr double kSecondsBetweenRedraws = 0.1;
  // Lines in a log grow sparser, so that a long run leaves few.
  constexpr double kLogBackoff = 1.5;
  const double now = seconds();
  if (now < next_progress_ || is_follower_) return;
  next_progress_ = is_tty_ ? now + kSecondsBetweenRedraws : now * kLogBackoff + 1;
  std::string line = fmt::format("{:6.1f} s  {}", now, progress.phase);
  if (progress.objective) line += fmt::format("  plan {:.9g}", *progress.objective);
  if (progress.bound) line += fmt::format("  bound {:.9g}", *progress.bound);
  write_error(is_tty_ ? std::string(kClearLine) + line : line + '\n');
  shows_progress_ = is_tty_;
}

void Terminal::print(std::string_view text) {
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) < text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "standard output cannot be written");
  }
}

}  // namespace allotter::cli
