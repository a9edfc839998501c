#include "io/table/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"

namespace allotter::io {

TotalsLabel totals_label(std::string_view name) {
  static constexpr auto kSums = std::to_array<std::string_view>(
      {"total", "totals", "sum",    "grand total", "subtotal", "summe", "gesamt", "gesamtergebnis",
       "somme", "totale", "totaal", "suma",        "Σ",        "∑",     "합계",   "총계",
       "소계",  "총합",   "총합계", "합 계",       "계",       "合計",  "合计"});
  static constexpr auto kOthers = std::to_array<std::string_view>(
      {"average", "avg", "mean", "overall", "mittelwert", "durchschnitt", "moyenne", "평균"});
  if (name.size() > 60) return TotalsLabel::none;
  std::string words = lower_case(name);
  std::ranges::replace_if(
      words, [](char c) { return std::string_view(":.()_*").find(c) != std::string_view::npos; }, ' ');
  const std::string_view bare = trimmed(words);
  const auto is_part = [&](std::string_view word) {
    const std::size_t at = bare.find(word);
    return at != std::string_view::npos && (at == 0 || bare[at - 1] == ' ') &&
           (at + word.size() == bare.size() || bare[at + word.size()] == ' ');
  };
  if (std::ranges::find(kSums, bare) != kSums.end()) return TotalsLabel::certain;
  return std::ranges::any_of(kSums, is_part) || std::ranges::any_of(kOthers, is_part) || bare == "all"
             ? TotalsLabel::possible
             : TotalsLabel::none;
}

bool sums_up(double shown, double sum, std::size_t count) {
  if (count == 0) return shown == 0;
  const double mean = sum / static_cast<double>(count);
  return std::abs(shown - sum) <= 0.005 * std::abs(sum) || std::abs(shown - mean) <= 0.005 * std::abs(mean) ||
         (std::abs(mean) > 1 && (shown == std::round(mean) || shown == std::round(10 * mean) / 10));
}

bool skips_totals(const Source& source, const std::string& place, std::string_view name, bool agrees,
                  bool doubtful) {
  const auto& asked = source.options().totals;
  if (asked == "keep" || (!agrees && !doubtful)) return false;
  const std::string called = name.empty() ? "this" : quote(name);
  if (!asked && !agrees)
    source.fail(place,
                called + " looks like totals, but that is not certain; say `totals=skip` or `totals=keep`");
  source.note(fmt::format("{}: {} holds totals, and was left out", place, called));
  return true;
}

}  // namespace allotter::io
