#pragma once

#include "app/pairs/sheet/facts.hpp"
#include "app/request.hpp"

/// From a table as it was read to the values that `match` is given.
namespace allotter::app {

/// An option's number, which stays exact if it is whole.
std::optional<Number> number_option(const Request& request, std::string_view name);

/// With a value for what was not chosen, if the user gives one, and with no pair where a 0 means "not
/// available".
PairTable values_of(const PairSheet& sheet, const Request& request, const Source& source);

/// The table as it was read, if its values are ranks.
std::optional<PairTable> ranks_of(const PairSheet& sheet, const Request& request);

}  // namespace allotter::app
