#include "match/search/repeats.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "core/numbers/random.hpp"
#include "match/search/hungarian.hpp"

namespace allotter::match {
namespace {

std::uint64_t mixed(std::uint64_t hash, double cost) {
  const auto bits = std::bit_cast<std::uint64_t>(cost);
  hash = (hash ^ bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 32;
}

/// For each line, the first that has the same hash.
std::vector<Index> first_alike(const std::vector<std::uint64_t>& hashes) {
  const std::size_t mask = 2 * std::bit_ceil(hashes.size()) - 1;
  std::vector<Index> table(mask + 1, kNone);
  std::vector<Index> first(hashes.size());
  for (Index line = 0; line < std::ssize(hashes); ++line) {
    std::size_t slot = hashes[line] & mask;
    while (table[slot] != kNone && hashes[table[slot]] != hashes[line]) slot = (slot + 1) & mask;
    if (table[slot] == kNone) table[slot] = line;
    first[line] = table[slot];
  }
  return first;
}

Index count_kinds(const std::vector<Index>& first) {
  Index kinds = 0;
  for (Index line = 0; line < std::ssize(first); ++line) kinds += static_cast<Index>(first[line] == line);
  return kinds;
}

/// With more kinds than this, merging saves less than shortlists do.
Index most_kinds(const DenseCosts& costs) { return costs.rows() / 5 * 2; }

/// Cells of each line that are hashed before any is compared whole.
constexpr Index kProbes = 4;

/// As repeated_columns, though it may miss a few rows that are equal.
std::vector<Index> repeated_rows(const DenseCosts& costs) {
  const Index most = most_kinds(costs);
  std::vector<std::uint64_t> hashes(costs.rows());
  for (Index row = 0; row < costs.rows(); ++row) {
    for (Index probe = 0; probe < kProbes; ++probe)
      hashes[row] = mixed(hashes[row], costs.at(row, costs.columns() / kProbes * probe));
  }
  if (count_kinds(first_alike(hashes)) > most) return {};

  Random random(0);
  std::vector<std::uint32_t> weight(2 * static_cast<std::size_t>(costs.columns()));
  for (auto& each : weight) each = static_cast<std::uint32_t>(random.bits());
  const std::size_t mask = 2 * std::bit_ceil(hashes.size()) - 1;
  std::vector<Index> table(mask + 1, kNone);
  std::vector<Index> first(costs.rows());
  std::vector<double> room(costs.columns());
  std::vector<double> other_room(costs.columns());
  for (Index row = 0, kinds = 0; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, room.data());
    // The hash of Black and others, "UMAC: Fast and Secure Message Authentication", which vectorises.
    std::uint64_t hash = 0;
    for (std::size_t column = 0; column < room.size(); ++column) {
      const auto bits = std::bit_cast<std::uint64_t>(cost[column]);
      hash += std::uint64_t{static_cast<std::uint32_t>(bits) + weight[column]} *
              (static_cast<std::uint32_t>(bits >> 32) + weight[room.size() + column]);
    }
    hashes[row] = mixed(hash, 0);
    std::size_t slot = hashes[row] & mask;
    while (table[slot] != kNone && hashes[table[slot]] != hashes[row]) slot = (slot + 1) & mask;
    if (table[slot] == kNone) table[slot] = row;
    const Index other = table[slot];
    const bool is_copy = other != row && std::memcmp(cost, costs.row(other, other_room.data()),
                                                     room.size() * sizeof(double)) == 0;
    first[row] = is_copy ? other : row;
    kinds += static_cast<Index>(!is_copy);
    if (kinds > most) return {};
  }
  return first;
}

/// Lines grouped by kind.
struct Kinds {
  explicit Kinds(const std::vector<Index>& first) : next_copy(first.size(), kNone) {
    std::vector<Index> kind_of(first.size());
    std::vector<Index> last;
    for (Index line = 0; line < std::ssize(first); ++line) {
      if (first[line] == line) {
        kind_of[line] = static_cast<Index>(lines.size());
        lines.push_back(line);
        last.push_back(line);
        sizes.push_back(1);
      } else {
        const Index kind = kind_of[first[line]];
        next_copy[std::exchange(last[kind], line)] = line;
        ++sizes[kind];
      }
    }
    untaken = lines;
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

  [[nodiscard]] std::unique_ptr<RowScan> scan() const override { return whole_row_scan(*this); }
  const double* row(Index index, double* room) const override { return all_.row(chosen_[index], room); }
  [[nodiscard]] double at(Index row, Index column) const override { return all_.at(chosen_[row], column); }

 private:
  const DenseCosts& all_;
  const std::vector<Index>& chosen_;
};

/// Past this many reads for each row of the whole matrix, an auction over all of it is quicker.
constexpr std::uint64_t kPatience = 32;

std::optional<Ending> search_row_kinds(const DenseCosts& costs, Kinds kinds, Market<double>& market,
                                       Run& run) {
  const ChosenRows distinct(costs, kinds.lines);
  Hungarian hungarian(distinct, kinds.sizes, run);
  market.settle_spares();
  if (!hungarian.start(market.price)) return Ending::stuck;
  const Ending ending = hungarian.grow(kPatience * costs.rows());
  if (ending == Ending::stopped && !run.should_stop()) return std::nullopt;
  market = Market<double>(costs.rows(), costs.columns());
  market.tolerance = hungarian.tolerance();
  market.price = hungarian.column_prices();
  market.level = std::ranges::max(market.price);
  for (Index column = 0; column < costs.columns(); ++column) {
    if (const Index kind = hungarian.owner(column); kind != kNone)
      market.give(column, kinds.take(kind), distinct.at(kind, column));
  }
  return ending;
}

/// The kinds of column become rows. Rows become columns, with one of zeros for each column left over.
std::optional<Ending> search_column_kinds(const DenseCosts& costs, Kinds kinds, Market<double>& market,
                                          Run& run) {
  const auto width = static_cast<std::size_t>(costs.columns());
  std::vector<double> cells;
  reserve_huge(cells, kinds.count() * width);
  cells.resize(kinds.count() * width);
  // A strip of rows at a time, so that both sides are used in whole cache lines.
  constexpr Index kStrip = 8;
  std::vector<double> room(kStrip * width);
  for (Index top = 0; top < costs.rows(); top += kStrip) {
    const Index height = std::min(kStrip, costs.rows() - top);
    std::array<const double*, kStrip> strip{};
    for (Index k = 0; k < height; ++k) strip[k] = costs.row(top + k, &room[k * width]);
    for (Index kind = 0; kind < kinds.count(); ++kind) {
      for (Index k = 0; k < height; ++k) cells[kind * width + top + k] = strip[k][kinds.lines[kind]];
    }
  }
  const auto turned =
      dense_costs(Matrix<double>{cells.data(), kinds.count(), costs.columns(), costs.columns(), 1}, {});
  Hungarian hungarian(*turned, kinds.sizes, run);
  // Each row's least cost, so that the kinds start with the rows that like them best.
  std::vector<double> least(cells.begin(), cells.begin() + costs.columns());
  for (Index kind = 1; kind < kinds.count(); ++kind) {
    for (std::size_t k = 0; k < width; ++k) least[k] = std::min(least[k], cells[kind * width + k]);
  }
  if (std::ranges::any_of(cells, [](double cost) { return !(cost > -kInfinity); })) throw InvalidCell();
  if (!(std::ranges::max(least) < kHorizon) || !hungarian.start(std::move(least))) return Ending::stuck;
  const Ending ending = hungarian.grow(kPatience * costs.rows());
  if (ending == Ending::stopped && !run.should_stop()) return std::nullopt;
  market = Market<double>(costs.rows(), costs.columns());
  market.tolerance = hungarian.tolerance();
  double top = -kInfinity;
  for (Index kind = 0; kind < kinds.count(); ++kind) top = std::max(top, hungarian.row_price(kind));
  for (Index kind = 0; kind < kinds.count(); ++kind) {
    for (Index column = kinds.lines[kind]; column != kNone; column = kinds.next_copy[column])
      market.price[column] = hungarian.row_price(kind) - top;
  }
  for (Index row = 0; row < costs.rows(); ++row) {
    if (const Index kind = hungarian.owner(row); kind != kNone)
      market.give(kinds.take(kind), row, turned->at(kind, row));
  }
  return ending;
}

}  // namespace

std::vector<Index> repeated_columns(const DenseCosts& costs) {
  const Index most = most_kinds(costs);
  if (most == 0) return {};
  /// A column that left its kind in this row. Those that leave the same kind with the same cost follow it.
  struct Leader {
    Index row = kNone;
    Index kind = kNone;
    Index column = kNone;
  };
  const std::size_t mask = 2 * std::bit_ceil(static_cast<std::size_t>(most) + 1) - 1;
  std::vector<Leader> leaders(mask + 1);
  std::vector<double> room(costs.columns());
  std::vector<Index> first(costs.columns());
  for (Index row = 0, kinds = 1; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, room.data());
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

std::optional<Ending> search_repeats(const DenseCosts& costs, const std::vector<Index>& repeated_columns,
                                     Market<double>& market, Run& run) {
  if (!repeated_columns.empty()) return search_column_kinds(costs, Kinds(repeated_columns), market, run);
  if (const auto first = repeated_rows(costs); !first.empty())
    return search_row_kinds(costs, Kinds(first), market, run);
  return std::nullopt;
}

}  // namespace allotter::match
