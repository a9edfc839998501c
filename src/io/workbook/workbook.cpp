#include "io/workbook/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include "core/base/text.hpp"
#include "io/table/rows.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

struct Relation {
  /// The last word of its type, such as "worksheet".
  std::string kind;
  std::string part;
};

/// By id, the parts that a part refers to. The archive itself is the part "".
std::map<std::string, Relation, std::less<>> relations_of(XmlArchive& archive,
                                                          const std::filesystem::path& part,
                                                          const Source& source) {
  std::map<std::string, Relation, std::less<>> relations;
  const auto open = [&](const Tag& tag) {
    if (tag.name != "Relationship") return;
    const std::string_view type = tag["Type"];
    const auto target = (part.parent_path() / tag["Target"]).lexically_normal().relative_path();
    relations[std::string(tag["Id"])] = {std::string(type.substr(type.rfind('/') + 1)), target.string()};
  };
  archive.parse((part.parent_path() / "_rels" / (part.filename().string() + ".rels")).string(), {open},
                source);
  return relations;
}

bool is_true(std::string_view attribute) { return attribute == "1" || attribute == "true"; }

/// The letters of dates and times count outside quotes and brackets. Alone in brackets, they mean a duration.
Shown shown_by_code(std::string_view code) {
  const std::string lower = lower_case(code);
  std::string letters;
  for (std::size_t at = 0; at < lower.size(); ++at) {
    const char c = lower[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(lower.find(c == '"' ? '"' : ']', at + 1), lower.size());
      if (c == '[' && end > at + 1 && lower.find_first_not_of("hms", at + 1) == end) return Shown::duration;
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      letters += c;
    }
  }
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  return has("yd") ? Shown::date : has("hs") ? Shown::clock : has("m") ? Shown::date : Shown::number;
}

/// The built-in formats, the East Asian ones included.
Shown shown_by_id(std::size_t id) {
  const auto within = [&](std::size_t first, std::size_t last) { return id >= first && id <= last; };
  if (id == 46) return Shown::duration;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return Shown::clock;
  return within(14, 22) || within(27, 36) || within(50, 58) ? Shown::date : Shown::number;
}

/// Ends the parse at the first value.
struct FoundValue {};

}  // namespace

Workbook& Source::workbook() {
  if (!workbook_) {
    peek_all();
    workbook_ = std::make_shared<Workbook>(std::exchange(peeked_, {}), *this);
  }
  return *workbook_;
}

std::unique_ptr<RowReader> workbook_rows(Source& source, std::string_view role) {
  return source.workbook().rows(source, role);
}

Workbook::Workbook(std::string content, const Source& source) : archive_(std::move(content), source) {
  std::string main_part;
  for (const auto& [id, relation] : relations_of(archive_, "", source)) {
    if (relation.kind == "officeDocument") main_part = relation.part;
  }
  const auto relations = relations_of(archive_, main_part, source);
  const auto open = [&](const Tag& tag) {
    if (tag.name == "workbookPr") facts_.counts_from_1904 |= is_true(tag["date1904"]);
    if (tag.name == "calcPr") facts_.wants_calculation = is_true(tag["fullCalcOnLoad"]);
    const auto relation = tag.name == "sheet" ? relations.find(tag["id"]) : relations.end();
    if (relation == relations.end() || relation->second.kind != "worksheet") return;
    sheets_.push_back({without_sheet_escapes(std::string(tag["name"])), relation->second.part,
                       !tag["state"].empty() && tag["state"] != "visible"});
  };
  if (main_part.ends_with(".xml")) archive_.parse(main_part, {open}, source);
  if (sheets_.empty()) source.fail("", "is a zip file, but no .xlsx workbook; save it as .xlsx");
  for (const auto& [id, relation] : relations) {
    if (relation.kind == "sharedStrings") read_strings(relation.part, source);
    if (relation.kind == "styles") read_styles(relation.part, source);
  }
}

void Workbook::read_strings(const std::string& part, const Source& source) {
  RichText text;
  const auto close = [&](std::string_view name) {
    text.close(name);
    if (name == "si") facts_.strings.push_back(text.take());
  };
  archive_.parse(
      part,
      {[&](const Tag& tag) { text.open(tag.name); }, close, [&](std::string_view piece) { text.add(piece); }},
      source);
}

void Workbook::read_styles(const std::string& part, const Source& source) {
  constexpr std::size_t kMostDigits = 19;
  std::map<std::size_t, Style> own_formats;
  std::string section;
  const auto open = [&](const Tag& tag) {
    if (tag.name == "numFmts" || tag.name == "cellXfs") section = tag.name;
    const std::size_t id = whole_number(tag["numFmtId"]).value_or(0);
    if (const std::string_view code = tag["formatCode"]; section == "numFmts" && tag.name == "numFmt")
      own_formats[id] = {shown_by_code(code),
                         code.size() < kMostDigits && code.find_first_not_of('0') == std::string_view::npos
                             ? code.size()
                             : 0};
    if (section == "cellXfs" && tag.name == "xf")
      facts_.styles.push_back(own_formats.contains(id) ? own_formats[id] : Style{shown_by_id(id)});
  };
  const auto close = [&](std::string_view name) {
    if (name == section) section.clear();
  };
  archive_.parse(part, {open, close}, source);
}

std::vector<std::string> Workbook::sheet_names() const {
  std::vector<std::string> names;
  names.reserve(sheets_.size());
  for (const Entry& sheet : sheets_) names.push_back(sheet.name);
  return names;
}

const Workbook::Entry* Workbook::entry_named(std::string_view name) const {
  auto found = std::ranges::find(sheets_, name, &Entry::name);
  if (found == sheets_.end())
    found = std::ranges::find_if(sheets_, [&](const Entry& sheet) { return is_titled(sheet.name, name); });
  return found == sheets_.end() ? nullptr : &*found;
}

bool Workbook::is_empty(const std::string& sheet, Source& source) {
  const auto open = [](const Tag& tag) {
    if (tag.name == "v" || tag.name == "is" || tag.name == "f") throw FoundValue();
  };
  try {
    archive_.parse(entry_named(sheet)->part, {open}, source);
    return true;
  } catch (const FoundValue&) {
    return false;
  }
}

void Workbook::verify(const std::string& sheet, Source& source) {
  if (!archive_.parse(entry_named(sheet)->part, {[](const Tag&) {}}, source))
    source.fail(quote(sheet), "is missing");
}

std::vector<std::string> Workbook::filled_sheets(Source& source) {
  std::vector<std::string> names;
  for (Entry& sheet : sheets_) {
    if (!sheet.is_filled)
      sheet.is_filled = !sheet.is_hidden && (sheets_.size() == 1 || !is_empty(sheet.name, source));
    if (*sheet.is_filled) names.push_back(sheet.name);
  }
  return names;
}

const Workbook::Entry& Workbook::only_sheet(Source& source, std::string_view role) {
  static const Titles side_roles{"agent", "task",    "travel", "road",   "event",
                                 "plan",  "summary", "note",   "readme", "instruction"};
  std::vector<std::string> names = filled_sheets(source);
  std::erase_if(names, [&](const std::string& name) { return source.understanding().ignore.has(name); });
  if (names.size() <= 1) return names.empty() ? sheets_[0] : *entry_named(names[0]);
  const bool is_main = role.empty() || role == "sites";
  std::vector<std::string> left = names;
  std::erase_if(left, [](const std::string& name) {
    return std::ranges::any_of(side_roles, [&](std::string_view side) { return is_titled(name, side); });
  });
  // Words such as "Staff" and "Capacity" speak only where the sheets' roles leave several.
  const auto is_side = [](const std::string& name) {
    return std::ranges::any_of(
        Titles{"agent", "task", "capacity", "needs", "copies", "worth", "group", "remark"},
        [title = Title(name)](std::string_view meaning) { return title.means(meaning); });
  };
  if (left.size() > 1) std::erase_if(left, is_side);
  std::ranges::transform(names, names.begin(), quote);
  if (!is_main || left.size() != 1) {
    source.fail("", fmt::format("it has the sheets {}; name one with {}{}#NAME", in_words(names),
                                is_main ? "`sheet=NAME` or as " : "", source.name()));
  }
  source.note(
      fmt::format("of the sheets {}, the problem was taken from {}", in_words(names), quote(left[0])));
  return *entry_named(left[0]);
}

std::unique_ptr<RowReader> Workbook::rows(Source& source, std::string_view role) {
  const auto& asked = source.options().sheet;
  const Entry* sheet = asked || !role.empty() ? entry_named(asked ? *asked : role) : nullptr;
  if (asked && sheet == nullptr) {
    source.fail("", fmt::format("there is no sheet {}; it has {}{}", quote(*asked),
                                printable(in_words(sheet_names())), did_you_mean(*asked, sheet_names())));
  }
  if (sheet == nullptr) sheet = &only_sheet(source, role);
  for (const std::string& name : filled_sheets(source))
    source.understanding().sheets[{source.name(), name}] |= name == sheet->name;
  source.enter_sheet(sheet->name);
  return worksheet_rows(archive_, sheet->part, facts_, source);
}

}  // namespace allotter::io
