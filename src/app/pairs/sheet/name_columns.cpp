#include "app/pairs/sheet/name_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "io/bytes/unicode.hpp"
#include "io/table/dates.hpp"
#include "io/table/names.hpp"
#include "io/table/table.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

/// How surely a title alone says that its column names the agents.
int naming_rank(std::string_view cell) {
  const auto is_one_of = [&](const Titles& titles) {
    return std::ranges::any_of(titles, [&](std::string_view title) { return is_titled(cell, title); });
  };
  if (is_one_of({"agent", "worker", "employee", "person", "staff", "작업자"})) return 3;
  return is_one_of({"name", "이름", "성명"}) ? 2 : static_cast<int>(means(cell, "id"));
}

/// In every order of day and month in which both are dates.
bool is_surely_before(std::string_view one, std::string_view other) {
  const auto first = parse_time(one);
  const auto second = parse_time(other);
  bool is_before = false;
  for (std::size_t order = 0; first && second && order < first->days.size(); ++order) {
    if (!first->days.at(order) || !second->days.at(order)) continue;
    is_before =
        std::pair(first->days.at(order), first->seconds) < std::pair(second->days.at(order), second->seconds);
    if (!is_before) break;
  }
  return is_before;
}

}  // namespace

bool is_corner_title(std::string_view corner) {
  return naming_rank(corner) > 0 || is_titled(corner, "cost") || lower_case(corner).ends_with("name") ||
         (corner.find_first_of("/\\") != std::string_view::npos && !parse_time(corner));
}

bool may_be_corner_title(std::string_view corner) {
  return std::ranges::any_of(
      Titles{"agent", "task", "name", "label", "serial", "site", "value"},
      [title = Title(corner)](std::string_view meaning) { return title.means(meaning); });
}

Margin margin_at(const Row& row, std::size_t column) {
  return {.text = std::string(row.cells[column]),
          .line = row.line,
          .column = static_cast<std::uint32_t>(column),
          .is_typed = column < row.is_typed.size() && row.is_typed[column],
          .is_quoted = std::ranges::binary_search(row.quoted, column),
          .after_gap = row.after_gap};
}

NameColumns::NameColumns(const Source& source, std::span<const std::string> titles,
                         std::span<const Contents> contents, std::span<const std::size_t> candidates,
                         std::string_view role)
    : name(candidates[0]) {
  const auto first_where = [&](const auto& holds) {
    const auto found = std::ranges::find_if(candidates, holds);
    return found == candidates.end() ? std::nullopt : std::optional(*found);
  };
  const auto text_that_means = [&](std::string_view meaning) {
    const auto fits = [&](std::size_t at) { return contents[at].is_text() && means(titles[at], meaning); };
    const auto distinct = first_where([&](std::size_t at) { return fits(at) && contents[at].is_distinct; });
    return distinct ? distinct : first_where(fits);
  };
  const auto rank = [&](std::size_t at) {
    return means(titles[at], "remark") ? -1 : naming_rank(titles[at]);
  };
  for (const std::size_t at : candidates) {
    if (contents[at].is_text() && rank(at) > rank(name)) name = at;
  }
  timestamp =
      first_where([&](std::size_t at) { return contents[at].is_dates() && means(titles[at], "timestamp"); });
  // Weaker words count only against a first column that makes poor names.
  const Contents& held = contents[name];
  const bool is_aside = means(titles[name], "timestamp") || means(titles[name], "email");
  if (is_aside ||
      (rank(name) < 2 && (held.is_sequence || !held.is_distinct || (rank(name) < 1 && held.numbers > 0)))) {
    auto better = text_that_means("name");
    if (!better) better = text_that_means(role);
    if (!better && (held.is_sequence || (is_aside && rank(name) < 1)))
      better = first_where([&](std::size_t at) {
        return (contents[at].is_text() && contents[at].is_distinct && contents[at].filled >= held.filled &&
                rank(at) >= 0) ||
               (is_aside && rank(at) > 0);
      });
    name = better.value_or(name);
  }
  const auto given = first_where([&](std::size_t at) { return has_given_role(source, titles[at], role); });
  const auto first_name = text_that_means("first name");
  const auto last_name = text_that_means("last name");
  if (given) {
    name = *given;
  } else if (first_name && last_name && (rank(name) < 2 || name == first_name)) {
    const bool is_korean = titles[*last_name] == "성";
    source.note(fmt::format("{} and {} were joined into one name", quote(titles[*first_name]),
                            quote(titles[*last_name])));
    name = is_korean ? *last_name : *first_name;
    second = is_korean ? first_name : last_name;
    joint = is_korean ? "" : " ";
  }
  // A form numbers its responses, not its people.
  for (const std::string_view meaning : {"id", "label", "email", "homeroom"}) {
    if (identifier) break;
    identifier = first_where([&](std::size_t at) {
      return at != name && contents[at].filled > 0 && means(titles[at], meaning) &&
             (timestamp ? !contents[at].is_sequence : meaning != "homeroom");
    });
  }
  is_certain = given || name != candidates[0] ||
               (!is_corner_title(titles[name]) && may_be_corner_title(titles[name]) &&
                !means(titles[name], "value") && held.is_distinct && held.wholes == held.filled);
}

Margin NameColumns::read(const Row& row, const Source& source) const {
  Margin margin = margin_at(row, name);
  if (second && !row.cells[*second].empty()) {
    margin.text.append(margin.text.empty() ? "" : joint).append(row.cells[*second]);
    for (const std::size_t half : {name, *second}) source.add_alias(row.cells[half], margin.text);
  }
  // The label of a row of totals may stand in any column before the names.
  if (const std::size_t first = first_filled(row);
      margin.text.empty() && first < name && totals_label(row.cells[first]) != TotalsLabel::none)
    return margin_at(row, first);
  if (timestamp) margin.timestamp = row.cells[*timestamp];
  if (identifier) margin.identifier = row.cells[*identifier];
  return margin;
}

void NameColumns::settle_namesakes(const Source& source, std::span<Margin> rows,
                                   std::vector<std::size_t>& chosen) const {
  if (!timestamp && !identifier) return;
  std::unordered_map<std::string, std::vector<std::size_t>> namesakes;
  for (const std::size_t at : chosen) namesakes[name_key(rows[at].text)].push_back(at);
  std::vector<std::size_t> kept;
  std::vector<std::pair<std::size_t, std::string>> renamed;
  for (const std::size_t at : chosen) {
    const std::vector<std::size_t>& all = namesakes[name_key(rows[at].text)];
    const auto is_same = [&](std::size_t other) {
      return name_key(rows[other].identifier) == name_key(rows[at].identifier);
    };
    std::size_t latest = *std::ranges::find_if(all, is_same);
    for (const std::size_t other : all) {
      if (other > latest && is_same(other) &&
          !is_surely_before(rows[other].timestamp, rows[latest].timestamp))
        latest = other;
    }
    const std::string place = source.place(rows[at].line);
    if (timestamp && latest != at && !rows[at].text.empty()) {
      source.note_omission(fmt::format("{}: {} answered again in {}, so this answer was left out", place,
                                       quote(rows[at].text), source.place(rows[latest].line)));
      source.assign(place, rows[at].text, "an earlier answer, not read");
      continue;
    }
    kept.push_back(at);
    if (!rows[at].identifier.empty() && !std::ranges::all_of(all, is_same))
      renamed.emplace_back(at, fmt::format("{} ({})", rows[at].text, std::string_view(rows[at].identifier)));
  }
  if (!renamed.empty())
    source.note(fmt::format("namesakes were told apart, as in {}", quote(renamed[0].second)));
  for (auto& [at, text] : renamed) rows[at].text = std::move(text);
  for (const std::size_t at : kept) source.add_alias(rows[at].identifier, rows[at].text);
  chosen = std::move(kept);
}

std::vector<std::string> names_of(const Source& source, std::span<const Margin> cells,
                                  const std::vector<std::size_t>& chosen, std::string_view kind) {
  Names names;
  for (const std::size_t at : chosen) {
    source.poll_now_and_then();
    const Margin& cell = cells[at];
    if (const auto cause = why_no_name(cell.text, cell.is_typed, kind))
      source.fail(source.place(cell.line, cell.column), *cause);
    const Index count = names.size();
    const Index index = names.merge(cell.text, source);
    if (index == count) continue;
    const Margin& first = cells[chosen[index]];
    const std::string remedy =
        composed(first.text) != composed(cell.text)
            ? fmt::format("; if they are two, give `keep={}`", printable(clipped(cell.text, 60)))
        : first.line != cell.line
            ? "; make the names differ, or add a column ID. If each row is one pair, give `format=list`"
            : "";
    source.fail(source.place(cell.line, cell.column),
                fmt::format("the {} name {} is repeated from {}{}", kind, quote(cell.text),
                            source.place(first.line, first.column), remedy));
  }
  return names.all();
}

}  // namespace allotter::app
