#include "io/roles/profile.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/base/text.hpp"
#include "io/roles/notation.hpp"
#include "io/table/dates.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

std::vector<std::string_view> cells_in(Body body, std::size_t column) {
  std::vector<std::string_view> cells;
  cells.reserve(body.size());
  for (const Row* row : body) cells.push_back(cell_at(*row, column));
  return cells;
}

/// Adds one to the count if it is so, and says whether it is.
bool tally(std::size_t& count, bool is_so) {
  count += is_so ? 1 : 0;
  return is_so;
}

}  // namespace

std::vector<const Row*> full_rows_ahead(Rows& rows) {
  std::vector<const Row*> body;
  for (const Row& row : rows.ahead()) {
    if (filled_cells(row) > 1) body.push_back(&row);
  }
  return body;
}

Profile::Profile(const Source& source, Body body, std::size_t column)
    : Profile(source, cells_in(body, column)) {}

Profile::Profile(const Source& source, std::span<const std::string_view> sample)
    : is_sequence(sample.size() > 1) {
  constexpr double kLargestWhole = 1e15;
  std::unordered_set<std::string_view> seen;
  std::optional<double> last;
  for (const std::string_view cell : sample) {
    // Rows of totals have no number.
    if (cell.empty() && filled > 2) continue;
    const Cell plain = parse_cell(cell);
    const bool is_whole =
        plain.is_number() && plain.real == std::floor(plain.real) && std::abs(plain.real) < kLargestWhole;
    is_sequence =
        is_sequence && is_whole && (last ? plain.real == *last + 1 : plain.real == 0 || plain.real == 1);
    last = plain.real;
    if (cell.empty()) continue;
    ++filled;
    tally(wholes, is_whole);
    if (tally(different, seen.insert(cell).second)) cells.emplace_back(cell);
    count(source, cell);
  }
}

void Profile::count(const Source& source, std::string_view cell) {
  const Cell kind{Rows::kind_of(cell)};
  if (tally(numbers, kind.is_number())) {
    // The bytes past ASCII begin the signs of the euro, the won, the pound and the yen.
    tally(with_unit,
          cell.find_first_of("%$\\\xe2\xa3\xa5") != std::string_view::npos && !cell.starts_with("\u2212"));
  } else if (kind.kind == Cell::Kind::word || given_worth(source, cell)) {
    count_word(source, cell);
  } else if (!tally(crosses, cell == "x" || cell == "X")) {
    ++missing;
  }
}

void Profile::count_word(const Source& source, std::string_view cell) {
  if (tally(given, given_worth(source, cell).has_value())) return (void)++words;
  if (const auto quantity = parse_quantity(cell)) {
    ++numbers;
    ++with_unit;
    return add_unit(quantity->unit);
  }
  if (tally(numbers, rank_in_cell(cell) || scale_point(cell))) return;
  ++words;
  if (const auto time = clock_time(cell)) {
    ++times;
    tally(laps, time->is_lap);
    time_sums.at(tally(long_times, time->has_three_parts) ? 1 : 0) += time->sixtieths;
    return;
  }
  if (tally(marks, tally(ticks, is_mark(cell, "yes mark")) || is_mark(cell, "no mark")) ||
      tally(dates, parse_time(cell).has_value()) ||
      tally(missing, is_mark(cell, "missing mark") || lower_case(cell) == "tbd"))
    return;
  // A cell that begins as a number does is more likely a slip, unless words follow, as in "12 High Street".
  const auto is_letter = [](unsigned char c) { return c > '9' && c != '?'; };
  constexpr std::ptrdiff_t kFewestLetters = 4;
  tally(texts,
        std::string_view("0123456789#?=-+$(.").find(cell[0]) == std::string_view::npos ||
            (cell[0] != '#' && cell[0] != '=' && std::ranges::count_if(cell, is_letter) >= kFewestLetters));
}

void Profile::add_unit(const Unit& other) {
  has_mixed_units = has_mixed_units || (unit && *unit != other);
  // Beside another unit of time, "m" is minutes.
  const bool has_time =
      other.dimension == Unit::Dimension::time || (unit && unit->dimension == Unit::Dimension::time);
  const auto meant = [&](const Unit& one) { return has_time && one == kMetres ? kMinutes : one; };
  unit = !unit || meant(other).size < meant(*unit).size ? meant(other) : meant(*unit);
}

Profile& Profile::operator+=(const Profile& other) {
  for (const auto count :
       {&Profile::filled, &Profile::numbers, &Profile::wholes, &Profile::with_unit, &Profile::words,
        &Profile::texts, &Profile::given, &Profile::dates, &Profile::missing, &Profile::marks,
        &Profile::ticks, &Profile::crosses, &Profile::times, &Profile::laps, &Profile::long_times})
    this->*count += other.*count;
  time_sums = {time_sums[0] + other.time_sums[0], time_sums[1] + other.time_sums[1]};
  has_mixed_units = has_mixed_units || other.has_mixed_units;
  if (other.unit) add_unit(*other.unit);
  return *this;
}

std::size_t Profile::names_among(const Names& names, const Source& source) const {
  const auto is_known = [&](std::string_view name) { return names.knows(name, source); };
  return std::ranges::count_if(cells, [&](const std::string& cell) {
    const std::vector<std::string_view> items = items_of(cell);
    return is_known(cell) || (!items.empty() && std::ranges::all_of(items, is_known));
  });
}

std::vector<Profile> profiles_of(const Source& source, Body body, std::size_t width) {
  std::vector<Profile> profiles;
  profiles.reserve(width);
  for (std::size_t column = 0; column < width; ++column) {
    source.poll_now_and_then(body.size() + 1);
    profiles.emplace_back(source, body, column);
  }
  return profiles;
}

}  // namespace allotter::io
