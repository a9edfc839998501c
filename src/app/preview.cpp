#include "app/preview.hpp"

#include <ranges>

#include "app/layers.hpp"
#include "io/table/rows.hpp"
#include "io/workbook/workbook.hpp"

namespace allotter::app {
namespace {

void write_first_cells(ValueWriter& json, Source& source, const std::string& sheet) {
  constexpr std::size_t kMostRows = 1000;
  constexpr std::size_t kMostColumns = 40;
  constexpr std::size_t kLongestText = 200;
  Rows rows(source, "");
  bool is_cut = false;
  json.key("name").value(sheet);
  json.key("rows").array([&] {
    for (std::size_t count = 0; count < kMostRows && rows.next(); ++count) {
      is_cut = is_cut || count + 1 == kMostRows || rows.cells().size() > kMostColumns;
      json.array([&] {
        json.value(rows.line());
        for (const std::string_view cell : rows.cells() | std::views::take(kMostColumns))
          json.value(clipped(cell, kLongestText));
      });
    }
  });
  json.key("is_cut").value(is_cut);
}

}  // namespace

std::string preview_of(const std::string& path, const std::optional<std::string>& encoding) {
  Source source(path, {.encoding = encoding});
  const std::vector<std::string> sheets =
      source.is_workbook() ? source.workbook().filled_sheets(source) : std::vector<std::string>{""};
  return json_object([&](ValueWriter& json) {
    json.key("sheets").objects(sheets, [&](const std::string& sheet) {
      if (sheet.empty()) return write_first_cells(json, source, sheet);
      Source own(source, sheet);
      write_first_cells(json, own, sheet);
    });
  });
}

}  // namespace allotter::app
