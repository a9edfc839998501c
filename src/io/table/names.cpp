#include "io/table/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {
namespace {

/// Such as "a" or "x7Qb", in which case is likely to be meant.
bool is_code(std::string_view name) {
  const auto has = [&](char low, char high) {
    return std::ranges::any_of(name, [=](char c) { return c >= low && c <= high; });
  };
  if (!has('0', '9')) return name.size() <= 1;
  const std::size_t digit = name.find_first_of("0123456789");
  return has('a', 'z') && has('A', 'Z') && name.find_first_of(" _-") == std::string_view::npos &&
         name.find_first_not_of("0123456789", digit) != std::string_view::npos;
}

void note_merged(std::string_view name, const std::string& known, const Source& source) {
  if (composed(name) != composed(known))
    source.note(fmt::format("{} was taken to be {}; if they are two, give `keep={}`", quote(name),
                            quote(known), printable(clipped(name, 60))));
}

}  // namespace

std::optional<Index> Names::alike(const std::string& key) const {
  for (; keyed_ < size(); ++keyed_) by_key_.emplace(name_key(names_[keyed_]), keyed_);
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? std::nullopt : std::optional(found->second);
}

Index Names::merge(std::string_view name, const Source& source) {
  if (const auto known = find(name)) return *known;
  const auto other = alike(name_key(name));
  if (!other) return add(name);
  const std::string& known = names_[*other];
  if (composed(name) != composed(known)) {
    if (source.understanding().keep.has(name)) return add(name);
    if (is_code(name) || is_code(known)) {
      source.note(
          fmt::format("{} and {} look like codes, and were taken to be two", quote(known), quote(name)));
      return add(name);
    }
  }
  note_merged(name, known, source);
  numbers_.emplace(name, *other);
  return *other;
}

bool Names::knows(std::string_view name, const Source& source) const {
  const auto& aliases = source.understanding().aliases;
  const auto alias = aliases.find(name);
  return find(name) || (alias != aliases.end() && find(alias->second)) || alike(name_key(name));
}

std::optional<Index> Names::match(std::string_view name, const Source& source) const {
  for (const std::string_view form : {name, trimmed(name)}) {
    if (const auto known = find(form)) return known;
  }
  const auto& aliases = source.understanding().aliases;
  if (const auto alias = aliases.find(name); alias != aliases.end() && find(alias->second))
    return find(alias->second);
  const std::string key = name_key(name);
  const auto other = alike(key);
  if (!other) return std::nullopt;
  // Some names were kept apart, so the key alone may not tell which is meant.
  if (std::ssize(by_key_) < size() && std::ranges::count(names_, key, name_key) > 1) {
    const auto same = std::ranges::find(names_, composed(name), composed);
    return same == names_.end() ? std::nullopt : std::optional<Index>(same - names_.begin());
  }
  if (composed(name) != composed(names_[*other]))
    source.note(fmt::format("{} was taken to be {}", quote(name), quote(names_[*other])));
  return other;
}

}  // namespace allotter::io
