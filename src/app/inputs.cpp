#include "app/inputs.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <ranges>

#include "allotter/error.hpp"

namespace allotter::app {

OptionTable reading_options() {
  using namespace option;
  return {
      text("encoding", "NAME", "The text's encoding, such as cp949, if detection cannot tell"),
      text("decimal", "MARK", "point or comma, if the numbers could have either").one_of({"point", "comma"}),
      text("dates", "ORDER", "dmy, mdy or ymd, if a date such as 3/4/2027 could be read two ways")
          .one_of({"dmy", "mdy", "ymd"}),
      text("totals", "WHAT", "skip or keep, for a row or column that may be totals").one_of({"skip", "keep"}),
      text("ignore", "NAME,...", "Leave out the rows, columns or sheets of these names"),
      text("keep", "NAME,...", "Read the rows or columns of these names as data, whatever they look like"),
      text("columns", "ROLE=TITLE,...", "Your own column titles, such as agent=Driver,value=Minutes")};
}

Inputs::Inputs(const Request& request, Run* run, std::uint32_t* checksum)
    : request_(request),
      options_{.encoding = request.text("encoding"),
               .decimal = request.text("decimal"),
               .dates = request.text("dates"),
               .totals = request.text("totals"),
               .run = run,
               .checksum = checksum} {
  Understanding& all = understanding();
  all.ignore = NameList(request.text("ignore").value_or(""));
  all.keep = NameList(request.text("keep").value_or(""));
  all.wants_roles = request.given("show_input") != nullptr;
  // A title may hold commas, so only a part with an equals sign begins a new role.
  const std::string list = request.text("columns").value_or("");
  std::string* title = nullptr;
  for (const auto range : std::views::split(list, ',')) {
    const std::string_view part(range.begin(), range.end());
    const std::size_t equals = part.find('=');
    if (equals == std::string_view::npos && title == nullptr)
      throw InputError("`columns` needs ROLE=TITLE, not " + quote(part));
    if (equals == std::string_view::npos) title->append(",").append(part);
    if (equals != std::string_view::npos)
      title = &(all.titles[lower_case(trimmed(part.substr(0, equals)))] =
                    lower_case(trimmed(part.substr(equals + 1))));
  }
}

void Inputs::finish() {
  Understanding& all = understanding();
  for (const auto& [option, names] : {std::pair("ignore", &all.ignore), {"keep", &all.keep}}) {
    for (const auto& [sheet, is_read] : all.sheets) names->has(sheet.second);
    if (const auto unmet = names->unmet(); !unmet.empty())
      throw InputError(fmt::format("`{}` names {}, but no table has a row or column of that name", option,
                                   quote(unmet[0])));
  }
  std::vector<std::string> roles;
  roles.reserve(all.sought.size());
  for (const auto& [role, is_found] : all.sought) roles.push_back(role);
  for (const auto& [role, title] : all.titles) {
    if (!all.sought.contains(role))
      throw InputError(fmt::format("`columns` needs ROLE=TITLE, not {}; the roles here are {}",
                                   quote(fmt::format("{}={}", role, title)), in_words(roles, roles.size())));
    if (!all.sought[role])
      throw InputError(fmt::format("`columns` gives {0} as '{1}', but no table with that role has {0}",
                                   quote(title), role));
  }
  for (const auto& [sheet, is_read] : all.sheets) {
    const auto& [file, name] = sheet;
    if (all.wants_roles) all.roles.push_back({file, "sheet", name, is_read ? "read" : "not read"});
    if (!is_read && !all.ignore.has(name))
      all.notes.push_back({fmt::format("{}: the sheet {} was not read", file, quote(name)), true});
  }
}

std::unique_ptr<Source> Inputs::open(std::string_view option, bool is_plan) const {
  const Request::Value* value = request_.given(option);
  if (value == nullptr) return nullptr;
  ReadOptions options = options_;
  if (const auto* sheet = request_.given("sheet"); sheet != nullptr && option == "file")
    options.sheet = sheet->text;
  if (value->held) return std::make_unique<Source>(value->text, value->held, options);
  auto source = std::make_unique<Source>(value->text, options);
  if (!is_plan) refuse_overwriting(*source);
  return source;
}

std::unique_ptr<Source> Inputs::open_path(const std::string& path) const {
  auto source = std::make_unique<Source>(path, options_);
  refuse_overwriting(*source);
  return source;
}

void Inputs::refuse_overwriting(const Source& source) const {
  for (const Request::Value* output : {request_.given("output"), request_.given("report")}) {
    if (std::error_code ignored;
        output != nullptr && std::filesystem::equivalent(output->text, source.name(), ignored))
      throw InputError(output->text + ": the output would overwrite the problem");
  }
}

void Inputs::pass_on_notes(Frontend& frontend) {
  for (std::vector<Note>& notes = understanding().notes; passed_on_ < notes.size(); ++passed_on_) {
    std::string& text = notes[passed_on_].text;
    frontend.note(text = spelled(text, frontend.spelling()));
  }
}

}  // namespace allotter::app
