#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/base/constants.hpp"
#include "core/run/pace.hpp"

namespace allotter::schedule {

/// Twice a variable's number, plus 1 if it is negated.
using Literal = Index;

inline Literal negated(Literal literal) { return literal ^ 1; }

/// Conflict-driven clause learning, after Eén and Sörensson, "An Extensible SAT-solver", with weighted sums
/// as rules of their own. A sum explains what it implied only when a conflict asks.
class SatSolver {
 public:
  static constexpr Literal kTrue = 0;
  static constexpr Literal kFalse = 1;

  struct Term {
    Literal literal;
    std::int64_t weight;
  };

  enum class Answer : std::uint8_t { satisfied, refuted, open };

  SatSolver();

  Literal add_variable();
  /// Both add a rule for good, and forget the last solution.
  void add_clause(std::vector<Literal> literals);
  /// The true literals' weights, which must be positive, add up to at most `most`.
  void add_sum(std::vector<Term> terms, std::int64_t most);
  /// The search will first try to make it true.
  void prefer(Literal literal) { preferred_[literal / 2] = literal; }

  /// Seeks a solution in which `assumed` is true. What it learns holds without that, and is kept.
  Answer solve(Literal assumed, double until, Pace& pace);
  /// In the last solution.
  [[nodiscard]] bool is_true(Literal literal) const { return values_[literal] > 0; }

 private:
  /// Why a literal is true, or what a conflict broke.
  struct Reason {
    enum class Kind : std::uint8_t { decision, pair, clause, sum };
    Kind kind = Kind::decision;
    /// The other literal of a clause of two, or the number of a longer clause or of a sum.
    Index index = 0;
  };

  struct Clause {
    /// The first two are watched.
    std::vector<Literal> literals;
    /// The number of decision levels in a learnt clause, and 0 for a given one.
    Index glue;
  };

  struct Watch {
    /// None for a clause of two, whose other literal is the blocker.
    Index clause;
    Literal blocker;
  };

  struct Sum {
    /// Heaviest first.
    std::vector<Term> terms;
    std::int64_t most;
    /// What is left of that after the literals that have been propagated.
    std::int64_t room;
  };

  struct Share {
    Index sum;
    std::int64_t weight;
  };

  struct Assignment {
    Index level = 0;
    Index place = 0;
    Reason reason = {};
  };

  [[nodiscard]] bool is_false(Literal literal) const { return values_[literal] < 0; }
  [[nodiscard]] Index level() const { return static_cast<Index>(level_starts_.size()); }
  void assign(Literal literal, Reason reason);
  /// Watches a clause of at least two literals. Returns it as the reason for its first.
  Reason attach(const std::vector<Literal>& literals, Index glue);
  void backtrack(Index to_level);

  /// These return false on a conflict, whose false literals are then in conflict_.
  bool propagate();
  bool propagate_clauses(Literal now_false);
  bool propagate_sum(Index index);
  /// Appends the false literals that imply `literal`.
  void explain(Literal literal, Reason reason, std::vector<Literal>& into);
  void learn();
  void drop_implied(std::vector<Literal>& learnt);
  void forget_clauses();

  void bump(Index variable);
  void raise(Index place);
  void enqueue(Index variable);
  std::optional<Literal> next_decision();

  /// By literal.
  std::vector<std::int8_t> values_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<std::vector<Share>> shares_;
  /// By variable.
  std::vector<Assignment> assignments_;
  std::vector<Literal> preferred_;
  std::vector<double> activities_;
  std::vector<Index> heap_places_;
  std::vector<std::uint8_t> is_seen_;

  std::vector<Clause> clauses_;
  std::vector<Sum> sums_;
  std::vector<Literal> trail_;
  std::size_t propagated_ = 0;
  std::vector<std::size_t> level_starts_;
  std::vector<Literal> conflict_;
  /// Variables, the most active on top.
  std::vector<Index> heap_;
  double bump_ = 1;
  std::size_t learnt_clauses_ = 0;
  std::size_t most_learnt_clauses_ = 4000;
  std::uint64_t restarts_ = 0;
  std::size_t work_ = 0;
  bool is_refuted_ = false;
};

}  // namespace allotter::schedule
