#pragma once

#include <functional>

#include "app/pairs/sheet/facts.hpp"
#include "app/pairs/sheet/name_columns.hpp"
#include "io/table/words.hpp"

/// Which rows and columns of numbers are agents and tasks. Strong evidence takes one out, with a note. Real
/// doubt is an error that names it and the options that settle it.
namespace allotter::app {

/// The rows or the columns of a matrix.
struct Lines {
  /// Whom they stand for.
  Side side;
  bool are_rows;
  std::vector<Margin> margin = {};
  bool has_names = false;
  /// The positions that still count as agents or tasks, in order.
  std::vector<std::size_t> chosen = {};

  [[nodiscard]] std::string_view name(std::size_t at) const {
    return has_names ? std::string_view(margin[at].text) : "";
  }
  [[nodiscard]] std::string place(const Source& source, std::size_t at) const {
    return source.place(margin[at].line, margin[at].column);
  }
};

/// The value in a row and a column. It is infinite where the pair is forbidden.
using ValueAt = std::function<double(std::size_t row, std::size_t column)>;

/// Takes out of `chosen` all that are no agents or tasks, and returns the facts that were among them.
Facts sort_out_lines(const Source& source, const PairFormat& format, Lines& rows, Lines& columns,
                     const ValueAt& value_at);

/// Takes out the totals, means, extremes and the like. `value_at` takes one of `lines` and one of `across`.
std::vector<std::size_t> without_summaries(const Source& source, const Lines& lines, const Lines& across,
                                           const ValueAt& value_at);

/// A title such as "Age" or "Deadline", over something that is said of each member of this side.
bool describes_member(const Title& title, Side side);

void note_fact(const Source& source, const std::string& place, std::string_view title, const FactKind& kind);

[[noreturn]] void refuse_in_doubt(const Source& source, const std::string& place, std::string_view title,
                                  std::string_view evidence, Side side);

}  // namespace allotter::app
