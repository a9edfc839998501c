#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/pairs/sheet/value_reader.hpp"

/// Who a row is about, in a table that has a row for each agent.
namespace allotter::app {

/// A string that is usually empty, and then takes only the room of a pointer.
class RareText {
 public:
  RareText() = default;
  RareText(const RareText& other) { *this = std::string_view(other); }
  RareText(RareText&&) = default;
  ~RareText() = default;

  RareText& operator=(RareText&&) = default;
  RareText& operator=(const RareText& other) {
    if (this != &other) *this = std::string_view(other);
    return *this;
  }
  RareText& operator=(std::string_view text) {
    text_ = text.empty() ? nullptr : std::make_unique<std::string>(text);
    return *this;
  }

  operator std::string_view() const { return text_ ? *text_ : std::string_view(); }
  [[nodiscard]] bool empty() const { return !text_; }

 private:
  std::unique_ptr<std::string> text_;
};

/// The first cell of a row or a column, which may be its name or a value. A matrix may have ten million.
struct Margin {
  std::string text;
  std::size_t line;
  std::uint32_t column;
  bool is_typed = false;
  /// The rest of its row or column is empty too.
  bool is_line_empty = true;
  bool is_quoted = false;
  bool after_gap = false;
  /// How many of its line's cells are formulas that sum up a range.
  std::uint32_t summaries = 0;
  /// What tells it from a namesake, such as a staff number.
  RareText identifier = {};
  RareText timestamp = {};
};

Margin margin_at(const Row& row, std::size_t column);

struct NameColumns {
  /// Picks among the `candidates`, of which there must be one. Titles and profiles are by column.
  NameColumns(const Source& source, std::span<const std::string> titles, std::span<const Profile> profiles,
              std::span<const std::size_t> candidates, std::string_view role);
  explicit NameColumns(std::size_t only = 0) : name(only) {}

  /// The row's name. Other tables may also call it by its identifier, or by the first of two columns.
  [[nodiscard]] Margin read(const Row& row, const Source& source) const;
  /// Gives namesakes their identifiers, and takes a form's earlier submissions out of `chosen`.
  void resolve_namesakes(const Source& source, std::span<Margin> rows,
                         std::vector<std::size_t>& chosen) const;

  std::size_t name;
  /// The other half of the name, which follows after `joint`.
  std::optional<std::size_t> second = {};
  std::string_view joint = " ";
  std::optional<std::size_t> identifier = {};
  /// It is one person's, unlike a class or a postcode.
  bool is_identifier_personal = false;
  /// A form has this column.
  std::optional<std::size_t> timestamp = {};
  /// Its title or its place show that the column holds names, even if they are numbers.
  bool is_certain = false;
};

/// The chosen cells, which must be neither empty nor repeated.
Names names_of(const Source& source, std::span<const Margin> cells, const std::vector<std::size_t>& chosen,
               std::string_view kind);

/// A corner such as "agent" or "worker \ machine", which titles the names and is not one itself.
bool is_corner_title(std::string_view corner);
/// A corner such as "Class" or "Driver", which could also be a name.
bool may_be_corner_title(std::string_view corner);

}  // namespace allotter::app
