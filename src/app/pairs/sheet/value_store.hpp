#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "app/pairs/sheet/value_reader.hpp"
#include "core/pairs/pair_storage.hpp"
#include "io/bytes/growing_buffer.hpp"
#include "io/table/cell_checks.hpp"

namespace allotter::app {

/// The values of a text table, gathered before it is known whether they are all integers.
class ValueStore {
 public:
  explicit ValueStore(const Source& source) : source_(source) {}

  void add(const Cell& cell, std::size_t line, std::size_t column) {
    if ((size_ + 1) * sizeof(double) > buffer_->capacity()) buffer_->reserve((size_ + 1) * sizeof(double));
    put(size_++, cell, line, column);
  }

  /// For a finite number that a double holds exactly.
  void add(double value) {
    if ((size_ + 1) * sizeof(double) > buffer_->capacity()) buffer_->reserve((size_ + 1) * sizeof(double));
    buffer_->as<double>()[size_++] = value;
    all_whole_ = all_whole_ && std::abs(value) < 0x1p63 &&
                 value == static_cast<double>(static_cast<std::int64_t>(value));
  }

  /// Replaces a value, which must be the integer 0.
  void put(std::size_t position, const Cell& cell, std::size_t line, std::size_t column);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double at(std::size_t position) const { return buffer_->as<double>()[position]; }

  /// These rows and columns, in rising order, of the values taken as a matrix. Ends the store's use.
  PairTable matrix(const std::vector<std::size_t>& rows, const std::vector<std::size_t>& columns,
                   std::size_t stride);

  /// The values from `first` on as a matrix, with no copy where the type allows. Ends the store's use.
  PairTable matrix(std::size_t first, Index agents, Index tasks, std::size_t stride);

  /// Value k belongs to pairs[k]. Throws RepeatedPair. Ends the store's use.
  PairTable list(Index agents, Index tasks, const std::vector<Pair>& pairs);

 private:
  /// Turns the values into integers in place.
  const std::int64_t* as_integers();
  void require_exact_doubles() const;

  const Source& source_;
  std::shared_ptr<GrowingBuffer> buffer_ = std::make_shared<GrowingBuffer>();
  std::size_t size_ = 0;
  bool all_whole_ = true;
  bool any_forbidden_ = false;
  /// What each double lacks of its integer, at most 512. It is not allocated until one lacks something.
  std::vector<std::int16_t> remainders_;
  std::string first_rounded_;
};

/// The pairs of a list, with their lines.
class PairList {
 public:
  explicit PairList(const Rows& rows, const Notation& notation = {})
      : rows_(rows), reader_(rows, notation), values_(rows.source()) {}

  /// The value is in this column of the current row.
  Cell add(Pair pair, std::size_t column) { return add(pair, reader_.data_cell(column), column); }
  Cell add(Pair pair, const Cell& cell, std::size_t column);

  [[nodiscard]] const std::vector<Pair>& pairs() const { return pairs_; }

  /// Empty names stand for the default ones. A repeated pair is an error at its second line.
  PairTable table(Index agents, Index tasks, std::vector<std::string> agent_names,
                  std::vector<std::string> task_names);

 private:
  const Rows& rows_;
  ValueReader reader_;
  ValueStore values_;
  std::vector<Pair> pairs_;
  /// (pair's position, line), wherever a line does not follow from the one before.
  std::vector<std::pair<std::size_t, std::size_t>> line_marks_;
  std::size_t last_line_ = 0;
};

}  // namespace allotter::app
