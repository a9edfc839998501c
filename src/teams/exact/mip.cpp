#include "teams/exact/exact.hpp"

#include <cmath>
#include <optional>

#include "mip/solve.hpp"

namespace allotter::teams {
namespace {

/// A team's row: its terms, less the worst team's excess over the origin, are at most `room`.
struct TeamRow {
  std::vector<mip::Term> terms;
  double room;
};

/// A relaxation of the search for a plan within a limit. Column 0 is the worst team's excess over `origin`,
/// in units; each other column is a pair.
struct Program {
  mip::Model mip;
  Plan pairs{{kNone, kNone}};
  double unit = 1;
  bool counts_whole = false;
};

/// Adds a task's columns and the rows of its seats. Costs are counted from each pool's marginal candidate, so
/// that HiGHS sees small numbers.
TeamRow add_team(const Model& model, Index task, double origin, double limit, Program& program) {
  TeamRow row{{}, sum_up(origin, -model.least[task])};
  // The most that a whole team can add up to, and the most that any part of one can.
  double dearest = 0;
  double dearest_part = 0;
  for (const Pool& pool : model.pools) {
    const Index needs = pool.needs[task];
    if (needs == 0) continue;
    const double marginal = pool.candidates[task][needs - 1].cost;
    for (const Candidate& cheap : std::span(pool.candidates[task]).first(needs))
      row.room = sum_up(row.room, sum_up(cheap.cost, -marginal));
    std::vector<mip::Term> seats;
    for (const auto& [cost, agent] : model.viable(pool, task, limit)) {
      const Index column = program.mip.add_binary(0);
      program.pairs.push_back({agent, task});
      seats.push_back({column, 1});
      row.terms.push_back({column, sum_down(cost, -marginal)});
    }
    program.mip.add_row(needs, seats, needs);
    for (const mip::Term& dear : std::span(row.terms).last(needs)) {
      dearest = sum_up(dearest, dear.value);
      dearest_part = sum_up(dearest_part, std::max(dear.value, 0.0));
    }
  }
  if (dearest <= row.room) return {{}, 0};
  // Coefficient tightening: raises a very low cost as far as still lets any team with that member fit.
  for (mip::Term& term : row.terms) term.value = std::max(term.value, sum_down(row.room, -dearest_part));
  return row;
}

/// Nothing if the pairs are too many.
std::optional<Program> program_of(const Model& model, double origin, double limit) {
  constexpr std::size_t kMostPairs = 100'000;  // past this, the time is better spent on local search
  constexpr double kLargestEntry = 1e6;        // past this, HiGHS's tolerances could hide a whole unit
  Program program;
  const Index worst = program.mip.add_column(1, 0, 0);
  const double range = sum_up(limit, -origin);
  double spread = range;
  std::vector<TeamRow> rows;
  for (Index task = 0; task < model.tasks; ++task) {
    rows.push_back(add_team(model, task, origin, limit, program));
    if (program.pairs.size() > kMostPairs) return std::nullopt;
    for (const mip::Term& term : rows.back().terms) spread = std::max(spread, std::abs(term.value));
  }
  program.counts_whole = model.has_whole_costs && spread < kLargestEntry;
  if (!program.counts_whole && spread > 0)
    program.unit = std::max({range / 1e3, spread / kLargestEntry, std::numeric_limits<double>::min()});
  program.mip.column_high[worst] = range / program.unit;
  program.mip.integer[worst] = static_cast<Index>(program.counts_whole);
  // The rows get a little slack, so that rounding alone cannot make the model infeasible.
  const double slack = program.counts_whole ? 0 : 1e-9 * spread;
  for (auto& [terms, room] : rows) {
    if (terms.empty()) continue;
    for (mip::Term& term : terms) term.value /= program.unit;
    terms.push_back({worst, -1});
    program.mip.add_row(-mip::kFree, terms, (room + slack) / program.unit);
  }
  std::vector<std::vector<mip::Term>> of_agent(model.place.size());
  for (Index column = 1; column < std::ssize(program.pairs); ++column)
    of_agent[program.pairs[column].agent].push_back({column, 1});
  for (const auto& seats : of_agent) {
    if (seats.size() > 1) program.mip.add_row(-mip::kFree, seats, 1);
  }
  return program;
}

}  // namespace

void solve_by_mip(const Model& model, double known, Incumbent& incumbent, Pace& pace, double until) {
  const double limit = model.cutoff(known);
  const double without_better = model.without_better(known);
  const double origin = std::ranges::max(model.least);
  if (origin > limit) return incumbent.raise_bound(without_better);
  std::optional<Program> program = program_of(model, origin, limit);
  if (!program) return;

  // Kept here, since under a work limit no decision may depend on other threads' plans in the incumbent.
  double found = known;
  double proved = origin;
  mip::Request request{.until = until, .gap = 0};
  request.on_solution = [&](const std::vector<double>& values) {
    Plan plan = model.problem.pins;
    for (std::size_t column = 1; column < values.size(); ++column) {
      if (values[column] > 0.5) plan.push_back(program->pairs[column]);
    }
    found = std::min(found, consider(incumbent, model.problem, std::move(plan)));
  };
  request.on_bound = [&](double bound) {
    // A whole bound that is a hair too high must not be rounded up to the next.
    const double safe = origin + program->unit * (program->counts_whole ? bound - 0.01 : bound * (1 - 1e-9));
    proved = std::max(proved, std::min(model.rounded_bound(safe, std::abs(safe)), without_better));
    incumbent.raise_bound(proved);
  };
  request.is_moot = [&] { return incumbent.is_solved(); };
  if (mip::solve(std::move(program->mip), request, pace).ending == mip::Ending::infeasible)
    return incumbent.raise_bound(without_better);
  // HiGHS's tolerance can exceed the wanted gap. Another solve, with a limit under its plan, closes that.
  const bool is_open = relative_gap(found, proved) > std::max(pace.run().options().gap, kProofGap);
  if (found < known && is_open && !pace.over(until)) solve_by_mip(model, found, incumbent, pace, until);
}

}  // namespace allotter::teams
