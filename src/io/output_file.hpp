#pragma once

#include <filesystem>
#include <string>
#include <string_view>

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

}  // namespace allotter::io
