// A line is a row or a column, and equal lines are of one kind. The Hungarian method takes each kind as one
// row that needs several columns.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "core/base/lists.hpp"
#include "core/numbers/random.hpp"
#include "match/model/problem.hpp"
#include "match/search/hungarian.hpp"
#include "match/search/search.hpp"

namespace allotter::match {
namespace {

std::uint64_t mixed(std::uint64_t hash, double cost) {
  const auto bits = std::bit_cast<std::uint64_t>(cost);
  hash = (hash ^ bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 32;
}

/// An open-addressed table of lines by their hash.
class LineTable {
 public:
  explicit LineTable(std::size_t lines) : slots_(2 * std::bit_ceil(lines), {0, kNone}) {}

  /// Returns the first line that was added with this hash.
  Index add(Index line, std::uint64_t hash) {
    std::size_t slot = hash & (slots_.size() - 1);
    while (slots_[slot].second != kNone && slots_[slot].first != hash)
      slot = (slot + 1) & (slots_.size() - 1);
    if (slots_[slot].second == kNone) slots_[slot] = {hash, line};
    return slots_[slot].second;
  }

 private:
  std::vector<std::pair<std::uint64_t, Index>> slots_;
};

/// With more kinds than this, merging saves less than shortlists do.
Index most_kinds(const DenseCosts& costs) { return costs.rows() / 5 * 2; }

/// Cells of each line that are hashed before any is compared whole.
constexpr Index kProbes = 4;

/// As duplicate_columns, though it may miss a few rows that are equal.
std::vector<Index> duplicate_rows(const DenseCosts& costs) {
  const Index most = most_kinds(costs);
  LineTable probed(costs.rows());
  for (Index row = 0, kinds = 0; row < costs.rows(); ++row) {
    std::uint64_t hash = 0;
    for (Index probe = 0; probe < kProbes; ++probe)
      hash = mixed(hash, costs.at(row, costs.columns() / kProbes * probe));
    if (probed.add(row, hash) == row && ++kinds > most) return {};
  }

  Random random(0);
  std::vector<std::uint32_t> weight(2 * static_cast<std::size_t>(costs.columns()));
  for (auto& each : weight) each = static_cast<std::uint32_t>(random.bits());
  LineTable table(costs.rows());
  std::vector<Index> first(costs.rows());
  std::vector<double> buffer(costs.columns());
  std::vector<double> other_buffer(costs.columns());
  for (Index row = 0, kinds = 0; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, buffer.data());
    // The hash of Black and others, "UMAC: Fast and Secure Message Authentication", which vectorises.
    std::uint64_t hash = 0;
    for (std::size_t column = 0; column < buffer.size(); ++column) {
      const auto bits = std::bit_cast<std::uint64_t>(cost[column]);
      hash += std::uint64_t{static_cast<std::uint32_t>(bits) + weight[column]} *
              (static_cast<std::uint32_t>(bits >> 32) + weight[buffer.size() + column]);
    }
    const Index other = table.add(row, mixed(hash, 0));
    const bool is_copy = other != row && std::memcmp(cost, costs.row(other, other_buffer.data()),
                                                     buffer.size() * sizeof(double)) == 0;
    first[row] = is_copy ? other : row;
    kinds += static_cast<Index>(!is_copy);
    if (kinds > most) return {};
  }
  return first;
}

/// Lines grouped by kind.
struct Kinds {
  explicit Kinds(const std::vector<Index>& first)
      : lines(indices_where(first.size(), [&](Index line) { return first[line] == line; })),
        sizes(lines.size()),
        next_copy(first.size(), kNone),
        untaken(lines.size(), kNone) {
    const std::vector<Index> kind_of = positions_in(lines, static_cast<Index>(first.size()));
    for (Index line = static_cast<Index>(first.size()) - 1; line >= 0; --line) {
      const Index kind = kind_of[first[line]];
      next_copy[line] = std::exchange(untaken[kind], line);
      ++sizes[kind];
    }
  }

  [[nodiscard]] Index count() const { return static_cast<Index>(lines.size()); }
  Index take(Index kind) { return std::exchange(untaken[kind], next_copy[untaken[kind]]); }

  /// The first line of each kind.
  std::vector<Index> lines;
  std::vector<Index> sizes;
  std::vector<Index> next_copy;
  std::vector<Index> untaken;
};

class ChosenRows final : public DenseCosts {
 public:
  ChosenRows(const DenseCosts& all, const std::vector<Index>& chosen)
      : DenseCosts(static_cast<Index>(chosen.size()), all.columns()), all_(all), chosen_(chosen) {}

  const double* row(Index index, double* buffer) const override { return all_.row(chosen_[index], buffer); }
  [[nodiscard]] double at(Index row, Index column) const override { return all_.at(chosen_[row], column); }

 private:
  const DenseCosts& all_;
  const std::vector<Index>& chosen_;
};

/// Past this many reads for each row of the whole matrix, an auction over all of it is quicker.
constexpr std::uint64_t kMostReadsPerRow = 32;

std::optional<Ending> search_row_kinds(const DenseCosts& costs, Kinds kinds, PrimalDual<double>& state,
                                       Run& run) {
  const ChosenRows distinct(costs, kinds.lines);
  Hungarian hungarian(distinct, kinds.sizes, run);
  state.sync_spare_prices();
  if (!hungarian.start(state.price)) return Ending::stuck;
  const Ending ending = hungarian.grow(kMostReadsPerRow * costs.rows());
  if (ending == Ending::stopped && !run.should_stop()) return std::nullopt;
  state = hungarian.state(costs.rows(), [&](Index kind) { return kinds.take(kind); });
  return ending;
}

/// The kinds of column become rows. Rows become columns, with one of zeros for each column left over.
std::optional<Ending> search_column_kinds(const DenseCosts& costs, Kinds kinds, PrimalDual<double>& state,
                                          Run& run) {
  const auto width = static_cast<std::size_t>(costs.columns());
  std::vector<double> cells;
  reserve_huge(cells, kinds.count() * width);
  cells.resize(kinds.count() * width);
  // A strip of rows at a time, so that both sides are used in whole cache lines.
  constexpr Index kStrip = 8;
  std::vector<double> buffer(kStrip * width);
  for (Index top = 0; top < costs.rows(); top += kStrip) {
    const Index height = std::min(kStrip, costs.rows() - top);
    std::array<const double*, kStrip> strip{};
    for (Index k = 0; k < height; ++k) strip[k] = costs.row(top + k, &buffer[k * width]);
    for (Index kind = 0; kind < kinds.count(); ++kind) {
      for (Index k = 0; k < height; ++k) cells[kind * width + top + k] = strip[k][kinds.lines[kind]];
    }
  }
  const auto transposed =
      dense_costs(Matrix<double>{cells.data(), kinds.count(), costs.columns(), costs.columns(), 1}, {});
  Hungarian hungarian(*transposed, kinds.sizes, run);
  // The first prices are each row's least cost, so that each kind starts with the rows that prefer it.
  std::vector<double> least(cells.begin(), cells.begin() + costs.columns());
  for (Index kind = 1; kind < kinds.count(); ++kind) {
    for (std::size_t k = 0; k < width; ++k) least[k] = std::min(least[k], cells[kind * width + k]);
  }
  if (std::ranges::any_of(cells, [](double cost) { return !(cost > -kInfinity); })) throw InvalidCell();
  if (!(std::ranges::max(least) < kUnreachable) || !hungarian.start(std::move(least))) return Ending::stuck;
  const Ending ending = hungarian.grow(kMostReadsPerRow * costs.rows());
  if (ending == Ending::stopped && !run.should_stop()) return std::nullopt;
  state = PrimalDual<double>(costs.rows(), costs.columns());
  state.tolerance = hungarian.tolerance();
  double top = -kInfinity;
  for (Index kind = 0; kind < kinds.count(); ++kind) top = std::max(top, hungarian.row_price(kind));
  for (Index kind = 0; kind < kinds.count(); ++kind) {
    for (Index column = kinds.lines[kind]; column != kNone; column = kinds.next_copy[column])
      state.price[column] = hungarian.row_price(kind) - top;
  }
  for (Index row = 0; row < costs.rows(); ++row) {
    if (const Index kind = hungarian.owner(row); kind != kNone)
      state.assign(kinds.take(kind), row, transposed->at(kind, row));
  }
  return ending;
}

}  // namespace

std::vector<Index> duplicate_columns(const DenseCosts& costs) {
  const Index most = most_kinds(costs);
  if (most == 0) return {};
  // Partition refinement, row by row. A leader is the first column to differ from its kind by some cost in a
  // row. The others that differ in the same way join it.
  struct Leader {
    Index row = kNone;
    Index kind = kNone;
    Index column = kNone;
  };
  const std::size_t mask = 2 * std::bit_ceil(static_cast<std::size_t>(most) + 1) - 1;
  std::vector<Leader> leaders(mask + 1);
  std::vector<double> buffer(costs.columns());
  std::vector<Index> first(costs.columns());
  for (Index row = 0, kinds = 1; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, buffer.data());
    const auto bits = [&](Index column) { return std::bit_cast<std::uint64_t>(cost[column]); };
    for (Index column = 0, columns = costs.columns(); column < columns; ++column) {
      const Index kind = first[column];
      if (bits(column) == bits(kind)) [[likely]]
        continue;
      std::size_t slot = mixed(mixed(0, kind), cost[column]) & mask;
      while (leaders[slot].row == row &&
             (leaders[slot].kind != kind || bits(leaders[slot].column) != bits(column)))
        slot = (slot + 1) & mask;
      if (leaders[slot].row != row) {
        if (++kinds > most) return {};
        leaders[slot] = {row, kind, column};
      }
      first[column] = leaders[slot].column;
    }
  }
  return first;
}

std::optional<Ending> search_duplicates(const DenseCosts& costs, const std::vector<Index>& duplicate_columns,
                                        PrimalDual<double>& state, Run& run) {
  if (!duplicate_columns.empty()) return search_column_kinds(costs, Kinds(duplicate_columns), state, run);
  if (const auto first = duplicate_rows(costs); !first.empty())
    return search_row_kinds(costs, Kinds(first), state, run);
  return std::nullopt;
}

}  // namespace allotter::match
