#include "io/bytes/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <thread>

#include "allotter/error.hpp"

namespace allotter::io {
namespace {

namespace fs = std::filesystem;

/// Threads of one process may write into one folder at once.
std::string draft_name(std::string_view kind) {
  return fmt::format(".allotter-{}-{:x}.{}", getpid(),
                     std::hash<std::thread::id>()(std::this_thread::get_id()), kind);
}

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

fs::path OutputFile::draft() const { return path_.parent_path() / draft_name("part"); }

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

void write_new_folder(const std::string& path,
                      const std::vector<std::pair<std::string, std::string>>& files) {
  std::error_code error;
  fs::path folder = fs::weakly_canonical(fs::absolute(path), error);
  if (!folder.has_filename()) folder = folder.parent_path();
  if (fs::exists(folder, error) && !(fs::is_directory(folder, error) && fs::is_empty(folder, error)))
    throw InputError(path + ": cannot be written: it exists, and is not an empty folder");
  const fs::path draft = folder.parent_path() / draft_name("folder");
  if (!fs::create_directory(draft, error))
    throw InputError(fmt::format("{}: cannot be written: {}", path, error.message()));
  try {
    for (const auto& [name, content] : files) OutputFile((draft / name).string()).replace(content);
    fs::rename(draft, folder);
  } catch (...) {
    fs::remove_all(draft, error);
    throw;
  }
}

}  // namespace allotter::io
