#include "app/pairs/sheet/name_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "io/bytes/unicode.hpp"
#include "io/roles/table.hpp"
#include "io/table/dates.hpp"
#include "io/table/names.hpp"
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

/// "Ana" and "Ana Lee" may be. Siblings who share an address may not.
bool may_be_one_person(const std::string& one, const std::string& other) {
  auto shorter = Title(one).words();
  auto longer = Title(other).words();
  if (shorter.size() > longer.size()) shorter.swap(longer);
  return std::ranges::all_of(shorter,
                             [&](const std::string& word) { return std::ranges::count(longer, word) > 0; });
}

/// Of the answers that one person sent to a form, keeps the latest.
void drop_earlier_answers(const Source& source, std::span<Margin> rows, std::vector<std::size_t>& chosen,
                          bool is_identifier_personal) {
  std::unordered_map<std::string, std::size_t> first_with_identifier;
  std::unordered_map<std::string, std::size_t> latest;
  std::vector<const std::size_t*> latest_of(rows.size());
  for (const std::size_t at : chosen) {
    const std::string identifier = name_key(rows[at].identifier);
    std::string_view name = rows[at].text;
    if (is_identifier_personal && !identifier.empty()) {
      const std::string& first = rows[first_with_identifier.try_emplace(identifier, at).first->second].text;
      if (may_be_one_person(first, rows[at].text)) {
        name = first;
      } else {
        source.note_omission(fmt::format("{} and {} both gave {}, and were taken to be two people",
                                         quote(first), quote(name), quote(rows[at].identifier)));
      }
    }
    std::size_t& last = latest.try_emplace(name_key(name) + '\n' + identifier, at).first->second;
    if (last != at && !is_surely_before(rows[at].timestamp, rows[last].timestamp)) last = at;
    latest_of[at] = &last;
  }
  std::erase_if(chosen, [&](std::size_t at) {
    if (*latest_of[at] == at || rows[at].text.empty()) return false;
    const std::string place = source.place(rows[at].line);
    source.note_omission(fmt::format("{}: {} answered again in {}, so this answer was left out", place,
                                     quote(rows[at].text), source.place(rows[*latest_of[at]].line)));
    source.assign(place, rows[at].text, "an earlier answer, not read");
    return true;
  });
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
                         std::span<const Profile> profiles, std::span<const std::size_t> candidates,
                         std::string_view role)
    : name(candidates[0]) {
  const auto first_where = [&](const auto& holds) {
    const auto found = std::ranges::find_if(candidates, holds);
    return found == candidates.end() ? std::nullopt : std::optional(*found);
  };
  const auto text_that_means = [&](std::string_view meaning) {
    const auto fits = [&](std::size_t at) { return profiles[at].is_text() && means(titles[at], meaning); };
    const auto distinct = first_where([&](std::size_t at) { return fits(at) && profiles[at].is_distinct(); });
    return distinct ? distinct : first_where(fits);
  };
  const auto rank = [&](std::size_t at) {
    return means(titles[at], "remark") ? -1 : naming_rank(titles[at]);
  };
  for (const std::size_t at : candidates) {
    if (profiles[at].is_text() && rank(at) > rank(name)) name = at;
  }
  timestamp =
      first_where([&](std::size_t at) { return profiles[at].is_dates() && means(titles[at], "timestamp"); });
  // Weaker words count only against a first column that makes poor names.
  const Profile& held = profiles[name];
  const bool is_aside = means(titles[name], "timestamp") || means(titles[name], "email");
  if (is_aside ||
      (rank(name) < 2 && (held.is_sequence || !held.is_distinct() || (rank(name) < 1 && held.numbers > 0)))) {
    auto better = text_that_means("name");
    if (!better) better = text_that_means(role);
    const bool holds_values =
        rank(name) < 1 && held.numbers > 0 && (!held.is_distinct() || held.wholes < held.numbers);
    if (!better && (held.is_sequence || holds_values || (is_aside && rank(name) < 1)))
      better = first_where([&](std::size_t at) {
        return (profiles[at].is_text() && profiles[at].is_distinct() &&
                profiles[at].filled >= held.filled - held.missing && rank(at) >= 0) ||
               (is_aside && rank(at) > 0);
      });
    name = better.value_or(name);
  }
  const auto given = first_where([&](std::size_t at) { return has_given_role(source, titles[at], role); });
  const auto first_name = text_that_means("first name");
  auto last_name = text_that_means("last name");
  // Beside "Vorname", a "Name" of one word is the last name.
  const auto has_space = [](const std::string& cell) { return cell.find(' ') != std::string::npos; };
  const bool is_last_name =
      first_name && name != first_name && (!last_name || last_name == name) && rank(name) == 2 &&
      2 * std::ranges::count_if(profiles[name].cells, has_space) < std::ssize(profiles[name].cells);
  if (is_last_name) last_name = name;
  if (given) {
    name = *given;
  } else if (first_name && last_name && (rank(name) < 2 || name == first_name || is_last_name)) {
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
      return at != name && profiles[at].filled > 0 && means(titles[at], meaning) &&
             (timestamp ? !profiles[at].is_sequence : meaning != "homeroom");
    });
    is_identifier_personal = meaning == "id" || meaning == "email";
  }
  is_certain = given || name != candidates[0] ||
               (!is_corner_title(titles[name]) && may_be_corner_title(titles[name]) &&
                !means(titles[name], "value") && held.is_distinct() && held.wholes == held.filled);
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

void NameColumns::resolve_namesakes(const Source& source, std::span<Margin> rows,
                                    std::vector<std::size_t>& chosen) const {
  if (timestamp) drop_earlier_answers(source, rows, chosen, is_identifier_personal);
  if (!identifier) return;
  std::unordered_map<std::string, std::size_t> uses;
  for (const std::size_t at : chosen) ++uses[name_key(rows[at].text)];
  std::unordered_map<std::string, std::size_t> uses_with_identifier;
  const auto both = [&](std::size_t at) {
    return name_key(rows[at].text) + '\n' + name_key(rows[at].identifier);
  };
  for (const std::size_t at : chosen) ++uses_with_identifier[both(at)];
  bool has_told = false;
  for (const std::size_t at : chosen) {
    source.poll_now_and_then();
    Margin& row = rows[at];
    if (!row.identifier.empty() && uses[name_key(row.text)] > uses_with_identifier[both(at)]) {
      row.text = fmt::format("{} ({})", row.text, std::string_view(row.identifier));
      if (!std::exchange(has_told, true))
        source.note(fmt::format("namesakes were told apart, as in {}", quote(row.text)));
    }
    source.add_alias(row.identifier, row.text);
  }
}

Names names_of(const Source& source, std::span<const Margin> cells, const std::vector<std::size_t>& chosen,
               std::string_view kind) {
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
  return names;
}

}  // namespace allotter::app
