#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/table/row_reader.hpp"
#include "io/workbook/worksheet.hpp"
#include "io/workbook/xml_archive.hpp"

namespace allotter::io {

/// An .xlsx file, as in ECMA-376 part 1.
class Workbook {
 public:
  Workbook(std::string content, const Source& source);

  [[nodiscard]] std::vector<std::string> sheet_names() const;

  /// The sheet that the source's options name, or else the one called `role`, or else the only one that
  /// could be meant. The source's places become its cells.
  std::unique_ptr<RowReader> rows(Source& source, std::string_view role);

  /// Those that are neither hidden nor empty.
  std::vector<std::string> filled_sheets(Source& source);
  bool is_empty(const std::string& sheet, Source& source);
  /// Throws unless the sheet is whole.
  void verify(const std::string& sheet, Source& source);

 private:
  struct Entry {
    std::string name;
    std::string part;
    bool is_hidden;
    std::optional<bool> is_filled = {};
  };

  void read_strings(const std::string& part, const Source& source);
  void read_styles(const std::string& part, const Source& source);
  [[nodiscard]] const Entry* entry_named(std::string_view name) const;
  const Entry& only_sheet(Source& source, std::string_view role);

  XmlArchive archive_;
  std::vector<Entry> sheets_;
  /// By name, the first such sheet.
  std::map<std::string, std::size_t, std::less<>> positions_;
  BookFacts facts_;
};

}  // namespace allotter::io
