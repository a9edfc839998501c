#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/run.hpp"

struct z_stream_s;  // NOLINT(readability-identifier-naming): zlib's name.

namespace allotter::io {

/// Thrown when the deadline or an interrupt arrives while reading.
struct ReadingStopped {};

/// A stream of bytes from a file or standard input ("-"), unpacked if gzipped.
class Source {
 public:
  /// With a run, reading ends with ReadingStopped once that should stop.
  explicit Source(const std::string& path, Run* run = nullptr);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  /// The name to use in messages.
  [[nodiscard]] const std::string& name() const { return name_; }
  /// In lower case, with its dot, and ignoring a final ".gz".
  [[nodiscard]] std::string extension() const;
  /// The size of a plain file on disk.
  [[nodiscard]] std::optional<std::size_t> size() const { return size_; }

  /// The next bytes, without consuming them. Fewer than `count` only at the end.
  std::string_view peek(std::size_t count);
  std::string_view peek_all();
  /// Returns less than `count` only at the end.
  std::size_t read(char* into, std::size_t count);
  /// Consumes a UTF-8 byte order mark, and refuses text in a two-byte encoding.
  void start_text();

  /// For a reader that does long work between reads: throws ReadingStopped if the run should stop.
  void poll_run();

  /// Throws InputError("name: place: cause"). The place may be empty.
  [[noreturn]] void fail(std::string_view place, std::string_view cause) const;

 private:
  struct Descriptor {
    int number = -1;
    ~Descriptor();
  };
  struct EndInflate {
    void operator()(z_stream_s* stream) const;
  };

  std::size_t read_stored(char* into, std::size_t count);
  std::size_t read_unpacked(char* into, std::size_t count);
  std::size_t read_fully(char* into, std::size_t count);

  std::string name_;
  Run* run_;
  Descriptor file_;
  std::optional<std::size_t> size_;
  std::string peeked_;
  std::unique_ptr<z_stream_s, EndInflate> inflater_;
  std::string packed_;
  bool inside_member_ = false;
};

}  // namespace allotter::io
