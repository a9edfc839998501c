#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/write/document.hpp"

namespace allotter::io {
namespace {

/// Whether a spreadsheet would run the text as a formula. Leading apostrophes are skipped, so that a name
/// such as '=A1 gets a guard too, and the reader can always remove exactly one.
bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

std::string csv_cell(const std::string& name) {
  std::string text = needs_guard(name) ? '\'' + name : name;
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos && !text.starts_with(' ') && !text.ends_with(' '))
    return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_cell(const std::optional<Number>& number) { return number ? number->to_string() : ""; }

}  // namespace

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell) ? cell.substr(1) : cell;
}

std::string to_csv(const Sheet& sheet) {
  std::string text = fmt::format("{}\n", fmt::join(sheet.columns, ","));
  for (std::size_t row = 0; row < sheet.rows; ++row) {
    for (const Field& field : sheet.row(row)) {
      text += std::visit([](const auto& value) { return csv_cell(value); }, field);
      text += ',';
    }
    text.back() = '\n';
  }
  // Excel reads a file as UTF-8 only if it starts with a byte order mark.
  const bool ascii = std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
  return ascii ? text : "\xef\xbb\xbf" + text;
}

}  // namespace allotter::io
