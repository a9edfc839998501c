#pragma once

#include "app/inputs.hpp"
#include "app/pairs/sheet/facts.hpp"
#include "app/plan_reader.hpp"
#include "app/request.hpp"
#include "io/roles/table.hpp"

namespace allotter::app {

/// The options that say how a pair table is laid out, and what a request says by them.
OptionTable pair_options();
PairFormat pair_format(const Request& request, std::vector<FactKind> facts);

/// Reads any of the formats below, by its content. Throws InputError if that leaves no agents or no tasks.
PairSheet read_pair_sheet(Source& source, const PairFormat& format = {}, std::string_view role = "");
void require_members(const Source& source, const PairTable& table);

/// "Ana, Bo on saw, drill: 2 agents × 2 tasks, 1 forbidden pair". Those of an array in memory are not
/// counted, to save a pass.
std::string size_in_words(const PairTable& table, const Source& source);

/// "npy" or "csv" if the name or the first bytes tell. Otherwise the source has been started as text.
std::optional<std::string> evident_format(Source& source);

/// Reads a plan with the columns agent and task.
std::vector<Pair> read_pair_plan(Source& source, std::string_view problem, const PairTable& table);

/// The pairs of the option `forbid`, in order.
std::vector<Pair> forbidden_pairs(Inputs& inputs, std::string_view problem, const PairTable& table);
/// `pairs` must be in order.
PairTable without_pairs(const PairTable& table, const std::vector<Pair>& pairs);

/// Reads a plan of pairs, in order and with no repeats.
std::vector<Pair> read_pair_pins(Source& source, std::string_view problem, const PairTable& table);

}  // namespace allotter::app
