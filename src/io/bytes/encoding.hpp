#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/bytes.hpp"
#include "io/bytes/source.hpp"

namespace allotter::io {

bool is_utf8(std::string_view text);

/// The text as UTF-8. With no `encoding`, one is chosen at the first byte that is not ASCII: UTF-8 if what
/// follows is valid, and otherwise CP949 or Windows-1252, with a note. Faults are reported through `source`.
std::unique_ptr<Bytes> decoded_bytes(std::unique_ptr<Bytes> raw, const std::optional<std::string>& encoding,
                                     const Source& source);

}  // namespace allotter::io
