#pragma once

#include "app/pairs/lists/list_layout.hpp"

/// Tables that list their pairs: a row for each pair here, and a row of choices for each person in
/// choice_reader.hpp. Each is recognised by its first rows, and then read in one pass.
namespace allotter::app {

/// The columns that say which pair a row is about, whether it is forbidden, and what else is known of the
/// two.
class PairColumns {
 public:
  /// The table must have entered a list. The caller takes its own columns first.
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

  const Rows& rows_;
  std::size_t agent_;
  std::size_t task_;
  /// The columns that join to give a task's name, if there are several.
  std::vector<std::size_t> task_parts_;
  std::optional<std::size_t> conflict_;
  std::optional<std::size_t> allowed_;
  std::vector<Repeated> repeated_;
};

PairSheet read_pair_list(Table& table, const PairFormat& format);

}  // namespace allotter::app
