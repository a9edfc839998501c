#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <unordered_set>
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
  /// It could change the answer, so it stands beside the verdict, and no other note can crowd it out.
  bool is_omission = false;
};

/// Notes in the order of their making. Past the first few, notes that differ only in their names and numbers
/// merge into one.
class Notes {
 public:
  void add(std::string_view file, std::string_view text, bool is_omission);
  /// Those that were added since the last call.
  std::vector<Note> take();
  [[nodiscard]] const std::vector<Note>& pending() const { return pending_; }

 private:
  struct Kind {
    std::size_t count = 0;
    /// Among the pending notes, the last that stands whole.
    std::size_t last = 0;
    /// The first name in each of those that merged.
    std::vector<std::string> subjects;
  };

  std::vector<Note> pending_;
  std::map<std::string, Kind> kinds_;
  std::unordered_set<std::string> seen_;
};

/// Something that the answer takes for granted.
struct Doubt {
  /// Of a column, a row or a sheet.
  std::string title;
  /// What it was read as, such as "a task". Empty if it was not read, though it could be a rule.
  std::string taken_for = {};

  friend bool operator==(const Doubt&, const Doubt&) = default;
};

/// Such as "'Age' does not matter, and 'Depot' is a task".
std::string assumptions_of(const std::vector<Doubt>& doubts);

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
  Notes notes;
  std::vector<Doubt> doubts;
  /// By name_key, what the user says that a word in a cell is worth. Each is a number, or x for forbidden.
  std::map<std::string, std::string, std::less<>> values;
  bool wants_roles = false;
  std::vector<Role> roles;
  /// Other ways in which a table calls a name, such as an ID or a first name. Empty where that is ambiguous.
  std::map<std::string, std::string, std::less<>> aliases;
  /// By workbook and sheet, whether it was read. Hidden and empty sheets are not listed.
  std::map<std::pair<std::string, std::string>, bool> sheets;
};

}  // namespace allotter::io
