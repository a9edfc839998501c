#pragma once

#include "allotter/pair_table.hpp"
#include "io/bytes/source.hpp"

/// Pair tables in the files that programs write: numpy's .npy, the text of Beasley's OR-Library, and the
/// DIMACS assignment format. Each is read in one pass, and nothing about it is guessed.
namespace allotter::app {

PairTable read_npy(Source& source);
PairTable read_or_library(Source& source);
PairTable read_dimacs(Source& source);

}  // namespace allotter::app
