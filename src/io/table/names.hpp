#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "allotter/pair_table.hpp"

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

  [[nodiscard]] Index size() const { return static_cast<Index>(names_.size()); }
  [[nodiscard]] const std::vector<std::string>& all() const { return names_; }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::unordered_map<std::string, Index, Hash, std::equal_to<>> numbers_;
  std::vector<std::string> names_;
};

}  // namespace allotter::io
