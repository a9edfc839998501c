#include "io/bytes/bytes.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "allotter/error.hpp"

namespace allotter::io {
namespace {

void poll_limits(Run* run) {
  if (run != nullptr && run->should_stop()) throw ReadingStopped();
}

class FileBytes final : public Bytes {
 public:
  FileBytes(const std::string& path, std::string name, const ReadOptions& options)
      : name_(std::move(name)),
        run_(options.run),
        checksum_(options.checksum),
        file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (file_ < 0) fail("opened");
  }
  FileBytes(const FileBytes&) = delete;
  FileBytes& operator=(const FileBytes&) = delete;
  ~FileBytes() override { close(file_); }

  std::size_t read_some(char* into, std::size_t count) override {
    for (;;) {
      poll_limits(run_);
      pollfd wanted{file_, POLLIN, 0};
      if (poll(&wanted, 1, 50) <= 0) continue;
      const ssize_t got = ::read(file_, into, std::min(count, kMostAtOnce));
      if (got > 0 && checksum_ != nullptr)
        *checksum_ = crc32(*checksum_, reinterpret_cast<const Bytef*>(into), got);
      if (got >= 0) return static_cast<std::size_t>(got);
      if (errno != EINTR && errno != EAGAIN) fail("read");
    }
  }

  [[nodiscard]] std::optional<std::size_t> size() const override {
    struct stat status{};
    if (fstat(file_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return status.st_size;
  }

 private:
  [[noreturn]] void fail(std::string_view done) const {
    throw InputError(
        fmt::format("{}: cannot be {}: {}", name_, done, std::generic_category().message(errno)));
  }

  std::string name_;
  Run* run_;
  std::uint32_t* checksum_;
  int file_;
};

class JoinedBytes final : public Bytes {
 public:
  JoinedBytes(std::string head, std::unique_ptr<Bytes> rest)
      : head_(std::move(head)), rest_(std::move(rest)) {}

  std::size_t read_some(char* into, std::size_t count) override {
    if (taken_ == head_.size()) return rest_ ? rest_->read_some(into, count) : 0;
    const std::size_t got = head_.copy(into, count, taken_);
    taken_ += got;
    return got;
  }

 private:
  std::string head_;
  std::size_t taken_ = 0;
  std::unique_ptr<Bytes> rest_;
};

class GunzippedBytes final : public Bytes {
 public:
  GunzippedBytes(std::unique_ptr<Bytes> packed, std::string name, Run* run)
      : packed_(std::move(packed)), name_(std::move(name)), run_(run) {
    constexpr int kGzipWindow = 16 + MAX_WBITS;
    if (inflateInit2(&stream_, kGzipWindow) != Z_OK) throw std::bad_alloc();
  }
  GunzippedBytes(const GunzippedBytes&) = delete;
  GunzippedBytes& operator=(const GunzippedBytes&) = delete;
  ~GunzippedBytes() override { inflateEnd(&stream_); }

  std::size_t read_some(char* into, std::size_t count) override {
    const auto room = static_cast<uInt>(std::min(count, kMostAtOnce));
    stream_.next_out = reinterpret_cast<Bytef*>(into);
    stream_.avail_out = room;
    poll_limits(run_);
    while (stream_.avail_out == room && (stream_.avail_in > 0 || refill() || inside_member_)) {
      const int status = inflate(&stream_, Z_NO_FLUSH);
      inside_member_ = status != Z_STREAM_END;
      if (status == Z_STREAM_END) {
        inflateReset(&stream_);
      } else if (status != Z_OK) {
        fail(status == Z_BUF_ERROR ? "the gzip data ends early; the file is truncated"
                                   : "the gzip data is damaged");
      }
    }
    given_ += room - stream_.avail_out;
    if (given_ > most_unpacked(taken())) fail(kUnpacksTooFar);
    return room - stream_.avail_out;
  }

 private:
  bool refill() {
    stream_.next_in = reinterpret_cast<Bytef*>(buffer_.data());
    stream_.avail_in = static_cast<uInt>(packed_->read_some(buffer_.data(), buffer_.size()));
    buffered_ += stream_.avail_in;
    return stream_.avail_in > 0;
  }

  [[nodiscard]] std::uint64_t taken() const { return buffered_ - stream_.avail_in; }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: packed byte {}: {}", name_, taken(), cause));
  }

  std::unique_ptr<Bytes> packed_;
  std::string name_;
  Run* run_;
  z_stream stream_{};
  std::string buffer_ = std::string(std::size_t{1} << 17, '\0');
  std::uint64_t buffered_ = 0;
  std::uint64_t given_ = 0;
  bool inside_member_ = false;
};

}  // namespace

std::size_t Bytes::read(char* into, std::size_t count) {
  std::size_t done = 0;
  for (std::size_t got = 1; done < count && got > 0; done += got) got = read_some(into + done, count - done);
  return done;
}

std::unique_ptr<Bytes> file_bytes(const std::string& path, const std::string& name,
                                  const ReadOptions& options) {
  return std::make_unique<FileBytes>(path, name, options);
}

std::unique_ptr<Bytes> joined_bytes(std::string head, std::unique_ptr<Bytes> rest) {
  return std::make_unique<JoinedBytes>(std::move(head), std::move(rest));
}

std::unique_ptr<Bytes> gunzipped_bytes(std::unique_ptr<Bytes> packed, const std::string& name, Run* run) {
  return std::make_unique<GunzippedBytes>(std::move(packed), name, run);
}

}  // namespace allotter::io
