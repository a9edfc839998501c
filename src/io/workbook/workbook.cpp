#include "io/workbook/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include "core/base/text.hpp"
#include "io/table/rows.hpp"
#include "io/table/words.hpp"
#include "io/workbook/sheet_text.hpp"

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
    if (tag.name == "workbookPr") facts_.counts_from_1904 |= tag.is_true("date1904");
    if (tag.name == "calcPr") facts_.wants_calculation = tag.is_true("fullCalcOnLoad");
    const auto relation = tag.name == "sheet" ? relations.find(tag["id"]) : relations.end();
    if (relation == relations.end() || relation->second.kind != "worksheet") return;
    sheets_.push_back({without_sheet_escapes(std::string(tag["name"])), relation->second.part,
                       !tag["state"].empty() && tag["state"] != "visible"});
    positions_.emplace(sheets_.back().name, sheets_.size() - 1);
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
    if (name != "si") return;
    facts_.is_string_struck.push_back(text.is_struck());
    facts_.strings.push_back(text.take());
  };
  archive_.parse(
      part,
      {[&](const Tag& tag) { text.open(tag); }, close, [&](std::string_view piece) { text.add(piece); }},
      source);
}

void Workbook::read_styles(const std::string& part, const Source& source) {
  std::map<std::size_t, NumberFormat> own_formats;
  std::vector<bool> is_font_struck;
  std::vector<Style>& styles = facts_.styles;
  std::string section;
  const auto open = [&](const Tag& tag) {
    if (tag.name == "numFmts" || tag.name == "fonts" || tag.name == "cellXfs") section = tag.name;
    const auto number = [&](std::string_view attribute) { return whole_number(tag[attribute]).value_or(0); };
    if (section == "numFmts" && tag.name == "numFmt")
      own_formats[number("numFmtId")] = format_of_code(tag["formatCode"]);
    if (section == "fonts" && tag.name == "font") is_font_struck.push_back(false);
    if (section == "fonts" && strikes_out(tag) && !is_font_struck.empty()) is_font_struck.back() = true;
    if (section == "cellXfs" && tag.name == "xf") {
      constexpr std::size_t kMostStyles = 1'000'000;
      if (styles.size() == kMostStyles)
        source.fail(printable(part), "it has more than a million styles, which is the limit");
      const auto own = own_formats.find(number("numFmtId"));
      const std::size_t font = number("fontId");
      styles.push_back({.format = own != own_formats.end() ? own->second : format_of_id(number("numFmtId")),
                        .is_struck = font < is_font_struck.size() && is_font_struck[font]});
    }
    if (section == "cellXfs" && tag.name == "alignment" && !styles.empty())
      styles.back().indent = static_cast<std::uint8_t>(std::min<std::size_t>(number("indent"), UINT8_MAX));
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
  if (const auto exact = positions_.find(name); exact != positions_.end()) return &sheets_[exact->second];
  const auto found =
      std::ranges::find_if(sheets_, [&](const Entry& sheet) { return is_titled(sheet.name, name); });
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
  source.enter_sheet(sheet->name, facts_.counts_from_1904);
  // The tables that hold clock times all have a role.
  return worksheet_rows(archive_, sheet->part, facts_, source, role.empty());
}

}  // namespace allotter::io
