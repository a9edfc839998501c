#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "allotter/result.hpp"
#include "io/bytes/understanding.hpp"
#include "io/write/value_writer.hpp"

namespace allotter::io {

/// A name, or a number that may be missing.
using Field = std::variant<std::string, std::optional<Number>>;

/// A table whose rows are made on demand.
struct Sheet {
  std::vector<std::string> columns;
  std::size_t rows = 0;
  std::function<std::vector<Field>(std::size_t)> row;
};

Sheet sheet_of(std::vector<std::string> columns, std::vector<std::vector<Field>> rows);

struct NamedSheet {
  std::string name;
  Sheet sheet;
};

/// The best objective and bound at one moment of a solve.
struct Milestone {
  double seconds;
  std::optional<double> objective;
  std::optional<double> bound;
};

/// A result of any problem, in the form that all writers take. The Sheet that it derives from is the plan.
struct Document : Sheet {
  Document() = default;
  explicit Document(Sheet plan) : Sheet(std::move(plan)) {}

  std::string problem;
  std::string method;
  std::uint64_t seed = 0;
  double read_seconds = 0;
  Summary summary;
  /// What a person would call the objective, such as "Total".
  std::string objective_title = "Objective";
  /// If all valid plans have the same objective, a sentence to show instead of that objective.
  std::string plain_answer;
  /// A table that the text and the report show instead of the plan's rows, such as one row for each team.
  std::optional<Sheet> overview;
  Members details;
  /// Writes the problem's own file format, such as GeoJSON. Empty if it has none.
  std::function<std::string(const Document&)> own_format;
  /// Lines for a person, shown under the plan.
  std::vector<std::string> remarks;
  /// The name of the problem's file, and a few words on what was read from it.
  std::string input;
  /// Each guess about the input, and each part of it that was not read.
  std::vector<Note> notes;
  /// What the verdict takes for granted.
  std::vector<Doubt> doubts;
  /// Present if nothing was solved, and the input is shown instead.
  std::optional<std::vector<Role>> roles;
  /// How the plan and the bound improved.
  std::vector<Milestone> history;
  /// For the report: its title, the user's title for each role, and the objective of the plan to start from.
  std::string title;
  std::map<std::string, std::string, std::less<>> own_titles;
  std::optional<Number> start_objective;
  /// For the report: the data of the problem's picture, and the script that draws it.
  Members picture;
  std::string_view script;
  /// For the report: why a valid plan may not be what the user wanted.
  std::string caution;
  /// Present if a given plan was checked.
  std::optional<std::vector<Violation>> violations;

  [[nodiscard]] bool has_valid_plan() const {
    return summary.status == Status::optimal || summary.status == Status::feasible;
  }
};

/// A document refers to its problem and result. This returns a copy that owns its values, and so may outlive
/// them. The copy has no own_format.
Document detached(Document document);

/// The top-level members of the JSON result, except "format" and "details".
void write_result(ValueWriter& json, const Document& document);
/// The members of "details".
void write_details(ValueWriter& json, const Document& document);
/// The whole JSON result, in format 1.
std::string to_json(const Document& document);

/// The rows, as an array of objects.
void write_plan(ValueWriter& json, const Sheet& plan);

/// The bytes of an xlsx file. `file` only names it in messages. Throws std::system_error if the scratch
/// folder is full, or if a sheet or a text is too large for the format.
std::string to_workbook(const std::vector<NamedSheet>& sheets, const std::string& file);
/// The same for a result, which becomes the sheets Summary and Plan.
std::string to_xlsx(const Document& document, const std::string& file);

/// A name that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Sheet& sheet);

/// Undoes that apostrophe.
std::string_view without_formula_guard(std::string_view cell);

/// A number as a person would want it, to ten digits.
std::string shown(const std::optional<Number>& number);

/// Such as "time ran out".
std::string_view why_stopped(StopReason reason);

/// The answer and its gap in plain words, with a line end after each line.
std::string verdict(const Document& document);

/// A line for each thing that was not read, to stand beside the verdict.
std::vector<std::string> omissions(const Document& document);

/// A short table and verdict for a person.
std::string to_text(const Document& document);

}  // namespace allotter::io
