#include "io/bytes/understanding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {
namespace {

/// The text without its digits and all that stands in quotes or backticks, and the first name in quotes.
std::pair<std::string, std::string_view> kind_and_subject(std::string_view text) {
  std::string kind;
  std::string_view subject;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char mark = text[at];
    if (mark != '`' && (mark != '\'' || (at > 0 && text[at - 1] != ' '))) {
      if (mark < '0' || mark > '9') kind += mark;
      continue;
    }
    // An apostrophe inside a name has a letter after it.
    std::size_t end = text.find(mark, at + 1);
    while (end < text.size() - 1 && std::string_view(" ,;:.?").find(text[end + 1]) == std::string_view::npos)
      end = text.find(mark, end + 1);
    end = std::min(end, text.size() - 1);
    if (subject.empty() && mark == '\'') subject = text.substr(at, end + 1 - at);
    at = end;
  }
  return {kind, subject};
}

constexpr std::size_t kWholeNotesOfAKind = 3;

}  // namespace

void Notes::add(std::string_view file, std::string_view text, bool is_omission) {
  // Guesses past this many are dropped. There are too few kinds of omission to need a limit.
  constexpr std::size_t kMostNotes = 200;
  std::string line = fmt::format("{}: {}", file, text);
  if ((!is_omission && pending_.size() >= kMostNotes) || !seen_.insert(line).second) return;
  const auto [shape, subject] = kind_and_subject(text);
  Kind& kind = kinds_[fmt::format("{}: {}", file, shape)];
  if (++kind.count <= kWholeNotesOfAKind) {
    kind.last = pending_.size();
    pending_.push_back({std::move(line), is_omission});
  } else if (!subject.empty()) {
    kind.subjects.emplace_back(subject);
  }
}

std::vector<Note> Notes::take() {
  for (const auto& [shape, kind] : std::exchange(kinds_, {})) {
    if (kind.count <= kWholeNotesOfAKind) continue;
    pending_[kind.last].text += fmt::format(" ({} more like this{}{})", kind.count - kWholeNotesOfAKind,
                                            kind.subjects.empty() ? "" : ": ", in_words(kind.subjects));
  }
  return std::exchange(pending_, {});
}

std::string assumptions_of(const std::vector<Doubt>& doubts) {
  constexpr std::size_t kMostNamed = 6;
  std::vector<std::string> unread;
  std::vector<std::string> clauses;
  for (const auto& [title, taken_for] : doubts) {
    if (taken_for.empty()) unread.push_back(quote(title));
    if (!taken_for.empty()) clauses.push_back(fmt::format("{} is {}", quote(title), taken_for));
  }
  if (!unread.empty())
    clauses.insert(clauses.begin(), fmt::format("{} {} not matter", in_words(unread, kMostNamed),
                                                unread.size() > 1 ? "do" : "does"));
  return in_words(clauses, kMostNamed);
}

std::vector<NameList::Part> NameList::parts_of(std::string_view list) {
  std::vector<Part> parts;
  for (const auto part : std::views::split(list, ',')) {
    const std::string_view text = trimmed({part.begin(), part.end()});
    if (!text.empty()) parts.push_back({std::string(text), name_key(text)});
  }
  return parts;
}

NameList::NameList(std::string_view list) : parts_(parts_of(list)) {}

bool NameList::has(std::string_view name) {
  if (parts_.empty()) return false;
  const auto found = std::ranges::search(parts_, parts_of(name), {}, &Part::key, &Part::key);
  for (Part& part : parts_) {
    if (std::ranges::count(found, part.key, &Part::key) > 0) part.is_met = true;
  }
  return !found.empty();
}

std::vector<std::string> NameList::unmet() const {
  std::vector<std::string> names;
  for (const Part& part : parts_) {
    if (!part.is_met) names.push_back(part.text);
  }
  return names;
}

}  // namespace allotter::io
