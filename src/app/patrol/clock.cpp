#include "app/patrol/clock.hpp"

#include <fmt/format.h>

#include <cmath>

#include "allotter/error.hpp"
#include "io/table/cell.hpp"
#include "io/table/quantity.hpp"

namespace allotter::app {

std::optional<double> parse_duration(std::string_view text) {
  constexpr double kMostUnits = 1e12;
  const auto bare =
      text.find_first_of("0123456789") == std::string_view::npos ? unit_called(text) : std::nullopt;
  const std::optional<Quantity> written = bare ? Quantity{1, *bare} : parse_quantity(text, parse_cell);
  // A lone "m" could be metres or months.
  return written && written->unit != kMetres && written->amount < kMostUnits ? written->in(kSeconds)
                                                                             : std::nullopt;
}

std::string duration_in_words(double seconds) {
  if (seconds < 60) return fmt::format("{:.4g} s", seconds);
  if (seconds < 2 * 3600) return fmt::format("{:.4g} min", seconds / 60);
  return seconds < 2 * kSecondsADay ? fmt::format("{:.4g} h", seconds / 3600)
                                    : fmt::format("{:.4g} days", seconds / kSecondsADay);
}

double Clock::steps_in(std::string_view duration, std::string_view what) const {
  if (const Cell cell = parse_cell(duration); cell.is_number() && cell.real >= 0) return cell.real;
  const std::optional<double> seconds = parse_duration(duration);
  if (!seconds)
    throw InputError(
        fmt::format("{} needs a number of steps, or a duration such as 90s, 5min, 8h or 365d, not {}", what,
                    quote(duration)));
  if (!step)
    throw InputError(
        fmt::format("{} is a real duration, so say how long a step is, as in `step=5min`", what));
  return *seconds / *step;
}

std::optional<double> Clock::step_at(std::string_view time, Occurrence occurrence) const {
  if (const Cell cell = parse_cell(time); cell.is_number()) return cell.real;
  const std::optional<Moment> moment = parse_moment(time, dates);
  if (!moment || !step || (moment->has_date && !begin.has_date)) return std::nullopt;
  const double shift = moment->offset && begin.offset ? *begin.offset - *moment->offset : 0;
  const double seconds = moment->seconds + shift - begin.seconds;
  if (moment->has_date) return seconds / *step;
  double offset = std::remainder(seconds, kSecondsADay);
  if (occurrence == Occurrence::last && offset > 0) offset -= kSecondsADay;
  if (occurrence == Occurrence::next && offset < 0) offset += kSecondsADay;
  return offset / *step;
}

std::string Clock::shown(double steps) const {
  return to_string({begin.seconds + steps * *step, begin.has_date},
                   std::fmod(*step, 60) != 0 || std::fmod(begin.seconds, 60) != 0);
}

}  // namespace allotter::app
