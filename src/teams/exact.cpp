#include "teams/exact.hpp"

#include "mip/solve.hpp"

namespace allotter::teams {

void prove(const Model& model, double known, Record& record, Pace& pace, double until) {
  constexpr std::size_t kMostPairs = 100'000;
  const double limit = model.under(known);
  const double without_better = model.has_whole_costs ? known : limit;
  const double origin = std::ranges::max(model.least);
  if (origin > limit) {
    record.raise_bound(without_better);
    return;
  }
  // Costs are counted from the cheapest teams, so that HiGHS sees small numbers.
  mip::Model program;
  const bool counts_whole = model.has_whole_costs && limit - origin < 1e6;
  const double unit = counts_whole || limit == origin ? 1 : (limit - origin) / 1e3;
  const Index worst = program.add_column(1, 0, (limit - origin) / unit, counts_whole);
  Plan pairs{{kNone, kNone}};
  std::vector<std::vector<mip::Term>> of_agent(model.place.size());
  for (Index task = 0; task < model.tasks; ++task) {
    std::vector<mip::Term> team{{worst, -1}};
    for (const Pool& pool : model.pools) {
      if (pool.needs[task] == 0) continue;
      const double marginal = pool.candidates[task][pool.needs[task] - 1].cost;
      std::vector<mip::Term> seats;
      for (const auto& [cost, agent] : model.viable(pool, task, limit)) {
        const Index column = program.add_binary(0);
        pairs.push_back({agent, task});
        seats.push_back({column, 1});
        of_agent[agent].push_back({column, 1});
        team.push_back({column, (cost - marginal) / unit});
      }
      program.add_row(pool.needs[task], seats, pool.needs[task]);
    }
    double room = origin - model.pinned[task];
    for (const Pool& pool : model.pools) {
      if (pool.needs[task] > 0) room -= pool.needs[task] * pool.candidates[task][pool.needs[task] - 1].cost;
    }
    program.add_row(-mip::kFree, team, room / unit);
    if (pairs.size() > kMostPairs) return;
  }
  for (const auto& seats : of_agent) {
    if (seats.size() > 1) program.add_row(-mip::kFree, seats, 1);
  }

  mip::Request request{.until = until, .gap = 0};
  request.on_solution = [&](const std::vector<double>& values) {
    Plan plan = model.problem.pins;
    for (std::size_t column = 1; column < values.size(); ++column) {
      if (values[column] > 0.5) plan.push_back(pairs[column]);
    }
    consider(record, model.problem, std::move(plan));
  };
  request.on_bound = [&](double bound) {
    const double safe = origin + unit * bound * (1 - 1e-9);
    record.raise_bound(std::min(model.sharpened(safe, std::abs(safe)), without_better));
  };
  request.is_moot = [&] { return record.settled(); };
  const mip::Ending ending = mip::solve(std::move(program), request, pace).ending;
  if (ending == mip::Ending::infeasible) record.raise_bound(without_better);
  // HiGHS's tolerance can be wider than the gap asked for. Aiming just under its plan closes that.
  if (ending == mip::Ending::solved && !record.settled() && record.cost() < known)
    prove(model, record.cost(), record, pace, until);
}

}  // namespace allotter::teams
