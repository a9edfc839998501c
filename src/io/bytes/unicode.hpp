#pragma once

#include <string>
#include <string_view>

namespace allotter::io {

/// In Unicode's composed form, NFC. Text that is not UTF-8 stays as it is.
std::string composed(std::string_view text);

/// Without differences of case, width or Unicode form, and without invisible characters.
std::string folded(std::string_view text);

/// As folded, and without accents.
std::string unaccented(std::string_view text);

/// What two spellings of one name share: folded, with single spaces and no stray punctuation at the ends.
std::string name_key(std::string_view name);

}  // namespace allotter::io
