#include "io/write/document.hpp"

#include <memory>

namespace allotter::io {

Sheet sheet_of(std::vector<std::string> columns, std::vector<std::vector<Field>> rows) {
  const auto held = std::make_shared<const decltype(rows)>(std::move(rows));
  return {std::move(columns), held->size(), [held](std::size_t row) { return (*held)[row]; }};
}

Document detached(Document document) {
  const auto detach = [](Sheet& sheet) {
    std::vector<std::vector<Field>> rows(sheet.rows);
    for (std::size_t row = 0; row < sheet.rows; ++row) rows[row] = sheet.row(row);
    sheet = sheet_of(std::move(sheet.columns), std::move(rows));
  };
  detach(document);
  if (document.overview) detach(*document.overview);
  document.details = recorded(document.details);
  document.picture = document.summary.objective ? recorded(document.picture) : nullptr;
  document.own_format = nullptr;
  return document;
}

}  // namespace allotter::io
