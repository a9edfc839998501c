#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/source.hpp"

struct zip;  // NOLINT(readability-identifier-naming): libzip's name.

namespace allotter::io {

/// A zip file in memory. The content must outlive it, and it must outlive the streams that it opens.
class ZipFile {
 public:
  struct Entry {
    std::uint64_t index;
    std::string name;
    /// Unpacked, as the file claims. The stream may be longer.
    std::uint64_t size;
  };

  explicit ZipFile(std::string_view content);

  /// Nothing else may be asked of a damaged one.
  [[nodiscard]] bool is_damaged() const { return !archive_; }
  /// In any case.
  [[nodiscard]] std::optional<Entry> find(const std::string& name) const;
  /// A workbook or another document of an office program, and so no folder of files.
  [[nodiscard]] bool is_document() const;
  /// The one table among the files. Throws if there are several or none.
  [[nodiscard]] Entry only_table(const Source& source) const;
  /// The stream reports its faults through `source`.
  [[nodiscard]] std::unique_ptr<Bytes> open(const Entry& entry, const Source& source) const;

 private:
  struct Discard {
    void operator()(zip* archive) const;
  };

  [[nodiscard]] std::optional<Entry> entry_at(std::uint64_t index) const;

  std::unique_ptr<zip, Discard> archive_;
};

/// An entry of the zip file that `content` is, within the limit of most_unpacked().
std::unique_ptr<Bytes> unzipped_bytes(std::string content, const ZipFile::Entry& entry, const Source& source);

}  // namespace allotter::io
