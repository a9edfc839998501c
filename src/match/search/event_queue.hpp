#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "allotter/pair_table.hpp"

namespace allotter::match {

/// What a path search does at an event: settle a column, read more of a row, or pass through the dummy row.
enum class Step : std::uint8_t { column, refresh_row, whole_row, enter_spares, leave_spares };

/// The min-heap of a path search. Unlike std::priority_queue it picks a child without a branch, and
/// keeps its memory between searches.
template <class Price>
class EventQueue {
 public:
  struct Event {
    Price distance;
    Index index;
    Step step;
  };

  [[nodiscard]] bool empty() const { return heap_.empty(); }
  [[nodiscard]] const Event& top() const { return heap_.front(); }
  void clear() { heap_.clear(); }

  void push(const Event& event) {
    heap_.emplace_back();
    rise(heap_.size() - 1, event);
  }

  void pop() {
    const Event last = heap_.back();
    const std::size_t size = heap_.size() - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < size; child = 2 * hole + 1) {
      child += static_cast<std::size_t>(heap_[child + 1].distance < heap_[child].distance);
      heap_[hole] = heap_[child];
      hole = child;
    }
    rise(hole, last);
    heap_.pop_back();
  }

 private:
  void rise(std::size_t hole, const Event& event) {
    while (hole > 0 && event.distance < heap_[(hole - 1) / 2].distance) {
      heap_[hole] = heap_[(hole - 1) / 2];
      hole = (hole - 1) / 2;
    }
    heap_[hole] = event;
  }

  std::vector<Event> heap_;
};

}  // namespace allotter::match
