#pragma once

#include <deque>
#include <functional>
#include <vector>

/// Numerical methods that know no problem: L-BFGS here, and beside it random numbers, statistics and exact
/// sums. An L-BFGS step costs a few evaluations, and some 70 passes over the point.
namespace allotter {

/// Limited-memory BFGS (Nocedal, "Updating Quasi-Newton Matrices with Limited Storage"), one step at a time.
class Lbfgs {
 public:
  /// Returns the value at a point, and sets the gradient. A value that is not finite rejects the point.
  using Function = std::function<double(const std::vector<double>& point, std::vector<double>& gradient)>;

  /// The vectors of the point's size that it holds at most.
  static constexpr int kVectorsHeld = 39;

  Lbfgs(std::vector<double> point, Function function)
      : function_(std::move(function)), point_(std::move(point)) {}

  /// Returns false if it found no lower point.
  bool step();
  /// Begins again from another point.
  void restart(std::vector<double> point) { *this = {std::move(point), std::move(function_)}; }
  /// Call this if the function has changed a little. The estimate of its curvature is kept.
  void forget_value() { gradient_.clear(); }

  [[nodiscard]] const std::vector<double>& point() const { return point_; }
  [[nodiscard]] double value() const { return value_; }

 private:
  struct Secant {
    std::vector<double> move;
    std::vector<double> gradient_change;
    double product;
  };

  [[nodiscard]] std::vector<double> direction() const;

  Function function_;
  std::vector<double> point_;
  std::vector<double> gradient_;
  double value_ = 0;
  std::deque<Secant> secants_;
};

}  // namespace allotter
