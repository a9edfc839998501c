#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "allotter/pair_table.hpp"
#include "io/bytes/source.hpp"

namespace allotter::io {

/// Names, numbered in order of first appearance.
class Names {
 public:
  Names() = default;

  template <class NameOf>
  Names(Index count, NameOf name_of) {
    for (Index index = 0; index < count; ++index) add(name_of(index));
  }

  /// The name's number, which is size() - 1 if it is new.
  Index add(std::string_view name) {
    if (const auto known = find(name)) return *known;
    numbers_.emplace(name, size());
    names_.emplace_back(name);
    return size() - 1;
  }

  [[nodiscard]] std::optional<Index> find(std::string_view name) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  /// As add, but a name that differs from a known one only in Unicode form is that one. So, with a note, is
  /// one that differs only in case, width or stray punctuation, unless the user keeps it or it looks like a
  /// code.
  Index merge(std::string_view name, const Source& source);

  /// As find, with the same allowances and with the aliases that the other tables gave.
  [[nodiscard]] std::optional<Index> match(std::string_view name, const Source& source) const;

  /// Whether match would find it, or might. This makes no note.
  [[nodiscard]] bool knows(std::string_view name, const Source& source) const;

  [[nodiscard]] Index size() const { return static_cast<Index>(names_.size()); }
  [[nodiscard]] const std::vector<std::string>& all() const { return names_; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  using Numbers = std::unordered_map<std::string, Index, Hash, std::equal_to<>>;

  /// The first name with the same name_key.
  [[nodiscard]] std::optional<Index> alike(const std::string& key) const;

  /// It also holds the other spellings that were merged.
  Numbers numbers_;
  /// Filled when it is first needed, for this many names.
  mutable Numbers by_key_;
  mutable Index keyed_ = 0;
  std::vector<std::string> names_;
};

}  // namespace allotter::io
