#include "io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "allotter/error.hpp"

namespace allotter::io {
namespace {

namespace fs = std::filesystem;

int create(const fs::path& path) {
  unlink(path.c_str());
  return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool write_all(int file, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = write(file, content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: cannot be written: {}", path, cause));
  };
  std::error_code error;
  path_ = fs::weakly_canonical(path, error);
  if (error) refuse(error.message());
  if (fs::exists(path_, error)) {
    if (!fs::is_regular_file(path_, error)) refuse("it is not a plain file");
    if (access(path_.c_str(), W_OK) != 0) refuse(std::generic_category().message(errno));
  }
  const int file = create(draft());
  if (file < 0) refuse(std::generic_category().message(errno));
  close(file);
  unlink(draft().c_str());
}

fs::path OutputFile::draft() const {
  return path_.parent_path() / fmt::format(".allotter-{}.part", getpid());
}

void OutputFile::replace(std::string_view content) const {
  const int file = create(draft());
  struct stat old{};
  if (file >= 0 && stat(path_.c_str(), &old) == 0) fchmod(file, old.st_mode & 0777);
  bool done = file >= 0 && write_all(file, content) && fsync(file) == 0;
  done = file >= 0 && close(file) == 0 && done;
  if (done && rename(draft().c_str(), path_.c_str()) == 0) return;
  const int cause = errno;
  unlink(draft().c_str());
  throw std::system_error(cause, std::generic_category(), name_ + ": cannot be written");
}

}  // namespace allotter::io
