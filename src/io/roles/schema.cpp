#include "io/roles/schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

/// Days and weeks can be counted as tasks are, and "min" beside a count is a minimum.
std::optional<Unit> unit_against_count(std::string_view title) {
  const auto unit = unit_in_title(title);
  const bool is_minimum =
      unit == kMinutes && (Title(title).mentions("least") || means(in_brackets(title), "least"));
  const bool is_countable = unit && unit->dimension == Unit::Dimension::time && unit->size > kHours.size;
  return is_minimum || is_countable ? std::nullopt : unit;
}

template <class T>
ColumnSpec with(ColumnSpec spec, T ColumnSpec::* member, T value) {
  spec.*member = std::move(value);
  return spec;
}

}  // namespace

ColumnSpec ColumnSpec::titled(Titles others) const {
  others.insert(others.begin(), titles.begin(), titles.end());
  return with(*this, &ColumnSpec::titles, std::move(others));
}

ColumnSpec ColumnSpec::meaning(Titles others) const {
  return with(*this, &ColumnSpec::meanings, std::move(others));
}
ColumnSpec ColumnSpec::hinted_by(std::string_view word) const { return with(*this, &ColumnSpec::hint, word); }
ColumnSpec ColumnSpec::of(const Names& members) const { return with(*this, &ColumnSpec::names, &members); }
ColumnSpec ColumnSpec::beside(std::string_view other) const {
  return with(*this, &ColumnSpec::companion, other);
}

bool ColumnSpec::is_titled_by(const Source& source, std::string_view title) const {
  const Title words(title);
  return has_given_role(source, title, role) ||
         std::ranges::any_of(titles, [&](std::string_view own) { return is_titled(title, own); }) ||
         std::ranges::any_of(meanings, [&](std::string_view one) { return words.means(one); });
}

bool has_given_role(const Source& source, std::string_view cell, std::string_view role) {
  Understanding& all = source.understanding();
  const auto given = all.titles.find(role);
  const bool is_it = given != all.titles.end() &&
                     (name_key(cell) == name_key(given->second) || is_titled(cell, given->second));
  if (!all.titles.empty() || all.wants_roles) all.sought[std::string(role)] |= is_it;
  return is_it;
}

bool suits(Holds holds, std::string_view title, const Profile& profile) {
  const bool is_empty = profile.filled == profile.missing;
  switch (holds) {
    case Holds::counts:
    case Holds::numbers:
      return is_empty || profile.numbers + profile.given > 0;
    case Holds::hours:
      return profile.numbers + profile.times > 0 &&
             (profile.unit ? profile.unit : unit_in_title(title)) == kHours;
    case Holds::times:
      return is_empty || profile.numbers + profile.dates > 0;
    case Holds::words:
      return is_empty || profile.texts > 0;
    default:
      return holds == Holds::anything;
  }
}

bool is_no_count(std::string_view title) {
  return unit_against_count(title) || Title(title).mentions("no count");
}

void require_no_unit(const Source& source, const std::string& place, std::string_view title,
                     const ColumnSpec& spec) {
  const auto unit = spec.holds == Holds::counts ? unit_against_count(title) : std::nullopt;
  if (!unit || has_given_role(source, title, spec.role)) return;
  source.fail(
      place,
      fmt::format(
          "{0} is in {1}, but {2} is a count, and a limit in {1} cannot be read yet. If each pair takes "
          "just one, give `columns={3}={4}`; `ignore={4}` plans without it",
          quote(title), unit->name, quote(spec.role), spec.role, printable(title)));
}

}  // namespace allotter::io
