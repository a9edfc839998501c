#pragma once

#include "allotter/options.hpp"

namespace allotter::cli {

/// Progress on standard error: one live line on a terminal, and ever sparser lines elsewhere.
/// A run that ends within half a second shows none.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

 private:
  bool live_;
  bool shown_ = false;
  double next_ = 0.5;
};

}  // namespace allotter::cli
