#pragma once

#include "allotter/match.hpp"
#include "io/write/document.hpp"

/// What the documents of `match` and `teams` share. Results refer to the arguments.
namespace allotter::io {

/// The rows agent, task, value.
Sheet pair_rows(const PairTable& table, const std::vector<Pair>& plan);

/// The members "trace", if one was asked for, and "dead_end".
void write_trace(JsonWriter& json, const PairTable& table, const std::vector<match::TraceStep>& trace,
                 bool was_asked);

/// One line a step.
std::vector<std::string> trace_lines(const PairTable& table, const std::vector<match::TraceStep>& trace);

}  // namespace allotter::io
