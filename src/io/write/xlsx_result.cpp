#include <fmt/format.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <clocale>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <system_error>

#include "allotter/error.hpp"
#include "core/base/text.hpp"
#include "io/workbook/workbook.hpp"
#include "io/write/document.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kMostCellCharacters = 32'767;
/// Leaves room in a cell for the escapes.
constexpr std::size_t kLongestSummaryText = 10'000;
/// From here on, a double cannot hold every integer.
constexpr double kLeastInexactInteger = 0x1p53;
/// Column widths, in characters. A spreadsheet rounds a number to fit its column.
constexpr std::size_t kWidestNumber = 12;
constexpr double kColumnPadding = 2;
constexpr double kNarrowestColumn = 8;
constexpr double kWidestColumn = 60;

/// The content exceeds a limit of the xlsx format.
class FormatLimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

[[noreturn]] void fail_workbook(std::errc code, const std::string& cause) {
  throw std::system_error(
      std::make_error_code(code),
      fmt::format("the workbook cannot be written; is there room for its scratch files in {}? ({})",
                  std::filesystem::temp_directory_path().string(), cause));
}

/// Puts this thread in the "C" locale while it lives. libxlsxwriter formats numbers with printf, which would
/// write 1,5 under a caller's decimal comma.
class ScopedCLocale {
 public:
  ScopedCLocale() {
    if (own_ == nullptr) throw std::bad_alloc();
    callers_ = uselocale(own_);
  }
  ScopedCLocale(const ScopedCLocale&) = delete;
  ScopedCLocale& operator=(const ScopedCLocale&) = delete;
  ~ScopedCLocale() {
    uselocale(callers_);
    freelocale(own_);
  }

 private:
  locale_t own_ = newlocale(LC_ALL_MASK, "C", nullptr);
  locale_t callers_ = nullptr;
};

/// libxlsxwriter writes only to a named file.
struct ScratchFile {
  ScratchFile() {
    const int file = mkstemp(path.data());
    if (file < 0) fail_workbook(static_cast<std::errc>(errno), path);
    close(file);
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path.c_str()); }

  std::string folder = std::filesystem::temp_directory_path().string();
  std::string path = folder + "/allotter-XXXXXX";
};

/// Replaces each character that XML cannot hold by the xlsx escape _xHHHH_. Where the text already looks like
/// an escape, its underscore is escaped, so that it reads back unchanged.
std::string escaped_for_sheet(std::string_view text) {
  constexpr std::size_t kEscapeLength = 7;
  std::string escaped;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const std::string_view next = text.substr(at, kEscapeLength);
    if (next.starts_with("\uFFFE") || next.starts_with("\uFFFF")) {
      escaped += next.starts_with("\uFFFE") ? "_xFFFE_" : "_xFFFF_";
      at += 2;
      continue;
    }
    // libxlsxwriter takes a text in <r> tags for its own markup.
    const bool is_special =
        (byte < ' ' && byte != '\n' && byte != '\t') || (at == 0 && next.starts_with("<r>")) ||
        (next.size() == kEscapeLength && next.starts_with("_x") && whole_number(next.substr(2, 4), 16));
    escaped += is_special ? fmt::format("_x{:04X}_", byte) : std::string(1, text[at]);
  }
  return escaped;
}

/// Returns the width of what it wrote. A number that a double would change is written as text.
std::size_t write_field(lxw_worksheet* sheet, std::size_t row, std::size_t column, const Field& field,
                        lxw_format* format) {
  const auto* number = std::get_if<std::optional<Number>>(&field);
  if (number != nullptr && !*number) return 0;
  const std::string text = number != nullptr ? (*number)->to_string() : std::get<std::string>(field);
  const double value = number != nullptr ? (*number)->to_double() : 0;
  const bool as_number = number != nullptr && std::isfinite(value) &&
                         !((*number)->is_integer() && std::abs(value) >= kLeastInexactInteger);
  const lxw_error error =
      as_number ? worksheet_write_number(sheet, row, column, value, format)
                : worksheet_write_string(sheet, row, column, escaped_for_sheet(text).c_str(), format);
  if (error == LXW_ERROR_MAX_STRING_LENGTH_EXCEEDED) {
    const char* how = escaped_for_sheet(text) == text ? "" : ", with its escapes,";
    throw FormatLimitError(
        fmt::format("row {}, column {}: {}{} is longer than the {} characters that a cell holds", row + 1,
                    column + 1, quote(text), how, kMostCellCharacters));
  }
  if (error != LXW_NO_ERROR) fail_workbook(std::errc::io_error, lxw_strerror(error));
  return as_number ? std::min(text.size(), kWidestNumber) : text.size();
}

void write_sheet(lxw_workbook* book, const NamedSheet& named, lxw_format* bold) {
  const auto& [name, sheet] = named;
  if (sheet.rows >= kMostSheetRows || sheet.columns.size() > kMostSheetColumns)
    throw FormatLimitError(fmt::format("{} and {} are more than a sheet holds",
                                       counted(sheet.rows + 1, "row"),
                                       counted(sheet.columns.size(), "column")));
  lxw_worksheet* page = workbook_add_worksheet(book, name.c_str());
  if (page == nullptr) throw std::bad_alloc();
  std::vector<std::size_t> widths;
  widths.reserve(sheet.columns.size());
  for (const std::string& title : sheet.columns)
    widths.push_back(write_field(page, 0, widths.size(), title, bold));
  for (std::size_t row = 0; row < sheet.rows; ++row) {
    const std::vector<Field> fields = sheet.row(row);
    for (std::size_t column = 0; column < fields.size(); ++column)
      widths[column] = std::max(widths[column], write_field(page, row + 1, column, fields[column], nullptr));
  }
  for (std::size_t column = 0; column < widths.size(); ++column) {
    const double width = static_cast<double>(widths[column]) + kColumnPadding;
    worksheet_set_column(page, column, column, std::clamp(width, kNarrowestColumn, kWidestColumn), nullptr);
  }
  worksheet_freeze_panes(page, 1, 0);
}

Sheet summary_sheet(const Document& document) {
  constexpr std::size_t kMostNotes = 200;
  const Summary& summary = document.summary;
  const std::string answer = verdict(document);
  std::vector<std::vector<Field>> rows{
      {"answer", clipped(answer.substr(0, answer.size() - 1), kLongestSummaryText)},
      {"problem", document.problem},
      {"method", document.method},
      {"sense", std::string(to_string(summary.sense))},
      {"status", std::string(to_string(summary.status))},
      {"stopped_by", std::string(to_string(summary.stopped_by))},
      {"objective", summary.objective},
      {"bound", summary.bound},
      {"gap", std::optional<Number>(summary.gap)},
      {"seed", Number(document.seed)},
      {"seconds", Number(document.read_seconds + summary.seconds)}};
  for (const Note& note : document.notes)
    rows.push_back({note.is_omission ? "not read" : "guess", clipped(note.text, kLongestSummaryText)});
  for (const std::string& note : document.remarks) {
    if (rows.size() < kMostNotes) rows.push_back({"note", clipped(note, kLongestSummaryText)});
  }
  return sheet_of({"item", "result"}, std::move(rows));
}

}  // namespace

std::string to_workbook(const std::vector<NamedSheet>& sheets, const std::string& file) {
  const ScopedCLocale c_locale;
  ScratchFile scratch;
  lxw_workbook_options options{};
  options.tmpdir = scratch.folder.data();
  std::unique_ptr<lxw_workbook, decltype(&lxw_workbook_free)> book(
      workbook_new_opt(scratch.path.c_str(), &options), lxw_workbook_free);
  lxw_format* bold = book ? workbook_add_format(book.get()) : nullptr;
  if (bold == nullptr) throw std::bad_alloc();
  format_set_bold(bold);
  for (const NamedSheet& sheet : sheets) {
    try {
      write_sheet(book.get(), sheet, bold);
    } catch (const FormatLimitError& error) {
      const auto& [name, content] = sheet;
      throw std::system_error(std::make_error_code(std::errc::value_too_large),
                              fmt::format("{}: cannot be written: sheet {}: {}; save it as CSV or JSON", file,
                                          quote(name), error.what()));
    }
  }
  if (const lxw_error error = workbook_close(book.release()); error != LXW_NO_ERROR)
    fail_workbook(std::errc::io_error, lxw_strerror(error));
  std::ifstream copy(scratch.path, std::ios::binary);
  std::string content(std::istreambuf_iterator<char>(copy), {});
  // The library does not notice when its own scratch files are cut short, as on a full disk.
  try {
    Source written("the scratch copy", content, {});
    for (const std::string& name : written.workbook().sheet_names()) written.workbook().verify(name, written);
  } catch (const InputError& error) {
    fail_workbook(std::errc::io_error, error.what());
  }
  return content;
}

std::string to_xlsx(const Document& document, const std::string& file) {
  return to_workbook({{"Summary", summary_sheet(document)}, {"Plan", document}}, file);
}

}  // namespace allotter::io
