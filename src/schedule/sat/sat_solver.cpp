#include "schedule/sat/sat_solver.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace allotter::schedule {
namespace {

constexpr std::uint64_t kConflictsPerRestart = 100;
constexpr double kActivityDecay = 0.95;
/// Clauses over so few decision levels are never forgotten.
constexpr Index kLastingGlue = 3;

/// 1, 1, 2, 1, 1, 2, 4 and so on, from index 1.
std::uint64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return (index + 1) / 2;
}

}  // namespace

SatSolver::SatSolver() { assign(add_variable(), {}); }

Literal SatSolver::add_variable() {
  const auto variable = static_cast<Index>(assignments_.size());
  values_.resize(values_.size() + 2);
  watches_.resize(values_.size());
  shares_.resize(values_.size());
  assignments_.emplace_back();
  preferred_.push_back(negated(2 * variable));
  activities_.push_back(0);
  heap_places_.push_back(kNone);
  is_seen_.push_back(0);
  enqueue(variable);
  return 2 * variable;
}

void SatSolver::add_clause(std::vector<Literal> literals) {
  backtrack(0);
  if (std::ranges::any_of(literals, [&](Literal literal) { return is_true(literal); })) return;
  std::erase_if(literals, [&](Literal literal) { return is_false(literal); });
  std::ranges::sort(literals);
  literals.erase(std::ranges::unique(literals).begin(), literals.end());
  is_refuted_ = is_refuted_ || literals.empty();
  if (literals.size() == 1) assign(literals[0], {});
  if (literals.size() > 1) attach(literals, 0);
}

void SatSolver::add_sum(std::vector<Term> terms, std::int64_t most) {
  backtrack(0);
  for (const auto& [literal, weight] : terms) most -= is_true(literal) ? weight : 0;
  std::erase_if(terms, [&](const Term& term) { return values_[term.literal] != 0; });
  std::int64_t total = 0;
  for (const Term& term : terms) total += term.weight;
  if (total <= most) return;
  std::ranges::stable_sort(terms, std::greater(), &Term::weight);
  const auto index = static_cast<Index>(sums_.size());
  for (const auto& [literal, weight] : terms) shares_[literal].push_back({index, weight});
  sums_.push_back({std::move(terms), most, most});
  is_refuted_ = is_refuted_ || !propagate_sum(index);
}

void SatSolver::assign(Literal literal, Reason reason) {
  values_[literal] = 1;
  values_[negated(literal)] = -1;
  assignments_[literal / 2] = {level(), static_cast<Index>(trail_.size()), reason};
  trail_.push_back(literal);
}

SatSolver::Reason SatSolver::attach(const std::vector<Literal>& literals, Index glue) {
  const Index index = literals.size() == 2 ? kNone : static_cast<Index>(clauses_.size());
  watches_[literals[0]].push_back({index, literals[1]});
  watches_[literals[1]].push_back({index, literals[0]});
  if (index == kNone) return {Reason::Kind::pair, literals[1]};
  clauses_.push_back({literals, glue});
  learnt_clauses_ += static_cast<std::size_t>(glue > kLastingGlue);
  return {Reason::Kind::clause, index};
}

void SatSolver::backtrack(Index to_level) {
  if (level() <= to_level) return;
  for (; trail_.size() > level_starts_[to_level]; trail_.pop_back()) {
    const Literal literal = trail_.back();
    if (trail_.size() <= propagated_) {
      for (const auto& [sum, weight] : shares_[literal]) sums_[sum].room += weight;
    }
    values_[literal] = values_[negated(literal)] = 0;
    prefer(literal);
    enqueue(literal / 2);
  }
  propagated_ = std::min(propagated_, trail_.size());
  level_starts_.resize(to_level);
}

bool SatSolver::propagate() {
  while (propagated_ < trail_.size()) {
    const Literal literal = trail_[propagated_++];
    work_ += 4 + watches_[negated(literal)].size();
    for (const auto& [sum, weight] : shares_[literal]) sums_[sum].room -= weight;
    if (!propagate_clauses(negated(literal))) return false;
    if (!std::ranges::all_of(shares_[literal], [&](const Share& share) { return propagate_sum(share.sum); }))
      return false;
  }
  return true;
}

bool SatSolver::propagate_clauses(Literal now_false) {
  std::vector<Watch>& watches = watches_[now_false];
  auto kept = watches.begin();
  for (auto next = watches.begin(); next != watches.end();) {
    Watch watch = *next++;
    if (watch.clause != kNone && !is_true(watch.blocker)) {
      std::vector<Literal>& literals = clauses_[watch.clause].literals;
      if (literals[0] == now_false) std::swap(literals[0], literals[1]);
      watch.blocker = literals[0];
      const auto other = is_true(watch.blocker)
                             ? literals.end()
                             : std::find_if(literals.begin() + 2, literals.end(),
                                            [&](Literal literal) { return !is_false(literal); });
      if (other != literals.end()) {
        std::swap(literals[1], *other);
        watches_[literals[1]].push_back(watch);
        continue;
      }
    }
    *kept++ = watch;
    if (is_true(watch.blocker)) continue;
    if (is_false(watch.blocker)) {
      conflict_ =
          watch.clause == kNone ? std::vector{now_false, watch.blocker} : clauses_[watch.clause].literals;
      watches.erase(kept, next);
      return false;
    }
    assign(watch.blocker, watch.clause == kNone ? Reason{Reason::Kind::pair, now_false}
                                                : Reason{Reason::Kind::clause, watch.clause});
  }
  watches.erase(kept, watches.end());
  return true;
}

bool SatSolver::propagate_sum(Index index) {
  const Sum& sum = sums_[index];
  if (sum.room < 0) {
    conflict_.clear();
    explain(kNone, {Reason::Kind::sum, index}, conflict_);
    return false;
  }
  for (const auto& [literal, weight] : sum.terms) {
    ++work_;
    if (weight <= sum.room) break;
    if (values_[literal] == 0) assign(negated(literal), {Reason::Kind::sum, index});
  }
  return true;
}

void SatSolver::explain(Literal literal, Reason reason, std::vector<Literal>& into) {
  if (reason.kind == Reason::Kind::pair) into.push_back(reason.index);
  if (reason.kind == Reason::Kind::clause) {
    const std::vector<Literal>& literals = clauses_[reason.index].literals;
    into.insert(into.end(), literals.begin() + 1, literals.end());
  }
  if (reason.kind != Reason::Kind::sum) return;
  const Sum& sum = sums_[reason.index];
  const auto before = literal == kNone ? static_cast<Index>(propagated_) : assignments_[literal / 2].place;
  std::int64_t room = sum.most;
  if (literal != kNone) room -= std::ranges::find(sum.terms, negated(literal), &Term::literal)->weight;
  work_ += sum.terms.size();
  for (auto term = sum.terms.begin(); room >= 0; ++term) {
    if (!is_true(term->literal) || assignments_[term->literal / 2].place >= before) continue;
    into.push_back(negated(term->literal));
    room -= term->weight;
  }
}

/// Resolves the conflict back to the first literal that alone stands for the present level.
void SatSolver::learn() {
  std::vector<Literal> learnt{kNone};
  std::size_t place = trail_.size();
  for (Index open = 0;;) {
    for (const Literal literal : conflict_) {
      const Index variable = literal / 2;
      if (is_seen_[variable] != 0 || assignments_[variable].level == 0) continue;
      is_seen_[variable] = 1;
      bump(variable);
      if (assignments_[variable].level < level()) learnt.push_back(literal);
      open += static_cast<Index>(assignments_[variable].level == level());
    }
    work_ += 4 * conflict_.size();
    for (--place; is_seen_[trail_[place] / 2] == 0;) --place;
    is_seen_[trail_[place] / 2] = 0;
    if (--open == 0) break;
    conflict_.clear();
    explain(trail_[place], assignments_[trail_[place] / 2].reason, conflict_);
  }
  learnt[0] = negated(trail_[place]);
  drop_implied(learnt);
  const auto level_of = [&](Literal literal) { return assignments_[literal / 2].level; };
  std::ranges::sort(learnt, std::greater(),
                    [&](Literal literal) { return std::pair(level_of(literal), literal); });
  Index glue = 1;
  for (std::size_t at = 1; at < learnt.size(); ++at)
    glue += static_cast<Index>(level_of(learnt[at]) != level_of(learnt[at - 1]));
  backtrack(learnt.size() > 1 ? level_of(learnt[1]) : 0);
  assign(learnt[0], learnt.size() > 1 ? attach(learnt, glue) : Reason());
  bump_ /= kActivityDecay;
}

/// Drops the literals that the others imply, and clears the marks of all.
void SatSolver::drop_implied(std::vector<Literal>& learnt) {
  const std::vector<Literal> marked(learnt.begin() + 1, learnt.end());
  const auto is_implied = [&](Literal literal) {
    // A clause of two is followed to its root, since the order of a job's starts is a long chain of them.
    for (Reason reason = assignments_[literal / 2].reason; reason.kind == Reason::Kind::pair;
         reason = assignments_[literal / 2].reason) {
      literal = reason.index;
      if (is_seen_[literal / 2] != 0) return true;
    }
    const Reason reason = assignments_[literal / 2].reason;
    conflict_.clear();
    explain(negated(literal), reason, conflict_);
    return reason.kind != Reason::Kind::decision && std::ranges::all_of(conflict_, [&](Literal cause) {
             return is_seen_[cause / 2] != 0 || assignments_[cause / 2].level == 0;
           });
  };
  learnt.erase(std::remove_if(learnt.begin() + 1, learnt.end(), is_implied), learnt.end());
  for (const Literal literal : marked) is_seen_[literal / 2] = 0;
}

/// Keeps the better half of the learnt clauses. Only at level 0, where no reason is asked for again.
void SatSolver::forget_clauses() {
  std::vector<Clause> old = std::exchange(clauses_, {});
  std::ranges::reverse(old);
  std::ranges::stable_sort(old, {}, &Clause::glue);
  old.resize(old.size() - std::exchange(learnt_clauses_, 0) / 2);
  std::ranges::reverse(old);
  for (std::vector<Watch>& watches : watches_)
    std::erase_if(watches, [](const Watch& watch) { return watch.clause != kNone; });
  for (auto& [literals, glue] : old) {
    if (std::ranges::any_of(literals, [&](Literal literal) { return is_true(literal); })) continue;
    std::erase_if(literals, [&](Literal literal) { return is_false(literal); });
    attach(literals, glue);
  }
  most_learnt_clauses_ += most_learnt_clauses_ / 20;
}

void SatSolver::bump(Index variable) {
  constexpr double kLargestActivity = 1e100;
  activities_[variable] += bump_;
  if (activities_[variable] > kLargestActivity) {
    for (double& activity : activities_) activity /= kLargestActivity;
    bump_ /= kLargestActivity;
  }
  if (heap_places_[variable] != kNone) raise(heap_places_[variable]);
}

void SatSolver::raise(Index place) {
  const Index variable = heap_[place];
  for (; place > 0 && activities_[heap_[(place - 1) / 2]] < activities_[variable]; place = (place - 1) / 2)
    heap_places_[heap_[place] = heap_[(place - 1) / 2]] = place;
  heap_places_[heap_[place] = variable] = place;
}

void SatSolver::enqueue(Index variable) {
  if (heap_places_[variable] != kNone) return;
  heap_.push_back(variable);
  raise(static_cast<Index>(heap_.size()) - 1);
}

std::optional<Literal> SatSolver::next_decision() {
  while (trail_.size() < assignments_.size()) {
    const Index top = heap_[0];
    const Index last = heap_.back();
    heap_.pop_back();
    Index place = 0;
    for (Index child = 1; child < std::ssize(heap_); place = std::exchange(child, 2 * child + 1)) {
      if (child + 1 < std::ssize(heap_) && activities_[heap_[child + 1]] > activities_[heap_[child]]) ++child;
      if (activities_[heap_[child]] <= activities_[last]) break;
      heap_places_[heap_[place] = heap_[child]] = place;
    }
    if (!heap_.empty()) heap_places_[heap_[place] = last] = place;
    heap_places_[top] = kNone;
    work_ += 4;
    if (values_[preferred_[top]] == 0) return preferred_[top];
  }
  return std::nullopt;
}

SatSolver::Answer SatSolver::solve(Literal assumed, double until, Pace& pace) {
  constexpr std::size_t kWorkBetweenPolls = 20'000;
  backtrack(0);
  for (std::uint64_t conflicts_left = 0; !is_refuted_;) {
    if (work_ > kWorkBetweenPolls) {
      pace.charge(0.006 * static_cast<double>(std::exchange(work_, 0)));
      if (pace.over(until)) return Answer::open;
    }
    if (!propagate()) {
      is_refuted_ = level() == 0;
      if (!is_refuted_) learn();
      conflicts_left -= static_cast<std::uint64_t>(conflicts_left > 0);
      continue;
    }
    if (conflicts_left == 0) {
      conflicts_left = kConflictsPerRestart * luby(++restarts_);
      backtrack(0);
      if (learnt_clauses_ > most_learnt_clauses_) forget_clauses();
    }
    if (is_false(assumed)) return Answer::refuted;
    const std::optional<Literal> decision = is_true(assumed) ? next_decision() : assumed;
    if (!decision) return Answer::satisfied;
    level_starts_.push_back(trail_.size());
    assign(*decision, {});
  }
  return Answer::refuted;
}

}  // namespace allotter::schedule
