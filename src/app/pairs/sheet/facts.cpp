#include "app/pairs/sheet/facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/roles/table.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/names.hpp"

namespace allotter::app {

bool FactKind::titles_line(const Source& source, std::string_view title) const {
  const Title words(title);
  // As in "Max patients". "Max Weber" is a person, and "Max time" a summary.
  const bool is_hinted =
      side == Side::agents && hint == "greatest" && words.words().size() > 1 &&
      means(words.words()[0], hint) && !words.is_numbered() && !words.mentions("value") &&
      !is_no_count(title) &&
      (words.mentions("task") || title.substr(1) == lower_case(title.substr(1)) || title.ends_with('S'));
  return has_given_role(source, title, role) || is_hinted ||
         std::ranges::any_of(meanings, [&](std::string_view one) { return words.means(one); });
}

Fact checked_fact(const FactKind& kind, double number, const Source& source, const std::string& place) {
  if (kind.holds == Holds::anything) return {0, fmt::to_string(number)};
  const bool is_count = kind.holds == Holds::counts;
  if (number < 0 || number > kind.most || (is_count && number != std::floor(number))) {
    source.fail(
        place,
        fmt::format(
            "the {} must be a {}number from 0 to {}, not {}; if this is no {}, see `keep` and `ignore`",
            kind.role, is_count ? "whole " : "", kind.most, number, kind.role));
  }
  return {number};
}

std::optional<Fact> fact_cell(const FactKind& kind, const Rows& rows, std::size_t column) {
  if (rows.text(column).empty()) return std::nullopt;
  if (kind.holds == Holds::anything) return Fact{0, std::string(rows.name(column, kind.role))};
  if (kind.holds == Holds::numbers)
    return Fact{amount_cell(rows, column, fmt::format("a {}'s {}", kind_of(kind.side), kind.role))};
  return Fact{static_cast<double>(
      integer_cell(rows, column, fmt::format("the {}", kind.role), 0, static_cast<std::int64_t>(kind.most)))};
}

void Facts::set(const FactKind& kind, Column column, const Source& source,
                const std::function<std::string(Index)>& name_of) {
  Names spellings;
  for (Index member = 0; member < std::ssize(column); ++member) {
    std::optional<Fact>& fact = column[member];
    if (!fact && kind.is_for_all)
      source.fail("",
                  fmt::format("the {} {} has no {}", kind_of(kind.side), quote(name_of(member)), kind.role));
    if (!fact || kind.holds != Holds::anything) continue;
    const Index first = spellings.merge(fact->name, source);
    fact->name = spellings.all()[first];
  }
  columns_[{kind.side, kind.role}] = std::move(column);
}

const Facts::Column& Facts::column(const FactKind& kind) const {
  static const Column kNoFacts;
  return has(kind) ? columns_.at({kind.side, kind.role}) : kNoFacts;
}

std::vector<Index> Facts::counts(const FactKind& kind, Index usual, Index members) const {
  std::vector<Index> counts(has(kind) ? members : 0, usual);
  std::ranges::transform(column(kind), counts.begin(),
                         [&](const auto& fact) { return fact ? static_cast<Index>(fact->number) : usual; });
  return counts;
}

std::vector<double> Facts::amounts(const FactKind& kind) const {
  std::vector<double> amounts(column(kind).size());
  std::ranges::transform(column(kind), amounts.begin(),
                         [](const auto& fact) { return fact ? fact->number : 0; });
  return amounts;
}

std::vector<std::string> Facts::names(const FactKind& kind) const {
  std::vector<std::string> names(column(kind).size());
  std::ranges::transform(column(kind), names.begin(),
                         [](const auto& fact) { return fact ? fact->name : ""; });
  return names;
}

}  // namespace allotter::app
