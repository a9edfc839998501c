#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "app/layers.hpp"
#include "io/roles/schema.hpp"

/// What every layout of a pair table shares: its names, its values, and the facts that it gives of each agent
/// or task besides.
namespace allotter::app {

enum class Side : bool { agents, tasks };

constexpr Side other_side(Side side) { return side == Side::agents ? Side::tasks : Side::agents; }
constexpr std::string_view kind_of(Side side) { return side == Side::agents ? "agent" : "task"; }

/// A column that the agents or the tasks may have. One that holds anything is a name.
struct FactKind : ColumnSpec {
  /// Whether a row or column among the values has this role. A bare "Min" or "Max" is as likely a person
  /// there.
  [[nodiscard]] bool titles_line(const Source& source, std::string_view title) const;

  Side side;
  /// A table that gives it must give it for everyone.
  bool is_for_all = false;
  double most = 1e9;
};

inline const FactKind kCapacities{
    ColumnSpec{"capacity", Holds::counts}.titled({"max", "maximum"}).hinted_by("greatest"), Side::agents};
inline const FactKind kNeeds{ColumnSpec{"needs", Holds::counts}
                                 .titled({"max", "maximum"})
                                 .meaning({"needs", "capacity"})
                                 .hinted_by("greatest"),
                             Side::tasks};

/// What a table about agents or tasks may say, and no command can read.
inline const std::vector<UnreadRule> kUnreadPairRules{
    {"together", Holds::anything, "who must or must not be together"},
    {"partner", Holds::names, "who must or must not be together"},
    {"", Holds::hours, "sizes or budgets in hours"}};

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

/// Which of the tasks a table names: all, those that a list gives a rank, or those that people typed or
/// ticked.
enum class TasksNamed : std::uint8_t { all, ranked, chosen };

struct PairSheet {
  /// A choice such as "NA", which means no answer unless the table of tasks lists it.
  struct DoubtfulChoice {
    Index agent;
    std::string task;
    Index rank;
  };

  PairTable table;
  Facts facts = {};
  /// The values are the ranks of choices.
  bool is_ranked = false;
  /// The values are ranks too, but the table has a column for each task.
  bool is_grid_of_ranks = false;
  TasksNamed tasks_named = TasksNamed::all;
  std::vector<DoubtfulChoice> doubtful_choices = {};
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

inline Names members_of(const PairTable& table, Side side) {
  return {side == Side::agents ? table.agents() : table.tasks(),
          [&](Index at) { return member_name(table, side, at); }};
}

}  // namespace allotter::app
