#pragma once

#include "app/pairs/sheet/facts.hpp"

/// A table with a row for each agent and a column for each task. Its first rows show where the numbers stand
/// among captions and margins; one pass then reads them.
namespace allotter::app {

/// Begins before the first row.
PairSheet read_matrix(Rows& rows, const PairFormat& format);
/// The rows and columns of an array in memory get their roles as a file's would.
PairSheet read_held_matrix(const Source& source, const PairTable& table, const PairFormat& format);
PairTable transposed(const PairTable& table);
}  // namespace allotter::app
