#include "match/search/hungarian.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/lists.hpp"

namespace allotter::match {
namespace {

/// The slack that counts as none, relative to the prices: 32 roundings.
constexpr double kTieTolerance = 0x1p-47;

}  // namespace

Hungarian::Hungarian(const DenseCosts& costs, std::vector<Index> needs, Run& run)
    : costs_(costs),
      run_(run),
      columns_(costs.columns()),
      dummy_(costs.rows()),
      needs_(std::move(needs)),
      row_price_(dummy_ + 1),
      buffer_(columns_),
      distance_(columns_),
      if_settled_(columns_),
      from_(columns_),
      place_(dummy_ + 1, kNone),
      listed_(columns_),
      words_(words_for(columns_)),
      bits_(std::make_unique_for_overwrite<Word[]>(words_ * (dummy_ + 1))),
      is_unseen_(words_) {
  needs_.push_back(columns_ - std::reduce(needs_.begin(), needs_.end()));
}

row_kernels::PricedRow Hungarian::read(Index row) {
  ++rows_read_;
  if (row == dummy_) std::ranges::fill(buffer_, 0);
  return {row == dummy_ ? buffer_.data() : costs_.row(row, buffer_.data()), price_.data(), columns_};
}

bool Hungarian::measure_tolerance() {
  const auto largest = [](const std::vector<double>& prices) {
    const auto [low, high] = std::ranges::minmax(prices);
    return std::max(-low, high);
  };
  const double magnitude = largest(price_) + largest(row_price_);
  tolerance_ = std::max(tolerance_, magnitude * kTieTolerance);
  return magnitude < kUnreachable;
}

/// The columns that are left over must share the highest price. It is made 0.
void Hungarian::cap_prices() {
  const double top = nth_value(price_, std::max(needs_[dummy_] - 1, 0), std::greater());
  for (double& price : price_) price = std::min(price - top, 0.0);
}

bool Hungarian::start(std::vector<double> price, const std::vector<Index>& owner) {
  price_ = std::move(price);
  cap_prices();
  tolerance_ = 0;
  unmet_ = needs_;
  owner_.assign(columns_, kNone);
  free_columns_ = indices_below(columns_);
  is_free_.assign(words_, ~Word{0});
  cursors_.assign(dummy_ + 1, {.has_bits = true});
  const double deepest = -std::ranges::min(price_);
  for (Index row = 0; row <= dummy_; ++row) {
    const auto costs = read(row);
    const double least = row_price_[row] = kernels_.least(costs);
    if (!(least > -kInfinity)) throw InvalidCell();
    // The tight pairs are marked now, while the row is in the cache.
    kernels_.bits_up_to(costs, least + (deepest + std::abs(least)) * kTieTolerance, &bits_[words_ * row]);
  }
  if (!measure_tolerance()) return false;
  for (Index column = 0; column < std::ssize(owner); ++column) {
    const Index row = owner[column];
    if (row < 0 || !has_bit(tight_bits(row), column)) continue;
    take(column, row);
    --unmet_[row];
  }
  match_tight_pairs();
  return true;
}

Ending Hungarian::grow(std::uint64_t budget) {
  // Where ties are few, a phase may match fewer rows than single paths would for the same work. So each kind
  // is timed, in rows read for a match. The time of single paths shrinks by this after each phase, so that
  // they are tried again.
  constexpr double kAgeing = 0.75;
  double reads_by_path = 0;
  const std::uint64_t first_read = rows_read_;
  std::uint64_t charged = rows_read_;
  // The rate is measured over a few passes, since one slow phase says little.
  const std::uint64_t lap = 3 * static_cast<std::uint64_t>(dummy_);
  std::uint64_t lap_read = rows_read_;
  Index lap_missing = missing();
  const auto is_over = [&] {
    run_.charge(rows_read_ - std::exchange(charged, rows_read_));
    run_.report("augmenting");
    if (rows_read_ - lap_read > lap) {
      const std::uint64_t rest = (rows_read_ - lap_read) * missing() / (lap_missing - missing());
      if (rest > budget || (rows_read_ - first_read) / 3 > budget) return true;
      lap_read = rows_read_;
      lap_missing = missing();
    }
    return run_.should_stop();
  };
  std::uint64_t reads = 0;
  Index matched = 0;
  const auto measure = [&](auto step) {
    const std::uint64_t reads_before = rows_read_;
    const Index missing_before = missing();
    const bool found = measure_tolerance() && step();
    reads = rows_read_ - reads_before;
    matched = missing_before - missing();
    return found && matched > 0;
  };
  while (missing() > 0) {
    if (is_over()) return Ending::stopped;
    if (!measure([&] { return run_phase(); })) return Ending::stuck;
    // A phase that matches a fifth of what was missing is good enough.
    if (4 * matched > missing()) continue;
    const std::uint64_t reads_of_phase = reads;
    const double reads_by_phase = static_cast<double>(reads) / matched;
    for (reads_by_path *= kAgeing; missing() > 0 && reads_by_path < reads_by_phase;) {
      if (is_over()) return Ending::stopped;
      if (!measure([&] { return augment_for(reads_of_phase / 2); })) return Ending::stuck;
      reads_by_path = static_cast<double>(reads) / matched;
    }
  }
  return Ending::matched;
}

void Hungarian::begin_search(bool traced) {
  for (const Reached& reached : reached_) place_[reached.row] = kNone;
  reached_.clear();
  scanned_ = 0;
  now_ = 0;
  std::ranges::fill(distance_, kInfinity);
  std::ranges::fill(if_settled_, 0);
  frontier_ = {distance_.data(), if_settled_.data(), traced ? from_.data() : nullptr};
}

void Hungarian::scan_next() {
  const Index row = reached_[scanned_].row;
  nearest_ = kernels_.relax(read(row), reached_[scanned_].distance - row_price_[row], row, frontier_);
  ++scanned_;
}

/// Settles the open columns that are as near as now_, and queues their rows. Returns a free one, or kNone.
Index Hungarian::settle_nearest() {
  const double limit = now_ + tolerance_ / 2;
  Index free = kNone;
  for (const Index column :
       std::span(listed_.data(), kernels_.open_up_to(frontier_, columns_, limit, listed_.data()))) {
    if_settled_[column] = -kInfinity;
    const Index row = owner_[column];
    if (row == kNone) {
      free = column;
    } else if (place_[row] == kNone) {
      place_[row] = static_cast<Index>(reached_.size());
      reached_.push_back({row, now_, column, static_cast<Index>(from_[column])});
    }
  }
  // The row of zeros reaches the free columns of the highest price at once, so it goes first.
  if (place_[dummy_] > static_cast<Index>(scanned_)) {
    std::swap(reached_[scanned_], reached_[place_[dummy_]]);
    std::swap(place_[dummy_], place_[reached_[place_[dummy_]].row]);
  }
  return free;
}

void Hungarian::move_prices(double reach) {
  kernels_.lower_prices(distance_.data(), reach, price_);
  for (const Reached& reached : reached_) row_price_[reached.row] += std::max(reach - reached.distance, 0.0);
}

bool Hungarian::run_phase() {
  begin_search(false);
  for (Index row = 0; row <= dummy_; ++row) {
    if (unmet_[row] == 0) continue;
    place_[row] = static_cast<Index>(reached_.size());
    reached_.push_back({row, 0});
  }
  // The columns of those rows need not be settled, nor those that are free.
  for (Index column = 0; column < columns_; ++column) {
    if (owner_[column] == kNone || unmet_[owner_[column]] > 0) if_settled_[column] = -kInfinity;
  }
  std::size_t free_reached = 0;
  const auto reaches_all = [&] {
    while (free_reached < free_columns_.size() &&
           distance_[free_columns_[free_reached]] <= now_ + tolerance_ / 2)
      ++free_reached;
    return free_reached == free_columns_.size();
  };
  while (!reaches_all()) {
    if (scanned_ < reached_.size()) {
      scan_next();
    } else if (nearest_ < kUnreachable) {
      now_ = std::max(now_, nearest_);
      settle_nearest();
      // A scan would have found the next distance, but no row is left to scan.
      if (scanned_ == reached_.size())
        nearest_ = kernels_.least({distance_.data(), if_settled_.data(), columns_});
    } else {
      now_ = kUnreachable;
      break;
    }
  }
  double farthest = -kInfinity;
  for (const Index column : free_columns_) {
    if (distance_[column] < kUnreachable) farthest = std::max(farthest, distance_[column]);
  }
  if (farthest == -kInfinity) return false;
  move_prices(std::min(farthest, now_));
  if (!measure_tolerance()) return false;
  cursors_.assign(dummy_ + 1, {});
  match_tight_pairs();
  return true;
}

bool Hungarian::augment_for(std::uint64_t reads) {
  const std::uint64_t most_reads = rows_read_ + reads;
  for (Index row = 0; row <= dummy_ && rows_read_ <= most_reads; ++row) {
    while (unmet_[row] > 0 && rows_read_ <= most_reads) {
      if (!augment_from(row)) return false;
    }
  }
  std::erase_if(free_columns_, [&](Index column) { return owner_[column] != kNone; });
  return true;
}

bool Hungarian::augment_from(Index root) {
  begin_search(true);
  // Clearing the arrays and moving the prices cost about as much as a row.
  ++rows_read_;
  place_[root] = 0;
  reached_.push_back({root, 0});
  Index column = kNone;
  while (column == kNone) {
    if (scanned_ < reached_.size()) {
      scan_next();
    } else {
      nearest_ = kernels_.least({distance_.data(), if_settled_.data(), columns_});
    }
    if (scanned_ == reached_.size()) now_ = std::max(now_, nearest_);
    if (!(now_ < kUnreachable)) return false;
    if (nearest_ <= now_ + tolerance_ / 2) column = settle_nearest();
  }
  move_prices(now_);
  for (auto row = static_cast<Index>(from_[column]); column != kNone;) {
    take(column, row);
    const Reached& reached = reached_[place_[row]];
    column = reached.column;
    row = reached.from;
  }
  --unmet_[root];
  return true;
}

void Hungarian::take(Index column, Index row) {
  owner_[column] = row;
  put_bit(is_free_.data(), column, false);
}

const Word* Hungarian::tight_bits(Index row) {
  Word* const bits = &bits_[words_ * row];
  if (!std::exchange(cursors_[row].has_bits, true))
    kernels_.bits_up_to(read(row), row_price_[row] + tolerance_, bits);
  return bits;
}

Index Hungarian::next_column(Index row, const std::vector<Word>& among, Index& slot) {
  return find_common_bit(tight_bits(row), among.data(), slot, static_cast<Index>(words_));
}

/// Depth-first rounds with look-ahead, as in MaximumMatching. A round passes each column once, and a row as
/// often as it leads somewhere.
void Hungarian::match_tight_pairs() {
  for (Index left = missing(), before = left + 1; left > 0 && left < before;) {
    before = left;
    std::ranges::fill(is_unseen_, ~Word{0});
    for (RowCursor& cursor : cursors_) {
      cursor.slot = 0;
      cursor.is_busy = false;
    }
    for (Index row = 0; row <= dummy_; ++row) {
      for (; unmet_[row] > 0 && push_from(row); --left) --unmet_[row];
    }
  }
  std::erase_if(free_columns_, [&](Index column) { return owner_[column] != kNone; });
}

/// A row is busy while it is on the path. One that was a dead end stays busy for the rest of the round.
bool Hungarian::push_from(Index root) {
  if (cursors_[root].is_busy) return false;
  cursors_[root].is_busy = true;
  path_.assign(1, {root, kNone});
  while (!path_.empty()) {
    const Index row = path_.back().first;
    if (Index column = next_column(row, is_free_, cursors_[row].free_slot); column != kNone) {
      for (; !path_.empty(); path_.pop_back()) {
        take(column, path_.back().first);
        cursors_[path_.back().first].is_busy = false;
        column = path_.back().second;
      }
      return true;
    }
    const Index column = next_column(row, is_unseen_, cursors_[row].slot);
    if (column == kNone) {
      path_.pop_back();
      continue;
    }
    put_bit(is_unseen_.data(), column, false);
    if (!std::exchange(cursors_[owner_[column]].is_busy, true)) path_.emplace_back(owner_[column], column);
  }
  return false;
}

}  // namespace allotter::match
