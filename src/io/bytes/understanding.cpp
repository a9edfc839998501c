#include "io/bytes/understanding.hpp"

#include <algorithm>
#include <ranges>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {

std::vector<NameList::Part> NameList::parts_of(std::string_view list) {
  std::vector<Part> parts;
  for (const auto part : std::views::split(list, ',')) {
    const std::string_view text = trimmed({part.begin(), part.end()});
    if (!text.empty()) parts.push_back({std::string(text), name_key(text)});
  }
  return parts;
}

NameList::NameList(std::string_view list) : parts_(parts_of(list)) {}

bool NameList::has(std::string_view name) {
  if (parts_.empty()) return false;
  const auto found = std::ranges::search(parts_, parts_of(name), {}, &Part::key, &Part::key);
  for (Part& part : parts_) {
    if (std::ranges::count(found, part.key, &Part::key) > 0) part.is_met = true;
  }
  return !found.empty();
}

std::vector<std::string> NameList::unmet() const {
  std::vector<std::string> names;
  for (const Part& part : parts_) {
    if (!part.is_met) names.push_back(part.text);
  }
  return names;
}

}  // namespace allotter::io
