#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>
#include <set>

#include "app/pairs/sheet/line_roles.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

/// What a line's name says. An extreme, such as "Max" or "Min", is often a person.
enum class Label : std::uint8_t { none, extreme, possible, certain };

Label label_of(const Lines& lines, std::size_t at) {
  const std::string_view name = lines.name(at);
  const TotalsLabel totals = totals_label(name);
  if (totals != TotalsLabel::none) return totals == TotalsLabel::certain ? Label::certain : Label::possible;
  return Title(name).mentions("extreme") ? Label::extreme : Label::none;
}

class SummaryFinder {
 public:
  SummaryFinder(const Source& source, const Lines& lines, const Lines& across, const ValueAt& value_at)
      : source_(source), lines_(lines), across_(across), value_at_(value_at) {
    const std::vector<std::size_t>& chosen = lines.chosen;
    labels_.resize(lines.margin.size());
    for (const std::size_t at : chosen) {
      source.poll_now_and_then();
      labels_[at] = label_of(lines, at);
    }
    const auto is_plain = [&](std::size_t at) { return labels_[at] == Label::none && !is_formula(at); };
    const auto first = std::ranges::find_if(chosen, is_plain);
    const auto end = std::ranges::find_if(std::views::reverse(chosen), is_plain).base();
    has_plain_lines_ = first != chosen.end();
    trailing_ = has_plain_lines_ && end != chosen.end() ? *end : lines.margin.size();
    for (auto line = chosen.begin(); line != chosen.end(); ++line) {
      if (labels_[*line] == Label::extreme && (!has_plain_lines_ || (line >= first && line < end)))
        labels_[*line] = Label::none;
      if (labels_[*line] == Label::none && !(has_plain_lines_ && is_formula(*line))) parts_.push_back(*line);
    }
    for (const std::size_t at : across.chosen) {
      source.poll_now_and_then();
      if (label_of(across, at) < Label::possible) compared_.push_back(at);
    }
    // Where two summaries cross, the cell may follow either of them.
    const auto is_surely_data = [&](std::size_t at) {
      source.poll_now_and_then();
      return label_of(across, at) == Label::none;
    };
    if (std::ranges::count_if(compared_, is_surely_data) > 1)
      std::erase_if(compared_, std::not_fn(is_surely_data));
  }

  std::vector<std::size_t> kept() {
    // An extreme that the others do not bear out is one of them, and counts for the rest.
    for (const std::size_t at : lines_.chosen) {
      if (labels_[at] != Label::extreme || is_formula(at) || !may_compare() || is_extreme(at)) continue;
      labels_[at] = Label::none;
      parts_.insert(std::ranges::upper_bound(parts_, at), at);
    }
    std::vector<std::size_t> kept = lines_.chosen;
    std::erase_if(kept, [&](std::size_t at) { return is_summary(at); });
    return kept;
  }

 private:
  /// Only so many are compared, lest a table full of such names take cubic time.
  bool may_compare() { return ++comparisons_ < 40; }

  [[nodiscard]] bool is_formula(std::size_t at) const {
    return lines_.margin[at].summaries > 0 && 2 * lines_.margin[at].summaries > across_.chosen.size();
  }

  /// Whether `holds` for each of the line's numbers and the others' numbers beside it, and how often it was
  /// asked.
  template <class Holds>
  [[nodiscard]] std::size_t agreements(std::size_t line, Holds holds) const {
    return agreements(line, parts_, holds);
  }

  template <class Holds>
  [[nodiscard]] std::size_t agreements(std::size_t line, std::span<const std::size_t> parts,
                                       Holds holds) const {
    std::size_t count = 0;
    std::vector<double> values;
    for (const std::size_t at : compared_) {
      const double shown = value_at_(line, at);
      if (std::isinf(shown)) continue;
      source_.poll_now_and_then(parts_.size());
      values.clear();
      for (const std::size_t part : parts) {
        if (part != line && std::isfinite(value_at_(part, at))) values.push_back(value_at_(part, at));
      }
      if (!holds(shown, values)) return 0;
      ++count;
    }
    return count;
  }

  [[nodiscard]] std::size_t distinct_values(std::size_t line) const {
    std::set<double> seen;
    for (const std::size_t at : compared_) seen.insert(value_at_(line, at));
    return seen.size();
  }

  /// The least, the greatest, the median, the range or the count.
  [[nodiscard]] bool is_extreme(std::size_t line, int statistics = 5) const {
    for (int statistic = 0; statistic < statistics && parts_.size() > 1; ++statistic) {
      const auto holds = [&](double shown, std::vector<double>& all) {
        if (all.empty()) return shown == 0;
        if (statistic == 2) std::ranges::sort(all);
        const auto [least, greatest] = std::ranges::minmax(all);
        const std::array expected{least, greatest, (all[all.size() / 2] + all[(all.size() - 1) / 2]) / 2,
                                  greatest - least, static_cast<double>(all.size())};
        return std::abs(shown - expected.at(statistic)) <= 1e-9 * std::abs(shown);
      };
      const bool is_named = statistic < 2 || Title(lines_.name(line))
                                                 .mentions(statistic == 2   ? "median"
                                                           : statistic == 3 ? "range"
                                                                            : "tally");
      if (is_named && agreements(line, holds) > 0) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_labelled_sum(std::size_t line, std::span<const std::size_t> parts) const {
    return agreements(line, parts, [](double shown, const std::vector<double>& all) {
             return sums_up(shown, std::reduce(all.begin(), all.end()), all.size());
           }) > 0;
  }

  /// The line sums up those between it and the label before it, or the label after it.
  [[nodiscard]] bool is_subtotal(std::size_t line) const {
    std::size_t first = line;
    std::size_t end = line + 1;
    while (first > 0 && labels_[first - 1] == Label::none) --first;
    while (end < labels_.size() && labels_[end] == Label::none) ++end;
    const auto sums = [&](std::size_t from, std::size_t to) {
      const std::span parts(std::ranges::lower_bound(parts_, from), std::ranges::lower_bound(parts_, to));
      return !parts.empty() && is_labelled_sum(line, parts);
    };
    return sums(first, line) || sums(line, end);
  }

  /// For a line that no name marks, only exact sums of several numbers count.
  [[nodiscard]] bool is_exact_sum(std::size_t line) const {
    const std::ptrdiff_t least = lines_.has_names && lines_.name(line).empty() ? 2 : 3;
    std::ptrdiff_t telling = 0;
    const auto holds = [&](double shown, const std::vector<double>& all) {
      const double sum = std::reduce(all.begin(), all.end());
      telling += static_cast<std::ptrdiff_t>(std::ssize(all) - std::ranges::count(all, 0) >= least);
      return std::abs(shown - sum) <= 1e-9 * std::abs(sum);
    };
    return agreements(line, holds) > 0 && telling >= least;
  }

  /// A mean or an extreme under a name of the user's own. It takes many different numbers to rule out chance.
  [[nodiscard]] bool is_unnamed_statistic(std::size_t line) const {
    constexpr std::size_t kLeastDistinct = 3;
    if (!lines_.has_names || Title(lines_.name(line)).is_numbered() || parts_.size() < 4) return false;
    const auto is_mean = [](double shown, const std::vector<double>& all) {
      return std::abs(shown * static_cast<double>(all.size()) - std::reduce(all.begin(), all.end())) <=
             0.0051 * static_cast<double>(all.size()) * std::min(std::abs(shown), 1.0);
    };
    const auto is_copy = [&](std::size_t part) {
      return part != line && std::ranges::all_of(compared_, [&](std::size_t at) {
               return value_at_(part, at) == value_at_(line, at);
             });
    };
    return (agreements(line, is_mean) > 0 || is_extreme(line, 2)) &&
           distinct_values(line) >= kLeastDistinct && std::ranges::none_of(parts_, is_copy);
  }

  bool is_summary(std::size_t at) {
    const Label label = labels_[at];
    const std::string_view name = lines_.name(at);
    const auto skips = [&](bool is_sure, bool is_doubtful) {
      return (is_sure || is_doubtful) &&
             skips_totals(source_, lines_.place(source_, at), name, is_sure, is_doubtful);
    };
    if (has_plain_lines_ && is_formula(at)) return skips(true, true);
    if (label == Label::extreme) {
      // Among few different numbers, a person can happen to have all the best.
      const bool has_company =
          std::ranges::count_if(labels_, [](Label other) { return other != Label::none; }) > 1;
      return skips(
          has_company || distinct_values(at) > 2 || !(is_titled(name, "max") || is_titled(name, "min")),
          true);
    }
    if (label != Label::none)
      return skips(is_subtotal(at) || (may_compare() && is_labelled_sum(at, parts_)),
                   label == Label::certain || at >= trailing_ || at == lines_.chosen.back());
    if (at != parts_.back()) return false;
    const bool is_sum = is_exact_sum(at);
    return skips(is_sum && lines_.has_names && name.empty(), is_sum || is_unnamed_statistic(at));
  }

  const Source& source_;
  const Lines& lines_;
  const Lines& across_;
  const ValueAt& value_at_;
  std::vector<Label> labels_;
  bool has_plain_lines_ = false;
  /// From here on, every line has a label or a formula.
  std::size_t trailing_ = 0;
  /// The lines that a summary would be taken over, and the places across them where it is compared.
  std::vector<std::size_t> parts_;
  std::vector<std::size_t> compared_;
  std::size_t comparisons_ = 0;
};

}  // namespace

std::vector<std::size_t> without_summaries(const Source& source, const Lines& lines, const Lines& across,
                                           const ValueAt& value_at) {
  return SummaryFinder(source, lines, across, value_at).kept();
}

}  // namespace allotter::app
