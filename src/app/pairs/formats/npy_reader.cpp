// NumPy's .npy format, versions 1 to 3: a magic string, a Python dictionary as text, then the raw cells.

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "app/pairs/formats/formats.hpp"
#include "core/pairs/pair_storage.hpp"
#include "io/bytes/growing_buffer.hpp"
#include "io/table/cell.hpp"

namespace allotter::app {
namespace {

struct Header {
  std::string type;
  bool swapped = false;
  bool by_column = false;
  Index rows = 0;
  Index columns = 0;
  std::size_t length = 0;
};

/// IEEE 754 binary16. A float holds each of its values exactly.
struct Float16 {
  std::uint16_t bits;

  explicit operator float() const {
    using Limits = std::numeric_limits<float>;
    const int exponent = bits >> 10 & 0x1f;
    const int fraction = bits & 0x3ff;
    const float size = exponent == 0x1f ? (fraction == 0 ? Limits::infinity() : Limits::quiet_NaN())
                       : exponent == 0  ? std::ldexp(static_cast<float>(fraction), -24)
                                        : std::ldexp(static_cast<float>(0x400 + fraction), exponent - 25);
    return (bits & 0x8000) != 0 ? -size : size;
  }
};

std::string take(Source& source, std::size_t count) {
  std::string bytes(count, '\0');
  if (source.read(bytes.data(), count) < count) source.fail("header", "the file ends here; it is truncated");
  return bytes;
}

/// The text of a key's value, with its spaces gone, between `open` and `close`.
std::string_view field(const Source& source, std::string_view text, const std::string& key,
                       std::string_view open, std::string_view close) {
  const std::string prefix = fmt::format("'{}':{}", key, open);
  const std::size_t start = text.find(prefix);
  const std::size_t end =
      start == std::string_view::npos ? start : text.find_first_of(close, start + prefix.size());
  if (end == std::string_view::npos) source.fail("header", fmt::format("there is no plain '{}'", key));
  return text.substr(start + prefix.size(), end - start - prefix.size());
}

Header read_header(Source& source) {
  const std::string magic = take(source, 8);
  if (!magic.starts_with("\x93NUMPY") || magic[6] < 1 || magic[6] > 3) {
    source.fail("header", "this is not a .npy file of version 1, 2 or 3");
  }
  const std::string digits = take(source, magic[6] == 1 ? 2 : 4);
  std::size_t length = 0;
  for (std::size_t k = 0; k < digits.size(); ++k)
    length |= std::size_t{static_cast<unsigned char>(digits[k])} << 8 * k;
  if (length > 65535) source.fail("header", "it is too long for a plain matrix");
  std::string text = take(source, length);
  std::erase(text, ' ');
  std::ranges::replace(text, '"', '\'');

  Header header;
  header.length = magic.size() + digits.size() + length;
  const std::string_view type = field(source, text, "descr", "'", "'");
  header.swapped = type.starts_with(std::endian::native == std::endian::little ? '>' : '<');
  header.type = type.substr(type.empty() ? 0 : 1);
  const std::string_view order = field(source, text, "fortran_order", "", ",}");
  if (order != "True" && order != "False") source.fail("header", "'fortran_order' must be True or False");
  header.by_column = order == "True";
  std::string_view shape = field(source, text, "shape", "(", ")");
  const auto extent = [&](std::string_view word) {
    const Cell cell = parse_cell(word);
    if (cell.kind != Cell::Kind::integer || cell.integer < 0 || cell.integer > (1 << 28)) {
      source.fail("header", fmt::format("the shape is ({}), but a matrix has two sizes of at most 2^28",
                                        printable(shape)));
    }
    return static_cast<Index>(cell.integer);
  };
  const std::size_t comma = std::min(shape.find(','), shape.size());
  header.rows = extent(shape.substr(0, comma));
  header.columns = extent(shape.substr(std::min(comma + 1, shape.size())));
  return header;
}

/// Memory is taken as the data arrives, so a header alone cannot claim any.
template <class Stored, class T>
PairTable read_cells(Source& source, const Header& header) {
  constexpr std::size_t kBatch = std::size_t{1} << 17;
  const std::uint64_t count = static_cast<std::uint64_t>(header.rows) * header.columns;
  const auto buffer = std::make_shared<GrowingBuffer>();
  buffer->reserve(source.size() >= header.length + count * sizeof(Stored) ? count * sizeof(T) : 0);
  const auto place = [&](std::size_t k) {
    const std::size_t run = header.by_column ? header.rows : header.columns;
    return fmt::format("row {}, column {}", (header.by_column ? k % run : k / run) + 1,
                       (header.by_column ? k / run : k % run) + 1);
  };
  std::vector<Stored> batch(std::is_same_v<Stored, T> ? 0 : kBatch);
  for (std::size_t done = 0; done < count;) {
    const std::size_t wanted = std::min<std::uint64_t>(kBatch, count - done);
    buffer->reserve((done + wanted) * sizeof(T));
    T* cells = buffer->as<T>() + done;
    char* bytes = batch.empty() ? reinterpret_cast<char*>(cells) : reinterpret_cast<char*>(batch.data());
    if (const std::size_t got = source.read(bytes, wanted * sizeof(Stored)) / sizeof(Stored); got < wanted) {
      source.fail(place(done + got),
                  fmt::format("the file ends after {} of {} values; it is truncated", done + got, count));
    }
    for (std::size_t k = 0; k < wanted && header.swapped; ++k) {
      std::reverse(bytes + k * sizeof(Stored), bytes + (k + 1) * sizeof(Stored));
    }
    for (std::size_t k = 0; k < wanted && !batch.empty(); ++k) {
      cells[k] = static_cast<T>(batch[k]);  // NOLINT(bugprone-signed-char-misuse): int8 is a number here.
      if (std::is_unsigned_v<Stored> && cells[k] < 0) source.fail(place(done + k), "the value is past 2^63");
    }
    done += wanted;
  }
  if (!source.peek(1).empty())
    source.fail("end", fmt::format("there is more data than the {} values promised", count));
  return PairTable::view(buffer->as<const T>(), header.rows, header.columns,
                         header.by_column ? 1 : header.columns, header.by_column ? header.rows : 1, buffer);
}

}  // namespace

PairTable read_npy(Source& source) {
  using std::int64_t;
  using Reader = PairTable (*)(Source&, const Header&);
  static constexpr std::array<std::pair<std::string_view, Reader>, 12> kTypes{{
      {"f8", read_cells<double, double>},
      {"f4", read_cells<float, float>},
      {"f2", read_cells<Float16, float>},
      {"i8", read_cells<int64_t, int64_t>},
      {"i4", read_cells<std::int32_t, int64_t>},
      {"i2", read_cells<std::int16_t, int64_t>},
      {"i1", read_cells<std::int8_t, int64_t>},
      {"u8", read_cells<std::uint64_t, int64_t>},
      {"u4", read_cells<std::uint32_t, int64_t>},
      {"u2", read_cells<std::uint16_t, int64_t>},
      {"u1", read_cells<std::uint8_t, int64_t>},
      {"b1", read_cells<std::uint8_t, int64_t>},
  }};
  const Header header = read_header(source);
  for (const auto& [type, reader] : kTypes) {
    if (type == header.type) return reader(source, header);
  }
  source.fail("header", fmt::format("the type {} is not float16, float32, float64, an integer or bool",
                                    quote(header.type)));
}

}  // namespace allotter::app
