#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace allotter::io {

/// Names that the user listed with commas between them. A name may itself hold commas.
class NameList {
 public:
  NameList() = default;
  explicit NameList(std::string_view list);

  [[nodiscard]] bool empty() const { return parts_.empty(); }
  /// In any case or Unicode form. The name then counts as met.
  bool has(std::string_view name);
  [[nodiscard]] std::vector<std::string> unmet() const;

 private:
  struct Part {
    std::string text;
    std::string key;
    bool is_met = false;
  };

  static std::vector<Part> parts_of(std::string_view list);

  std::vector<Part> parts_;
};

struct Note {
  std::string text;
  /// It stands beside the verdict, since it tells of something that was not read, or perhaps should not have
  /// been.
  bool is_omission = false;
};

/// What a row, a column or a sheet was taken for.
struct Role {
  std::string file;
  std::string place;
  std::string title;
  std::string role;
};

/// What all the tables of one request share: what the user said of them, and what they were taken for.
struct Understanding {
  NameList ignore;
  NameList keep;
  /// The user's own title for each role.
  std::map<std::string, std::string, std::less<>> titles;
  /// Each role that a reader looked for, and whether it was found under the user's title.
  std::map<std::string, bool, std::less<>> sought;
  /// The title of the first column that took each role.
  std::map<std::string, std::string, std::less<>> found_titles;
  std::vector<Note> notes;
  bool wants_roles = false;
  std::vector<Role> roles;
  /// Other ways in which a table calls a name, such as an ID or a first name. Empty where that is ambiguous.
  std::map<std::string, std::string, std::less<>> aliases;
  /// By workbook and sheet, whether it was read. Hidden and empty sheets are not listed.
  std::map<std::pair<std::string, std::string>, bool> sheets;
};

}  // namespace allotter::io
