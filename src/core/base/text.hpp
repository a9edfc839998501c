#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace allotter {

/// "1 agent", "2 agents".
std::string counted(std::uint64_t count, std::string_view noun);

/// "A", "A and B", "A, B and C". Past `most` names, the rest are counted.
std::string in_words(const std::vector<std::string>& names, std::size_t most = 12);

/// The text, or its first bytes and "...". No character is cut.
std::string clipped(std::string_view text, std::size_t most);

/// The text in single quotes, cut short and with control characters escaped, for a message.
std::string quote(std::string_view text);

/// The text with invalid bytes and with control and direction characters escaped, so that it can neither
/// drive a terminal nor reorder a line. A second call changes nothing.
std::string printable(std::string_view text);
/// The same, but line feeds stay.
std::string printable_lines(std::string_view text);
/// The same for JSON that is laid out with spaces and line feeds. Its valid strings keep their values.
std::string printable_json(std::string_view json);

/// Without spaces and tabs at either end, the no-break and wide ones included.
std::string_view trimmed(std::string_view text);

/// "; did you mean 'x'?" for the closest known name, or nothing if none is close.
std::string did_you_mean(std::string_view typed, const std::vector<std::string>& known);

std::vector<std::string> words_of(const std::string& line);

std::string lower_case(std::string_view text);

}  // namespace allotter
