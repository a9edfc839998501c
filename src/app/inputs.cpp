#include "app/inputs.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <ranges>
#include <tuple>
#include <utility>

#include "allotter/error.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/cell.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

/// The pairs of ROLE=TITLE,... or else of WORD=NUMBER,... A title or a word may itself hold commas.
std::vector<std::pair<std::string, std::string>> assignments_in(std::string_view list, bool are_titles) {
  std::vector<std::pair<std::string, std::string>> pairs;
  std::string loose;
  for (const auto range : std::views::split(list, ',')) {
    const std::string_view part(range.begin(), range.end());
    if (const std::size_t equals = are_titles ? part.find('=') : part.rfind('=');
        equals != std::string_view::npos) {
      pairs.emplace_back(std::exchange(loose, "").append(part.substr(0, equals)), part.substr(equals + 1));
    } else if (!are_titles) {
      loose.append(part).append(",");
    } else if (pairs.empty()) {
      throw InputError("`columns` needs ROLE=TITLE, not " + quote(part));
    } else {
      pairs.back().second.append(",").append(part);
    }
  }
  if (!loose.empty())
    throw InputError("`values` needs WORD=NUMBER, not " + quote(loose.substr(0, loose.size() - 1)));
  for (auto& [key, value] : pairs)
    std::tie(key, value) = std::pair<std::string, std::string>(trimmed(key), trimmed(value));
  return pairs;
}

}  // namespace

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
      text("columns", "ROLE=TITLE,...", "Your own column titles, such as agent=Driver,value=Minutes"),
      text("values", "WORD=NUMBER,...",
           "What words in cells are worth, such as Preferred=1,Available=2,Conflict=x"),
      toggle("strict", "Refuse to go on if a column that could be a rule was not read")};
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
  for (const auto& [role, title] : assignments_in(request.text("columns").value_or(""), true))
    all.titles[lower_case(role)] = lower_case(title);
  for (const auto& [word, worth] : assignments_in(request.text("values").value_or(""), false)) {
    if (!parse_cell(worth).is_data() || worth.empty())
      throw InputError(fmt::format("`values` needs a number or x for {}, not {}", quote(word), quote(worth)));
    all.values[name_key(word)] = worth;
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
  const Request::Value* problem = request_.given("file");
  const bool has_named_sheet =
      problem != nullptr && lower_case(problem->text).find(".xlsx#") != std::string::npos;
  for (const auto& [sheet, is_read] : all.sheets) {
    const auto& [file, name] = sheet;
    if (all.wants_roles) all.roles.push_back({file, "sheet", name, is_read ? "read" : "not read"});
    if (is_read || all.ignore.has(name)) continue;
    all.notes.add(file, fmt::format("the sheet {} was not read", quote(name)), true);
    // Someone who picked a sheet by name knows of the others.
    if (request_.given("sheet") == nullptr && !has_named_sheet && !means(name, "remark"))
      all.doubts.push_back({name});
  }
  if (request_.has("strict") && !all.doubts.empty())
    throw InputError(
        fmt::format("the answer would hold only if {}, which `strict` does not allow; `columns` gives a "
                    "column a role, and `ignore` or `keep` settles the doubt",
                    assumptions_of(all.doubts)));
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
  for (Note& note : understanding().notes.take()) {
    frontend.note(note.text = spelled(note.text, frontend.spelling()));
    notes_.push_back(std::move(note));
  }
}

}  // namespace allotter::app
