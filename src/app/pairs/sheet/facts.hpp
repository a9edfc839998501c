#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "app/layers.hpp"
#include "io/table/rows.hpp"

/// What a problem says of each agent or task, besides the values of the pairs.
namespace allotter::app {

enum class Side : bool { agents, tasks };

constexpr Side other_side(Side side) { return side == Side::agents ? Side::tasks : Side::agents; }
constexpr std::string_view kind_of(Side side) { return side == Side::agents ? "agent" : "task"; }

struct FactKind {
  enum class Type : std::uint8_t { count, amount, name };

  Side side;
  /// Its own title, and the meanings of other titles for it, as in words.cpp.
  std::string_view role;
  std::string_view meaning;
  std::string_view other_meaning = {};
  Type type = Type::count;
  /// A table that gives it must give it for everyone.
  bool is_for_all = false;
  double most = 1e9;

  [[nodiscard]] bool is_titled_by(const Source& source, std::string_view title) const;
};

inline constexpr FactKind kCapacities{Side::agents, "capacity", "capacity"};
inline constexpr FactKind kNeeds{Side::tasks, "needs", "needs", "capacity"};

struct Fact {
  double number = 0;
  std::string name = {};

  friend bool operator==(const Fact&, const Fact&) = default;
};

/// Throws InputError at the place unless the number suits the kind.
Fact checked_fact(const FactKind& kind, double number, const Source& source, const std::string& place);
/// Nothing for an empty cell.
std::optional<Fact> fact_cell(const FactKind& kind, const Rows& rows, std::size_t column);

class Facts {
 public:
  /// By agent or task.
  using Column = std::vector<std::optional<Fact>>;

  /// `name_of` gives a member's name, for the error if one that must have the fact has not.
  void set(const FactKind& kind, Column column, const Source& source,
           const std::function<std::string(Index)>& name_of);
  [[nodiscard]] bool has(const FactKind& kind) const { return columns_.contains({kind.side, kind.role}); }

  /// These are empty if no table gave the fact.
  [[nodiscard]] std::vector<Index> counts(const FactKind& kind, Index usual, Index members) const;
  [[nodiscard]] std::vector<double> amounts(const FactKind& kind) const;
  [[nodiscard]] std::vector<std::string> names(const FactKind& kind) const;

 private:
  [[nodiscard]] const Column& column(const FactKind& kind) const;

  std::map<std::pair<Side, std::string_view>, Column> columns_;
};

struct PairSheet {
  PairTable table;
  Facts facts = {};
  /// The values are the ranks of choices, so there may be tasks that the table does not name.
  bool is_ranked = false;
  /// The values are ranks too, but the table has a column for each task.
  bool is_grid_of_ranks = false;
};

/// Overrides for when detection cannot tell, and what the problem can use.
struct PairFormat {
  /// "csv", "matrix", "list", "choices", "npy", "orlib" or "dimacs".
  std::optional<std::string> format = {};
  /// Which names a matrix has: "both", "agents", "tasks" or "none".
  std::optional<std::string> names = {};
  bool transpose = false;
  /// The rows and columns are places, whose names say nothing of their role.
  bool has_places = false;
  std::vector<FactKind> facts = {};
};

inline std::string member_name(const PairTable& table, Side side, Index member) {
  return side == Side::agents ? table.agent_name(member) : table.task_name(member);
}

}  // namespace allotter::app
