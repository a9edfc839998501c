#include "app/session.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"

namespace allotter::app {

bool Session::writes_own_format() const {
  return !own_extension().empty() &&
         lower_case(request_.text("output").value_or("")).ends_with(own_extension());
}

std::function<std::string(const Document&)> Session::writer_for(const std::string& path) const {
  const std::string name = lower_case(path);
  const std::string own = own_extension();
  if (name.ends_with(".csv")) return to_csv;
  if (name.ends_with(".xlsx")) return [path](const Document& document) { return to_xlsx(document, path); };
  if (name.ends_with(".json")) return to_json;
  if (!own.empty() && name.ends_with(own))
    return [](const Document& document) { return document.own_format(document); };
  throw InputError(fmt::format("{}: the name of the plan must end in .csv, .xlsx or .json{}{}", path,
                               own.empty() ? "" : " or ", own));
}

}  // namespace allotter::app
