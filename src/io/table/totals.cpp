#include "io/table/totals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.hpp"
#include "io/table/words.hpp"

namespace allotter::io {

TotalsLabel totals_label(std::string_view name) {
  constexpr std::size_t kLongestLabel = 60;
  if (name.size() > kLongestLabel || name.find_first_of("=+@") != std::string_view::npos)
    return TotalsLabel::none;
  const Title title(name);
  if (title.means("total")) return TotalsLabel::certain;
  // A hyphen joins a name, as in Sum-Yi.
  const bool is_mentioned =
      name.find('-') == std::string_view::npos && (title.mentions("total") || title.mentions("mean"));
  return is_mentioned || title.means("mean") || title.words() == std::vector<std::string>{"all"}
             ? TotalsLabel::possible
             : TotalsLabel::none;
}

bool sums_up(double shown, double sum, std::size_t count) {
  if (count == 0) return shown == 0;
  const double mean = sum / static_cast<double>(count);
  return std::abs(shown - sum) <= 0.005 * std::abs(sum) || std::abs(shown - mean) <= 0.005 * std::abs(mean) ||
         (std::abs(mean) > 1 && (shown == std::round(mean) || shown == std::round(10 * mean) / 10)) ||
         (std::abs(mean) > 0.1 && shown == std::round(100 * mean) / 100);
}

bool skips_totals(const Source& source, const std::string& place, std::string_view name, bool agrees,
                  bool doubtful) {
  const auto& asked = source.options().totals;
  if ((!agrees && !doubtful) || source.understanding().keep.has(name) || asked == "keep") return false;
  const std::string called = name.empty() ? "this" : quote(name);
  if (!asked && !agrees)
    source.fail(
        place,
        called +
            " looks like totals or the like, but that is not certain; say `totals=skip` or `totals=keep`");
  source.assign(place, name, "totals, not read");
  source.note_omission(fmt::format("{}: {} holds totals or the like, and was left out", place, called));
  return true;
}

}  // namespace allotter::io
