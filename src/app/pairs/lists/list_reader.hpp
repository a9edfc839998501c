#pragma once

#include "app/pairs/sheet/facts.hpp"
#include "io/table/names.hpp"
#include "io/table/table.hpp"

/// Lists with a row for each pair.
namespace allotter::app {

inline const Titles kAgentTitles{"agent", "worker"};
inline const Titles kTaskTitles{"task", "job", "machine"};

/// If the table is a list, by its format, its titles or its contents, goes to its header. Otherwise it is a
/// matrix or a table of choices, and stays where it is.
bool enters_list(Table& table, const PairFormat& format);

/// The columns that say which pair a row is about, whether it is forbidden, and what else is known of the
/// two.
class PairColumns {
 public:
  /// The caller takes its own columns first. Then the rest may be known by their places.
  PairColumns(Table& table, const PairFormat& format);

  /// Of the current row.
  Pair read();
  [[nodiscard]] bool is_forbidden() const;
  [[nodiscard]] Facts facts() const;
  [[nodiscard]] std::string in_words(Pair pair) const;

  Names agents;
  Names tasks;

 private:
  /// A column that repeats something of the agent or of the task in each row.
  struct Repeated {
    FactKind kind;
    std::size_t column;
    std::string title;
    Facts::Column facts = {};
    bool varies = false;
  };

  void find_keys(Table& table);

  const Rows& rows_;
  std::size_t agent_ = 0;
  std::size_t task_ = 1;
  std::optional<std::size_t> conflict_;
  std::optional<std::size_t> allowed_;
  std::vector<Repeated> repeated_;
};

PairSheet read_pair_list(Table& table, const PairFormat& format);

}  // namespace allotter::app
