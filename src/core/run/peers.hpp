#pragma once

#include <string>
#include <vector>

namespace allotter::detail {

/// The processes that work on one problem together. Each has read the same input.
class Peers {
 public:
  virtual ~Peers() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Every rank calls this equally often, from one thread at a time, and gets the others' messages in order
  /// of rank. One that has ended or is lost sends none. Throws if one has failed.
  virtual std::vector<std::string> trade(const std::string& own) = 0;
};

}  // namespace allotter::detail
