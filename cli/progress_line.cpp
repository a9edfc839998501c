#include "progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "process.hpp"

namespace allotter::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

}  // namespace

ProgressLine::ProgressLine() : live_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (live_ && shown_) tell(kClearLine);
}

void ProgressLine::show(const Progress& progress) {
  const double now = process_seconds();
  if (now < next_) return;
  next_ = live_ ? now + 0.1 : now * 1.5 + 1;
  shown_ = true;
  std::string line = fmt::format("{:6.1f} s  {}", now, progress.phase);
  if (progress.objective) line += fmt::format("  plan {:.9g}", *progress.objective);
  if (progress.bound) line += fmt::format("  bound {:.9g}", *progress.bound);
  tell(live_ ? std::string(kClearLine) + line : line + '\n');
}

}  // namespace allotter::cli
