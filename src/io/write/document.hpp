#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "allotter/result.hpp"

namespace allotter::io {

class JsonWriter;

/// A name, or a number that may be missing.
using Field = std::variant<std::string, std::optional<Number>>;

struct Sheet {
  std::vector<std::string> columns;
  std::size_t rows = 0;
  std::function<std::vector<Field>(std::size_t)> row;
};

inline Sheet sheet_of(std::vector<std::string> columns, std::vector<std::vector<Field>> rows) {
  const std::size_t count = rows.size();
  return {std::move(columns), count, [rows = std::move(rows)](std::size_t row) { return rows[row]; }};
}

struct NamedSheet {
  std::string name;
  Sheet sheet;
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
  /// What a person is shown, where that is not the plan's rows.
  std::optional<Sheet> overview;
  /// Writes the members of "details".
  std::function<void(JsonWriter&)> details;
  /// Writes the format that only this problem has, if there is one.
  std::function<std::string(const Document&)> own_format;
  /// Lines for a person, shown under the plan.
  std::vector<std::string> notes;
  /// Present if a given plan was checked.
  std::optional<std::vector<Violation>> violations;

  [[nodiscard]] bool has_valid_plan() const {
    return summary.status == Status::optimal || summary.status == Status::feasible;
  }
};

/// The result in format 1.
std::string to_json(const Document& document);

/// The rows, as an array of objects.
void write_plan(JsonWriter& json, const Sheet& plan);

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

/// The answer and its gap in plain words, with a line end after each line.
std::string verdict(const Document& document);

/// A short table and verdict for a person.
std::string to_text(const Document& document);

}  // namespace allotter::io
