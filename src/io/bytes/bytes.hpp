#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/read_options.hpp"

namespace allotter::io {

/// The most that is read between two looks at the deadline.
inline constexpr std::size_t kMostAtOnce = std::size_t{1} << 20;

/// What so many bytes of a gzip or zip file may unpack to, and the refusal of more.
constexpr std::uint64_t most_unpacked(std::uint64_t packed) {
  return (std::uint64_t{256} << 20) + 500 * packed;
}
inline constexpr std::string_view kUnpacksTooFar =
    "it unpacks to more than 256 MiB and 500 times its size, which is the limit; unpack it yourself";

/// A stream of bytes. Its faults are InputErrors that name the file.
class Bytes {
 public:
  virtual ~Bytes() = default;

  /// Reads at least one byte of the `count` that are wanted, unless this is the end.
  virtual std::size_t read_some(char* into, std::size_t count) = 0;
  /// Known for a plain file on disk.
  [[nodiscard]] virtual std::optional<std::size_t> size() const { return std::nullopt; }

  /// Returns less than `count` only at the end.
  std::size_t read(char* into, std::size_t count);
};

/// "-" is standard input.
std::unique_ptr<Bytes> file_bytes(const std::string& path, const std::string& name,
                                  const ReadOptions& options);

/// `head`, and then `rest` if there is one.
std::unique_ptr<Bytes> joined_bytes(std::string head, std::unique_ptr<Bytes> rest = nullptr);

std::unique_ptr<Bytes> gunzipped_bytes(std::unique_ptr<Bytes> packed, const std::string& name, Run* run);

}  // namespace allotter::io
