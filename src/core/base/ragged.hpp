#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace allotter {

/// Many short lists in one array, built one after another.
template <class T>
class Ragged {
 public:
  void add(const T& item) { items_.push_back(item); }
  void end_list() { ends_.push_back(items_.size()); }

  [[nodiscard]] std::size_t lists() const { return ends_.size() - 1; }
  [[nodiscard]] std::size_t items() const { return items_.size(); }
  std::span<const T> operator[](std::size_t list) const {
    return {items_.data() + ends_[list], ends_[list + 1] - ends_[list]};
  }

  /// Prefetches a list in two stages: its offsets and, some time later, its items.
  [[gnu::always_inline]] void prefetch_place(std::size_t list) const {
    __builtin_prefetch(ends_.data() + list);
  }
  [[gnu::always_inline]] void prefetch_items(std::size_t list) const {
    __builtin_prefetch(items_.data() + ends_[list]);
    __builtin_prefetch(items_.data() + ends_[list + 1]);
  }

 private:
  std::vector<T> items_;
  std::vector<std::size_t> ends_{0};
};

}  // namespace allotter
