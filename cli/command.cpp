#include "command.hpp"

#include <fmt/format.h>

#include <utility>

#include "allotter/error.hpp"

namespace allotter::cli {

Index count_of(std::string_view flag, std::optional<std::uint64_t> given, Index usual, Index least,
               Index most) {
  if (!given) return usual;
  if (std::cmp_less(*given, least) || std::cmp_greater(*given, most)) {
    throw InputError(fmt::format("{} must be from {} to {}", flag, least, most));
  }
  return static_cast<Index>(*given);
}

}  // namespace allotter::cli
