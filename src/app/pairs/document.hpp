#pragma once

#include "allotter/match.hpp"
#include "app/layers.hpp"

/// What the documents of `match` and `teams` share. Results refer to the arguments.
namespace allotter::app {

/// The rows agent, task, value.
Sheet pair_rows(const PairTable& table, const std::vector<Pair>& plan);

/// The members "trace", if one was asked for, and "dead_end".
void write_trace(ValueWriter& json, const PairTable& table, const std::vector<match::TraceStep>& trace,
                 bool was_asked);

/// A sentence if the plan gives most of the agents no task, and else nothing.
std::string caution_about(const PairTable& table, const std::vector<Pair>& plan);

/// One line a step.
std::vector<std::string> trace_lines(const PairTable& table, const std::vector<match::TraceStep>& trace);

/// The table as a heat map, with the plan on it. Writes nothing for an empty table.
void draw_pairs(ValueWriter& json, const PairTable& table, const std::vector<Pair>& plan,
                const std::function<bool(Pair)>& is_worst);

}  // namespace allotter::app
