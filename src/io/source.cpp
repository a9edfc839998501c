#include "io/source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "allotter/error.hpp"
#include "core/text.hpp"

namespace allotter::io {
namespace {

/// The most that is read between two looks at the deadline.
constexpr std::size_t kChunk = std::size_t{1} << 20;

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

Source::Descriptor::~Descriptor() {
  if (number >= 0) close(number);
}

void Source::EndInflate::operator()(z_stream_s* stream) const {
  inflateEnd(stream);
  delete stream;
}

Source::Source(const std::string& path, Run* run) : name_(path == "-" ? "standard input" : path), run_(run) {
  file_.number = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status{};
  if (file_.number < 0 || fstat(file_.number, &status) != 0) fail("", "cannot be opened: " + last_error());
  if (S_ISDIR(status.st_mode)) fail("", "is a folder, not a file");
  if (peek(2) != "\x1f\x8b") {
    if (S_ISREG(status.st_mode)) size_ = status.st_size;
    return;
  }
  inflater_.reset(new z_stream{});
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  if (inflateInit2(inflater_.get(), kGzipWindow) != Z_OK) throw std::bad_alloc();
  packed_.swap(peeked_);
  packed_.resize(kChunk);
  inflater_->next_in = reinterpret_cast<Bytef*>(packed_.data());
  inflater_->avail_in = 2;
}

Source::~Source() = default;

std::string Source::extension() const {
  std::filesystem::path path = lower_case(name_);
  if (path.extension() == ".gz") path = path.stem();
  return path.extension().string();
}

void Source::fail(std::string_view place, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}{}{}", name_, place, place.empty() ? "" : ": ", cause));
}

void Source::poll_run() {
  if (run_ != nullptr && run_->should_stop()) throw ReadingStopped();
}

std::size_t Source::read_stored(char* into, std::size_t count) {
  for (;;) {
    poll_run();
    pollfd wanted{file_.number, POLLIN, 0};
    if (poll(&wanted, 1, 50) <= 0) continue;
    const ssize_t got = ::read(file_.number, into, std::min(count, kChunk));
    if (got >= 0) return static_cast<std::size_t>(got);
    if (errno != EINTR && errno != EAGAIN) fail("", "cannot be read: " + last_error());
  }
}

std::size_t Source::read_unpacked(char* into, std::size_t count) {
  z_stream& stream = *inflater_;
  const auto room = static_cast<uInt>(std::min(count, kChunk));
  stream.next_out = reinterpret_cast<Bytef*>(into);
  stream.avail_out = room;
  poll_run();
  while (stream.avail_out == room) {
    if (stream.avail_in == 0) {
      stream.next_in = reinterpret_cast<Bytef*>(packed_.data());
      stream.avail_in = static_cast<uInt>(read_stored(packed_.data(), packed_.size()));
      if (stream.avail_in == 0 && !inside_member_) break;
    }
    inside_member_ = true;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_STREAM_END) {
      inside_member_ = false;
      inflateReset(&stream);
    } else if (status != Z_OK) {
      fail(fmt::format("packed byte {}", stream.total_in),
           status == Z_BUF_ERROR ? "the gzip data ends early; the file is truncated"
                                 : "the gzip data is damaged");
    }
  }
  return room - stream.avail_out;
}

std::size_t Source::read_fully(char* into, std::size_t count) {
  std::size_t done = 0;
  while (done < count) {
    const std::size_t got =
        inflater_ ? read_unpacked(into + done, count - done) : read_stored(into + done, count - done);
    if (got == 0) break;
    done += got;
  }
  return done;
}

std::string_view Source::peek(std::size_t count) {
  if (const std::size_t held = peeked_.size(); held < count) {
    peeked_.resize(count);
    peeked_.resize(held + read_fully(peeked_.data() + held, count - held));
  }
  return std::string_view(peeked_).substr(0, count);
}

std::string_view Source::peek_all() {
  std::size_t size = std::max<std::size_t>(peeked_.size(), 4096);
  while (peek(size).size() == size) size *= 2;
  return peeked_;
}

std::size_t Source::read(char* into, std::size_t count) {
  const std::size_t held = peeked_.copy(into, count);
  peeked_.erase(0, held);
  return held + read_fully(into + held, count - held);
}

void Source::start_text() {
  const std::string_view head = peek(4);
  if (head.starts_with("PK\3\4")) fail("", "is a workbook or a zip file; save the sheet as CSV UTF-8");
  if (head.starts_with("\xff\xfe") || head.starts_with("\xfe\xff") ||
      head.find('\0') != std::string_view::npos) {
    fail("", "is UTF-16 or not text; save it as UTF-8 (in Excel, CSV UTF-8)");
  }
  if (head.starts_with("\xef\xbb\xbf")) peeked_.erase(0, 3);
}

}  // namespace allotter::io
