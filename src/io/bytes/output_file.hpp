#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace allotter::io {

/// A file that is only ever replaced whole: a reader sees the old content or the new.
class OutputFile {
 public:
  /// Throws InputError now if the file could not be written later.
  explicit OutputFile(const std::string& path);

  /// Throws std::system_error, and leaves the old content, if writing fails.
  void replace(std::string_view content) const;

 private:
  [[nodiscard]] std::filesystem::path draft() const;

  std::string name_;
  /// With links followed, so that they stay links.
  std::filesystem::path path_;
};

/// Makes a folder of these names and contents, whole or not at all. Throws InputError if the path is taken
/// by anything but an empty folder.
void write_new_folder(const std::string& path, const std::vector<std::pair<std::string, std::string>>& files);

}  // namespace allotter::io
