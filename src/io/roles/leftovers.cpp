#include "io/roles/leftovers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "io/roles/notation.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

/// Text, addresses, identifiers and time stamps say who a row is about, and nothing that a plan must heed.
bool is_harmless(std::string_view cell, const Profile& held) {
  const Title title(cell);
  const bool is_quiz = cell.ends_with(']') && means(in_brackets(cell), "quiz");
  const bool numbers_rows = held.is_sequence && (cell.empty() || title.means("serial") || title.means("id"));
  return held.filled == held.missing || is_quiz || numbers_rows || title.means("timestamp") ||
         title.means("email") || title.means("label") ||
         (title.means("remark") && held.texts >= held.numbers) ||
         (title.means("id") && (held.is_distinct() || held.numbers == 0 || title.words().back() == "id"));
}

bool could_be_rule(std::string_view cell, const Profile& held, std::size_t named) {
  const Title title(cell);
  const std::size_t values = held.numbers + held.times + held.dates + held.marks + held.crosses + held.given;
  const bool is_own_name = title.means("name") || title.means("first name") || title.means("last name");
  return 2 * values >= held.filled - held.missing || title.mentions("rule") || title.mentions("negation") ||
         (title.is_numbered() && !held.is_distinct()) || rank_in_title(cell) ||
         (title.means("task") && !title.means("homeroom") && held.different > 1) ||
         (2 * named > held.different && !is_own_name);
}

}  // namespace

std::string title_or_place(std::string_view title, std::size_t column) {
  return title.empty() ? fmt::format("column {}", column + 1) : std::string(title);
}

void Leftovers::sample(const Rows& rows) {
  constexpr std::size_t kMostCells = 200;
  for (Column& column : columns_) {
    if (column.cells.size() < kMostCells && !rows.text(column.at).empty())
      column.cells.emplace_back(clipped(rows.text(column.at), kMostCells));
  }
}

std::vector<std::string> Leftovers::names() const {
  std::vector<std::string> names;
  for (const auto& [at, title, cells] : columns_) {
    if (!title.empty() || !cells.empty())
      names.push_back(title.empty() ? title_or_place(title, at) : quote(title));
  }
  return names;
}

void Leftovers::judge(const Source& source, std::span<const UnreadRule> rules,
                      std::span<const Names* const> members) const {
  for (const auto& [at, title, cells] : columns_) {
    const Profile held(source, std::vector<std::string_view>(cells.begin(), cells.end()));
    if (held.filled == held.missing) continue;
    const std::string name = title_or_place(title, at);
    std::size_t named = 0;
    for (const Names* names : members) named = std::max(named, held.names_among(*names, source));
    for (const auto& [hint, holds, what] : rules) {
      const bool has_cells =
          holds == Holds::names ? 2 * named > held.different && held.numbers == 0 : suits(holds, title, held);
      if (has_cells && (hint.empty() || Title(title).mentions(hint)))
        source.fail(source.column_place(at),
                    fmt::format("{} seems to give {}, which cannot be read yet; `ignore={}` plans without it",
                                quote(name), what, printable(name)));
    }
    if (!is_harmless(title, held) && could_be_rule(title, held, named)) source.doubt({name});
  }
}

}  // namespace allotter::io
