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

struct Milestone {
  double seconds;
  std::optional<double> objective;
  std::optional<double> bound;
};

/// A result of any problem, in the form that all writers take. Its own rows are the plan.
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
  /// A sentence to say in its place, where all valid plans have the same objective.
  std::string plain_answer;
  /// What a person is shown, where that is not the plan's rows.
  std::optional<Sheet> overview;
  Members details;
  /// Writes the format that only this problem has, if there is one.
  std::function<std::string(const Document&)> own_format;
  /// Lines for a person, shown under the plan.
  std::vector<std::string> remarks;
  /// The name of the problem's file, and a few words on what was read from it.
  std::string input;
  /// Each guess about the input, and each part of it that was not read.
  std::vector<Note> notes;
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
  /// Present if a given plan was checked.
  std::optional<std::vector<Violation>> violations;

  [[nodiscard]] bool has_valid_plan() const {
    return summary.status == Status::optimal || summary.status == Status::feasible;
  }
};

/// A document refers to its problem and result. This copy holds all its values itself, but has no own_format.
Document detached(Document document);

/// The result in format 1: its members but for "details", the members of that, and the whole as text.
void write_result(ValueWriter& json, const Document& document);
void write_details(ValueWriter& json, const Document& document);
std::string to_json(const Document& document);

/// The rows, as an array of objects.
void write_plan(ValueWriter& json, const Sheet& plan);

/// Both throw std::system_error if the scratch folder is full, or a sheet or a text is too large for `file`.
std::string to_workbook(const std::vector<NamedSheet>& sheets, const std::string& file);
/// The sheets Summary and Plan.
std::string to_xlsx(const Document& document, const std::string& file);

/// A name that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Sheet& sheet);

/// Undoes that apostrophe.
std::string_view without_formula_guard(std::string_view cell);

/// A number as a person would want it, to ten digits.
std::string shown(const std::optional<Number>& number);

/// Such as "the time limit was reached".
std::string_view why_stopped(StopReason reason);

/// The answer and its gap in plain words, with a line end after each line.
std::string verdict(const Document& document);

/// A line for each thing that was not read, to stand beside the verdict.
std::vector<std::string> omissions(const Document& document);

/// A short table and verdict for a person.
std::string to_text(const Document& document);

}  // namespace allotter::io
