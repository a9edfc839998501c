#include "app/pairs/sheet/line_roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/constants.hpp"
#include "io/roles/table.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

/// Sorts out the lines of one direction.
class LineSorter {
 public:
  LineSorter(const Source& source, const PairFormat& format, Lines& lines, const Lines& across,
             ValueAt value_at)
      : source_(source), format_(format), lines_(lines), across_(across), value_at_(std::move(value_at)) {}

  void by_titles() {
    if (!lines_.has_names) return;
    const std::size_t all = lines_.chosen.size();
    std::erase_if(lines_.chosen, [&](std::size_t at) {
      source_.poll_now_and_then();
      return is_ignored(at) || (!format_.has_places && !is_kept(at) && is_told_by_title(at, all));
    });
    if (!format_.has_places) sort_out_odd_titles();
  }

  [[nodiscard]] std::vector<std::size_t> by_summaries() const {
    return without_summaries(source_, lines_, across_, value_at_);
  }

  /// Lines at the edges that are unlike the rest, and which nothing else explains.
  void refuse_doubts() const {
    const std::vector<std::size_t>& chosen = lines_.chosen;
    if (!lines_.has_names || format_.has_places || chosen.size() < 3) return;
    const bool are_few = has_few_doubtful();
    for (std::size_t position = 0; position < chosen.size(); ++position) {
      if (position == kEdge && chosen.size() > 2 * kEdge) position = chosen.size() - kEdge;
      const std::size_t at = chosen[position];
      const Title title(lines_.name(at));
      if (is_kept(at) || title.is_numbered() || lines_.name(at).empty()) continue;
      const auto refuse = [&](std::string_view evidence) {
        refuse_in_doubt(source_, lines_.place(source_, at), lines_.name(at), evidence, lines_.side);
      };
      if (are_few && is_doubtful(at))
        refuse(fmt::format("sounds like something about each {}, which `columns` can name",
                           kind_of(across_.side)));
      if (lines_.are_rows && title.means("reference")) doubt(at);
      if (position == 0 &&
          counts_up(at,
                    title.means("task") || title.means("serial") || title.means("id") ? 2 : kLeastSequence))
        refuse("counts up");
      if (position + 1 == chosen.size() && is_stray_entry(at))
        refuse("stands under a gap with a single number");
      if (position > 0 && position + 1 < chosen.size()) continue;
      const bool is_apart = stands_apart(at, title.means("extreme") && !lines_.are_rows ? 1 : kOtherScale);
      if (is_apart && title.means("extreme") && !lines_.are_rows)
        refuse("may be a limit, which `columns` can name");
      if (!lines_.are_rows && title.means("extreme") && !is_titled(lines_.name(at), "max") &&
          !is_titled(lines_.name(at), "min"))
        refuse("sounds like a summary of each row");
      if (is_of_another_kind(at)) refuse("holds numbers unlike all the others");
      if (!is_apart) continue;
      source_.note_omission(
          fmt::format("{} is on another scale than the rest; if it is no {}, give `ignore={}`",
                      quote(lines_.name(at)), kind_of(lines_.side), printable(lines_.name(at))));
      doubt(at);
    }
  }

  void read_facts(Facts& facts) const {
    for (const auto& [kind, at] : fact_lines_) {
      Facts::Column column;
      for (const std::size_t other : across_.chosen) {
        const double value = value_at_(at, other);
        const Margin& row = lines_.are_rows ? lines_.margin[at] : across_.margin[other];
        const Margin& top = lines_.are_rows ? across_.margin[other] : lines_.margin[at];
        column.push_back(std::isinf(value) ? std::nullopt
                                           : std::optional(checked_fact(
                                                 kind, value, source_, source_.place(row.line, top.column))));
      }
      facts.set(kind, std::move(column), source_,
                [&](Index member) { return std::string(across_.name(across_.chosen[member])); });
    }
  }

 private:
  /// Only this many lines at each end are judged by their values.
  static constexpr std::size_t kEdge = 4;
  /// A table with more lines, or more across them, is judged by this many.
  static constexpr std::size_t kMostJudged = 200;
  /// A shorter run of 1, 2, 3 comes by chance among ranks.
  static constexpr std::size_t kLeastSequence = 6;
  static constexpr double kOtherScale = 10;
  static constexpr std::ptrdiff_t kDaysOfWork = 5;

  void doubt(std::size_t at) const {
    source_.doubt({std::string(lines_.name(at)), lines_.side == Side::agents ? "an agent" : "a task"});
  }

  /// Where titles form one run, of times or with numbers, those before and after it are odd ones out. They
  /// are left out if the run is long and their numbers set them apart too. Either way the verdict says so.
  void sort_out_odd_titles() {
    constexpr std::ptrdiff_t kLongRun = 12;
    std::vector<std::size_t>& chosen = lines_.chosen;
    if (lines_.are_rows || chosen.size() > kMostJudged) return;
    // "Night" is a time, but "Days" and "Slot type" are said of the agent.
    const auto is_slot = [&](std::size_t at) {
      const Title title(lines_.name(at));
      const auto is_time = [](const std::string& word) {
        return means(word, "time slot") && !word.ends_with('s');
      };
      return is_time_slot(lines_.name(at)) && (title.is_numbered() || title.mentions("weekday") ||
                                               std::ranges::all_of(title.words(), is_time));
    };
    const auto is_of_run = [&](std::size_t at) {
      return Title(lines_.name(at)).is_numbered() || is_slot(at);
    };
    const auto first = std::ranges::find_if(chosen, is_of_run);
    const auto end = std::find_if_not(first, chosen.end(), is_of_run);
    const std::ptrdiff_t length = end - first;
    const bool are_times = length >= kDaysOfWork && std::all_of(first, end, is_slot);
    if (length < 3 || (!are_times && 2 * length <= std::ssize(chosen)) ||
        std::any_of(end, chosen.end(), is_of_run))
      return;
    const bool is_clear = (are_times || length >= kLongRun) && has_other_values_beside({first, end});
    const bool will_refuse = has_few_doubtful();
    std::erase_if(chosen, [&](std::size_t at) {
      const std::string_view name = lines_.name(at);
      if (name.empty() || is_kept(at) || is_of_run(at) || (will_refuse && is_doubtful(at)) ||
          totals_label(name) != TotalsLabel::none || Title(name).means("extreme") ||
          lines_.margin[at].summaries > 0)
        return false;
      source_.note_omission(fmt::format(
          "{0} is titled unlike the other {1}s, and was {2}; say `ignore={3}` or `keep={3}`", quote(name),
          kind_of(lines_.side), is_clear ? "left out" : "read as one", printable(name)));
      if (is_clear) source_.assign(lines_.place(source_, at), name, "unlike the rest, not read");
      is_clear ? source_.doubt({std::string(name)}) : doubt(at);
      return is_clear;
    });
  }

  /// The run holds the few points of a scale, and a line outside it has mostly other numbers, or none.
  [[nodiscard]] bool has_other_values_beside(std::span<const std::size_t> run) const {
    constexpr std::size_t kLongestScale = 8;
    const auto sample = std::span(across_.chosen).first(std::min(across_.chosen.size(), kMostJudged));
    std::set<double> scale;
    for (const std::size_t line : run) {
      for (const std::size_t other : sample) scale.insert(value_at_(line, other));
    }
    return scale.size() <= kLongestScale && std::ranges::any_of(lines_.chosen, [&](std::size_t line) {
             const auto is_off_scale = [&](std::size_t other) {
               return !scale.contains(value_at_(line, other));
             };
             return !is_kept(line) && totals_label(lines_.name(line)) == TotalsLabel::none &&
                    2 * std::ranges::count_if(sample, is_off_scale) > std::ssize(sample);
           });
  }

  [[nodiscard]] bool is_doubtful(std::size_t at) const {
    const std::string_view name = lines_.name(at);
    const Title title(name);
    return !lines_.are_rows &&
           (title.means("doubtful") || title.means("label") ||
            (in_brackets(name).empty() && title.mentions("in hours") && unit_in_title(name) == kHours));
  }

  /// Where many titles are such words, they are the table's own.
  [[nodiscard]] bool has_few_doubtful() const {
    const std::vector<std::size_t>& chosen = lines_.chosen;
    return chosen.size() > kMostJudged || 2 * std::ranges::count_if(chosen, [&](std::size_t at) {
                                            return is_doubtful(at);
                                          }) < std::ssize(chosen);
  }

  [[nodiscard]] bool is_kept(std::size_t at) const {
    return source_.understanding().keep.has(lines_.name(at));
  }

  [[nodiscard]] bool is_ignored(std::size_t at) const {
    if (!source_.understanding().ignore.has(lines_.name(at))) return false;
    source_.assign(lines_.place(source_, at), lines_.name(at), "ignored");
    return true;
  }

  /// Alone, "Min" could be a person or the least value.
  [[nodiscard]] bool is_minimum_beside_limit(std::size_t at) const {
    const auto is_limit = [&](std::size_t other) {
      return other < lines_.margin.size() &&
             (means(lines_.name(other), "capacity") || means(lines_.name(other), "needs"));
    };
    if (!is_titled(lines_.name(at), "min") && !is_titled(lines_.name(at), "minimum")) return false;
    // The last agent may be called Min, and stand above the needs.
    const bool could_be_name = lines_.are_rows && lines_.name(at) == "Min";
    if (!could_be_name || is_limit(at - 1)) return is_limit(at - 1) || is_limit(at + 1);
    if (is_limit(at + 1))
      source_.note("'Min' was taken for a name; if it gives minimums, say `columns=min=Min`");
    return false;
  }

  bool is_told_by_title(std::size_t at, std::size_t all) {
    const std::string_view name = lines_.name(at);
    const Title title(name);
    // Elsewhere than at the end, "Supply" is more likely a task.
    if (title.means("supply") && at + 1 < lines_.margin.size() && source_.understanding().titles.empty())
      return false;
    if (all == 1 || (title.is_numbered() && source_.understanding().titles.empty())) return false;
    const std::string place = lines_.place(source_, at);
    const auto titles = [&](const FactKind& kind) {
      return kind.titles_line(source_, name) || (kind.role == "min" && is_minimum_beside_limit(at));
    };
    for (const FactKind& kind : format_.facts) {
      if (kind.side != across_.side || !titles(kind)) continue;
      if (std::ranges::any_of(fact_lines_, [&](const auto& line) { return line.first.role == kind.role; }))
        source_.fail(
            place,
            fmt::format(
                "{} gives the {} a second time; leave one out with `ignore`, or read it as data with `keep`",
                quote(name), kind.role));
      if (lines_.are_rows && title.means("also a name") && at != lines_.margin.size() - 1 &&
          !has_given_role(source_, name, kind.role)) {
        source_.fail(place,
                     fmt::format("{0} could be a name or each {1}'s {2}; say `keep={3}` or `columns={2}={3}`",
                                 quote(name), kind_of(kind.side), kind.role, printable(name)));
      }
      fact_lines_.emplace_back(kind, at);
      note_fact(source_, place, name, kind);
      return true;
    }
    if (const auto kind = std::ranges::find_if(format_.facts, titles);
        kind != format_.facts.end() && !title.means("doubtful") && !describes_member(title, across_.side)) {
      source_.fail(
          place, fmt::format("{0} sounds like each {1}'s {2}, but stands beside the {3}s; if the table is "
                             "the other way round, {4} `transpose`. Or else give `ignore={5}` or `keep={5}`",
                             quote(name), kind_of(kind->side), kind->role, kind_of(across_.side),
                             format_.transpose ? "do not give" : "give", printable(name)));
    }
    if (!describes_member(title, across_.side) && !(title.means("id") && may_identify(at)) &&
        !holds_years(at))
      return false;
    source_.assign(place, name, fmt::format("about the {}, not read", kind_of(across_.side)));
    source_.note_omission(
        fmt::format("{} held no costs or gains, and was left out; `keep` reads it anyway", quote(name)));
    if (!title.means("id")) source_.doubt({std::string(name)});
    return true;
  }

  [[nodiscard]] bool counts_up(std::size_t at, std::size_t least) const {
    const auto& others = across_.chosen;
    const auto breaks = [&](std::size_t one, std::size_t next) {
      const double step = value_at_(at, next) - value_at_(at, one);
      return least < kLeastSequence ? !(step >= 1 && step == std::floor(step) && std::isfinite(step))
                                    : step != 1;
    };
    // In a table made by a formula, the next line rises evenly too.
    const auto is_uneven = [&, second = lines_.chosen[1]](std::size_t one, std::size_t next) {
      return value_at_(second, next) - value_at_(second, one) !=
             value_at_(second, others[1]) - value_at_(second, others[0]);
    };
    return others.size() > std::max<std::size_t>(least - 1, 2) &&
           std::ranges::adjacent_find(others, breaks) == others.end() &&
           std::ranges::adjacent_find(others, is_uneven) != others.end();
  }

  /// Such as "Budget, 500" under the table.
  [[nodiscard]] bool is_stray_entry(std::size_t at) const {
    const auto& chosen = lines_.chosen;
    const auto allowed = [&](std::size_t line) {
      return std::ranges::count_if(across_.chosen,
                                   [&](std::size_t other) { return std::isfinite(value_at_(line, other)); });
    };
    auto first = chosen.end() - 1;
    while (first != chosen.begin() && !lines_.margin[*first].after_gap && allowed(*first) == 1) --first;
    return lines_.are_rows && first - chosen.begin() > 1 && lines_.margin[*first].after_gap &&
           !lines_.margin[first[-1]].after_gap && allowed(*first) == 1 && allowed(at) == 1 &&
           allowed(first[-1]) > 1;
  }

  template <class Holds>
  [[nodiscard]] bool holds_only(std::size_t line, Holds holds) const {
    return std::ranges::all_of(std::span(across_.chosen).first(std::min(across_.chosen.size(), kMostJudged)),
                               [&](std::size_t other) { return holds(value_at_(line, other)); });
  }

  /// A column in which few numbers come twice.
  [[nodiscard]] bool may_identify(std::size_t at) const {
    std::set<double> seen;
    const std::size_t count = std::min(across_.chosen.size(), kMostJudged);
    for (const std::size_t other : std::span(across_.chosen).first(count)) seen.insert(value_at_(at, other));
    return !lines_.are_rows && 2 * seen.size() >= count;
  }

  /// Years of birth or of service, where no value of a pair comes near.
  [[nodiscard]] bool holds_years(std::size_t at) const {
    const auto is_year = [](double value) {
      return std::isinf(value) || (value >= 1930 && value <= 2050 && value == std::floor(value));
    };
    return !lines_.are_rows && holds_only(at, is_year) && stands_apart(at, 3);
  }

  /// Its numbers lie outside the range of all the others, and it alone has a unit, or no fractions.
  [[nodiscard]] bool is_of_another_kind(std::size_t at) const {
    const auto is_alone_in = [&](auto has) {
      return has(at) &&
             std::ranges::none_of(std::span(lines_.chosen).first(std::min(lines_.chosen.size(), kMostJudged)),
                                  [&](std::size_t line) { return line != at && has(line); });
    };
    const auto has_unit = [&](std::size_t line) { return lines_.name(line).ends_with(')'); };
    const auto is_whole = [&](std::size_t line) {
      return holds_only(line, [](double value) { return value == std::floor(value); });
    };
    return (is_alone_in(has_unit) || is_alone_in(is_whole)) && stands_apart(at, 2);
  }

  /// All its values lie this many times above or below all the others.
  [[nodiscard]] bool stands_apart(std::size_t at, double factor) const {
    std::array<double, 2> least{kInfinity, kInfinity};
    std::array<double, 2> greatest{-kInfinity, -kInfinity};
    const auto scan = [&](std::size_t line) {
      for (const std::size_t other :
           std::span(across_.chosen).first(std::min(across_.chosen.size(), kMostJudged))) {
        const double value = value_at_(line, other);
        if (std::isinf(value) || std::isinf(value_at_(at, other))) continue;
        least.at(line == at ? 0 : 1) = std::min(least.at(line == at ? 0 : 1), value);
        greatest.at(line == at ? 0 : 1) = std::max(greatest.at(line == at ? 0 : 1), value);
      }
    };
    scan(at);
    std::ranges::for_each(std::span(lines_.chosen).first(std::min(lines_.chosen.size(), kMostJudged)), scan);
    // A line of one value is more likely a stand-in for "forbidden", or an idle agent.
    return across_.chosen.size() > 2 && (least[0] < greatest[0] || factor == 1) &&
           std::isfinite(least[0] + least[1]) && least[0] >= 0 && least[1] >= 0 &&
           (least[0] > factor * greatest[1] || factor * greatest[0] < least[1]);
  }

  const Source& source_;
  const PairFormat& format_;
  Lines& lines_;
  const Lines& across_;
  ValueAt value_at_;
  std::vector<std::pair<FactKind, std::size_t>> fact_lines_;
};

}  // namespace

bool describes_member(const Title& title, Side side) {
  return title.means(side == Side::agents ? "about an agent" : "about a task") && !title.is_numbered();
}

void note_fact(const Source& source, const std::string& place, std::string_view title, const FactKind& kind) {
  require_no_unit(source, place, title, kind);
  source.understanding().found_titles.emplace(kind.role, title);
  source.assign(place, title, fmt::format("each {}'s {}", kind_of(kind.side), kind.role));
  source.note(fmt::format("{} was read as each {}'s {}", quote(title), kind_of(kind.side), kind.role));
}

void refuse_in_doubt(const Source& source, const std::string& place, std::string_view title,
                     std::string_view evidence, Side side) {
  source.fail(place, fmt::format("{0} {1}, so it may be no {2}; say `ignore={3}` or `keep={3}`", quote(title),
                                 evidence, kind_of(side), printable(title)));
}

Facts sort_out_lines(const Source& source, const PairFormat& format, Lines& rows, Lines& columns,
                     const ValueAt& value_at) {
  LineSorter down(source, format, rows, columns, value_at);
  LineSorter across(source, format, columns, rows,
                    [&](std::size_t column, std::size_t row) { return value_at(row, column); });
  across.by_titles();
  down.by_titles();
  columns.chosen = across.by_summaries();
  rows.chosen = down.by_summaries();
  across.refuse_doubts();
  down.refuse_doubts();
  Facts facts;
  across.read_facts(facts);
  down.read_facts(facts);
  for (const Lines* lines : {&columns, &rows}) {
    if (!source.understanding().wants_roles) break;
    for (const std::size_t at : lines->chosen)
      source.assign(lines->are_rows ? source.place(lines->margin[at].line)
                                    : source.column_place(lines->margin[at].column),
                    lines->name(at), kind_of(lines->side));
  }
  return facts;
}

}  // namespace allotter::app
