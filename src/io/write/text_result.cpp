#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "io/write/document.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kMostRows = 30;

std::string shown_field(const Field& field) {
  return field.index() == 0 ? printable(std::get<0>(field)) : shown(std::get<1>(field));
}

/// The terminal columns that a text fills. fmt pads by the same measure, and counts Korean as two.
std::size_t display_width(const std::string& text) {
  const std::size_t room = 2 * text.size();
  return room - (fmt::formatted_size("{:{}}", text, room + 1) - text.size() - 1);
}

std::string plan_table(const Sheet& sheet) {
  const std::size_t count = sheet.rows > kMostRows ? kMostRows - 10 : sheet.rows;
  if (count == 0) return "";
  std::vector<std::vector<std::string>> lines{sheet.columns};
  for (std::size_t row = 0; row < count; ++row) {
    auto& line = lines.emplace_back();
    for (const Field& field : sheet.row(row)) line.push_back(shown_field(field));
  }
  const std::vector<Field> first = sheet.row(0);
  std::vector<std::size_t> widths(first.size());
  for (const auto& line : lines) {
    for (std::size_t k = 0; k < widths.size(); ++k) widths[k] = std::max(widths[k], display_width(line[k]));
  }
  std::string text;
  for (const auto& line : lines) {
    for (std::size_t k = 0; k < widths.size(); ++k) {
      const std::string padding(widths[k] - display_width(line[k]), ' ');
      text += (first[k].index() == 0 ? line[k] + padding : padding + line[k]) + "  ";
    }
    text.resize(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  if (count < sheet.rows)
    text += fmt::format("... and {} more rows; -o plan.csv saves the whole plan\n", sheet.rows - count);
  return text + '\n';
}

/// A long run of one role is shown by its ends.
std::string role_lines(const std::vector<Role>& roles) {
  constexpr std::ptrdiff_t kLongestRun = 40;
  std::size_t place_width = 0;
  std::size_t title_width = 0;
  for (const Role& one : roles) {
    place_width = std::max(place_width, display_width(one.place));
    title_width = std::max(title_width, display_width(quote(one.title)));
  }
  std::string text;
  for (auto first = roles.begin(), end = first; first != roles.end(); first = end) {
    end = std::find_if(first, roles.end(),
                       [&](const Role& one) { return one.role != first->role || one.file != first->file; });
    if (first == roles.begin() || first[-1].file != first->file) text += printable(first->file) + '\n';
    for (auto one = first; one != end; ++one) {
      if (one - first == kLongestRun / 2 && end - first > kLongestRun) {
        text += fmt::format("  ... and {} more\n", end - first - kLongestRun);
        one = end - kLongestRun / 2;
      }
      text += fmt::format("  {:{}}  {:{}}  {}\n", one->place, place_width, quote(one->title), title_width,
                          printable(one->role));
    }
  }
  return text + '\n';
}

}  // namespace

std::string_view why_stopped(StopReason reason) {
  switch (reason) {
    case StopReason::gap:
      return "the gap asked for was reached";
    case StopReason::time_limit:
      return "time ran out";
    case StopReason::work_limit:
      return "the work limit was reached";
    case StopReason::stall:
      return "the search stopped improving";
    case StopReason::interrupt:
      return "the run was interrupted";
    default:
      return "the method ran its course";
  }
}

std::string verdict(const Document& document) {
  const Summary& summary = document.summary;
  const bool has_choice = document.plain_answer.empty();
  const std::string value = has_choice
                                ? fmt::format("{}: {}", document.objective_title, shown(summary.objective))
                                : document.plain_answer;
  const std::string proviso = document.doubts.empty() ? "" : ", if " + assumptions_of(document.doubts);
  if (document.roles) return fmt::format("Read {}.\nNothing was solved.\n", printable(document.input));
  if (const auto& violations = document.violations) {
    if (violations->empty()) return fmt::format("{}. The plan is valid{}.\n", value, proviso);
    std::string text = fmt::format("{}The plan breaks {}:\n", summary.objective ? value + ". " : "",
                                   counted(violations->size(), "rule"));
    for (const Violation& violation : *violations)
      text += fmt::format("  {}\n", printable(violation.message));
    return text;
  }
  if (summary.status == Status::optimal)
    return fmt::format("{}{}{}.\n", value, has_choice ? ", proved optimal" : "", proviso);
  if (summary.status == Status::infeasible)
    return fmt::format("No plan exists (infeasible){}: {}.\n", proviso, printable(summary.reason));
  if (summary.status == Status::unknown)
    return fmt::format("No plan was found: {}.\n", why_stopped(summary.stopped_by));
  std::string text = fmt::format("{}, not proved best: {}.\n", value, why_stopped(summary.stopped_by));
  if (summary.bound && summary.gap) {
    text += fmt::format("No plan can beat {}, a gap of {:.3g}%.\n", shown(summary.bound), 100 * *summary.gap);
  }
  if (!proviso.empty()) text += fmt::format("The plan is valid{}.\n", proviso);
  if (!summary.reason.empty())
    text += fmt::format("There is no bound: {}. Please report this.\n", summary.reason);
  return text;
}

std::string shown(const std::optional<Number>& number) {
  if (!number) return "-";
  return number->is_integer() ? number->to_string() : fmt::format("{:.10g}", number->to_double() + 0.0);
}

std::vector<std::string> omissions(const Document& document) {
  std::vector<std::string> lines;
  for (const Note& note : document.notes) {
    if (note.is_omission) lines.push_back("Note: " + printable(note.text) + '.');
  }
  return lines;
}

std::string to_text(const Document& document) {
  std::string text =
      (document.roles ? role_lines(*document.roles) : plan_table(document.overview.value_or(document))) +
      verdict(document);
  for (const std::string& line : omissions(document)) text += line + '\n';
  for (const std::string& note : document.remarks) text += note + '\n';
  return printable_lines(text);
}

}  // namespace allotter::io
