#include "terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>
#include <utility>

namespace allotter::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";
std::atomic<bool> interrupted = false;

/// A failure here is no reason to stop.
void write_error(std::string_view text) { (void)std::fwrite(text.data(), 1, text.size(), stderr); }

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

Terminal::Terminal() : is_live_(isatty(STDERR_FILENO) != 0) {
  // A closed pipe and a file size limit become ordinary errors.
  for (const int signal : {SIGPIPE, SIGXFSZ}) handle(signal, SIG_IGN);
}

void Terminal::join_cluster() {
  const std::optional<int> rank = cluster::launched_rank();
  if (!rank) return;
  cluster_ = cluster::join();
  rank_ = cluster_ ? cluster_->rank() : *rank;
  if (cluster_) cluster_->watch(interrupted);
  if (!cluster_) note("this build has no MPI, so rank 0 works alone");
}

const std::atomic<bool>& Terminal::interrupt() {
  for (const int signal : {SIGINT, SIGTERM}) handle(signal, [](int) { interrupted = true; });
  return interrupted;
}

void Terminal::clear_progress() {
  if (std::exchange(shows_progress_, false)) write_error(kClearLine);
}

void Terminal::tell(std::string_view line) {
  if (rank_ > 0) return;
  clear_progress();
  write_error(std::string(line) + '\n');
}

void Terminal::note(std::string_view line) { tell(fmt::format("allotter: {}", line)); }

void Terminal::show(const Progress& progress) {
  const double now = seconds();
  if (now < next_progress_ || rank_ > 0) return;
  next_progress_ = is_live_ ? now + 0.1 : now * 1.5 + 1;
  std::string line = fmt::format("{:6.1f} s  {}", now, progress.phase);
  if (progress.objective) line += fmt::format("  plan {:.9g}", *progress.objective);
  if (progress.bound) line += fmt::format("  bound {:.9g}", *progress.bound);
  write_error(is_live_ ? std::string(kClearLine) + line : line + '\n');
  shows_progress_ = is_live_;
}

void Terminal::print(std::string_view text) {
  clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) < text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "standard output cannot be written");
  }
}

void Terminal::deliver(const io::Document& document, bool as_json,
                       const std::function<std::string()>& /*page*/) {
  print(as_json ? io::to_json(document) : io::to_text(document));
}

}  // namespace allotter::cli
