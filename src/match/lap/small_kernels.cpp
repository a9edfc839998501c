#include "match/lap/small_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "core/pairs/pair_storage.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/lap/small_kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/highway.h>

#include "core/numbers/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace allotter::match::small::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace of_lanes = lanewise::HWY_NAMESPACE;

/// Two numbers under this add up without overflow.
constexpr double kLargestSafe = 1e300;

class PathSolver {
 public:
  explicit PathSolver(const Work& work)
      : work_(work),
        width_((work.columns + lanes() - 1) / lanes() * lanes()),
        price_(work.reals),
        open_price_(price_ + work.stride),
        if_taken_(open_price_ + work.stride),
        distance_(if_taken_ + work.stride),
        from_(distance_ + work.stride),
        settled_distance_(from_ + work.stride),
        row_of_(work.indices),
        settled_(row_of_ + work.stride),
        column_of_(work.column_of()) {
    for (Index column = 0; column < width_; ++column) {
      price_[column] = 0;
      open_price_[column] = column < work.columns ? 0 : -kInfinity;
      if_taken_[column] = column < work.columns ? 0 : kInfinity;
    }
  }

  bool solve() {
    Vector finest = hn::Set(Tag(), kInfinity);
    for (Index row = 0; row < work_.rows; ++row) {
      if (!reduce(row, finest)) return false;
    }
    for (Index row = 0; row < work_.rows; ++row) {
      if (column_of_[row] == kNone && !augment(row)) return false;
    }
    double coarsest = 0;
    for (Index row = 0; row < work_.rows; ++row)
      coarsest = std::max(coarsest, cells_of(row)[column_of_[row]] - price_[column_of_[row]]);
    // The result is trusted if the prices' rounding is under about a millionth of the least cost, and of the
    // least difference within a row.
    return coarsest <= std::min(0x1p32 * least_of(finest), kLargestSafe);
  }

 private:
  using Tag = hn::CappedTag<double, kLanes>;
  using Vector = hn::Vec<Tag>;

  static Index lanes() { return static_cast<Index>(hn::Lanes(Tag())); }
  static Vector load(const double* from) { return hn::LoadU(Tag(), from); }
  static double least_of(Vector values) { return hn::GetLane(of_lanes::min_of(Tag(), values)); }
  static Vector unless_zero(Vector values) {
    return hn::IfThenElse(hn::Eq(values, hn::Zero(Tag())), hn::Set(Tag(), kInfinity), values);
  }

  [[nodiscard]] double* cells_of(Index row) const { return work_.cells + std::ptrdiff_t{row} * work_.stride; }

  template <class Values>
  [[nodiscard]] Index first_equal(double wanted, Values values) const {
    for (Index first = 0; first < width_; first += lanes()) {
      const auto lane = hn::FindFirstTrue(Tag(), hn::Eq(values(first), hn::Set(Tag(), wanted)));
      if (lane >= 0) return first + static_cast<Index>(lane);
    }
    return kNone;
  }

  [[nodiscard]] Index first_free(const double* values, double wanted) const {
    return first_equal(wanted, [&](Index at) { return hn::Add(load(values + at), load(if_taken_ + at)); });
  }

  /// Subtracts the row's least cell from the row, and gives it a free column that then costs nothing.
  bool reduce(Index row, Vector& finest) {
    const Tag d;
    double* const cells = cells_of(row);
    const Index width = width_;
    const Vector sign = hn::Set(d, work_.sign);
    const Vector cost_cap = hn::Set(d, work_.cost_cap);
    Vector least = cost_cap;
    Vector fine = finest;
    auto valid = hn::Eq(sign, sign);
    for (Index at = 0; at < width; at += lanes()) {
      const Vector cost = hn::Mul(load(cells + at), sign);
      valid = hn::And(valid, hn::Gt(cost, hn::Set(d, -kInfinity)));
      least = hn::Min(least, cost);
      fine = hn::Min(fine, unless_zero(hn::Abs(cost)));
    }
    least = of_lanes::min_of(d, least);
    if (!hn::AllTrue(d, valid) || hn::GetLane(least) == kInfinity) return false;
    for (Index at = 0; at < width; at += lanes()) {
      const Vector cost = hn::Sub(hn::Min(hn::Mul(load(cells + at), sign), cost_cap), least);
      fine = hn::Min(fine, unless_zero(cost));
      hn::StoreU(cost, d, cells + at);
    }
    finest = fine;
    const Index column = column_of_[row] = first_free(cells, 0);
    if (column != kNone) {
      row_of_[column] = row;
      if_taken_[column] = kInfinity;
    }
    return true;
  }

  /// Offers each open column a path through this row. Returns the least distance, and that of a free column.
  HWY_INLINE std::pair<double, double> relax(Index row, double base, Index just_settled) {
    const Tag d;
    const double* const cells = cells_of(row);
    const double* const open_price = open_price_;
    const double* const if_taken = if_taken_;
    double* const distance = distance_;
    double* const from = from_;
    const Vector via = hn::Set(d, row);
    const Vector offset = hn::Set(d, base);
    Vector least = hn::Set(d, kInfinity);
    Vector least_free = least;
    if (just_settled != kNone) distance[just_settled] = kInfinity;
    for (Index at = 0, width = width_; at < width; at += lanes()) {
      const Vector offered = hn::Add(hn::Sub(load(cells + at), load(open_price + at)), offset);
      const Vector known = load(distance + at);
      const Vector best = hn::Min(offered, known);
      hn::StoreU(hn::IfThenElse(hn::Lt(offered, known), via, load(from + at)), d, from + at);
      hn::StoreU(best, d, distance + at);
      least = hn::Min(least, best);
      least_free = hn::Min(least_free, hn::Add(best, load(if_taken + at)));
    }
    return {least_of(least), least_of(least_free)};
  }

  bool augment(Index source) {
    std::fill_n(distance_, width_, kInfinity);
    Index settled = 0;
    auto [least, least_free] = relax(source, 0, kNone);
    while (least < least_free) {
      const Index column = first_equal(least, [&](Index at) { return load(distance_ + at); });
      if (column == kNone) return false;
      settled_[settled] = column;
      settled_distance_[settled++] = least;
      open_price_[column] = -kInfinity;
      const Index row = row_of_[column];
      const double base = least - (cells_of(row)[column] - price_[column]);
      if (!(std::abs(base) < kLargestSafe)) return false;
      std::tie(least, least_free) = relax(row, base, column);
    }
    scans_left_ -= settled;
    if (scans_left_ < 0) return false;
    if (!(least_free < kLargestSafe)) return false;
    for (Index at = 0; at < settled; ++at)
      open_price_[settled_[at]] = price_[settled_[at]] += settled_distance_[at] - least;
    Index column = first_free(distance_, least);
    if_taken_[column] = kInfinity;
    while (column != kNone) {
      const Index row = row_of_[column] = static_cast<Index>(from_[column]);
      std::swap(column_of_[row], column);
    }
    return true;
  }

  const Work& work_;
  /// Shortest paths are cubic on some costs. Past this, starting again with the full solver is quicker.
  std::int64_t scans_left_ = 24 * std::int64_t{work_.rows} + 20'000;
  Index width_;
  double* price_;
  /// Minus infinity for a settled column and for padding, which no path can then improve.
  double* open_price_;
  /// Infinity for a taken column, and 0 for a free one.
  double* if_taken_;
  double* distance_;
  double* from_;
  double* settled_distance_;
  Index* row_of_;
  Index* settled_;
  Index* column_of_;
};

bool solve_paths(const Work& work) { return PathSolver(work).solve(); }

}  // namespace allotter::match::small::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::match::small {

HWY_EXPORT(solve_paths);

bool solve(const Work& work) { return HWY_DYNAMIC_DISPATCH(solve_paths)(work); }

}  // namespace allotter::match::small
#endif
