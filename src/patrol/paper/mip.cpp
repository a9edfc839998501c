#include "patrol/paper/mip.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"
#include "mip/solve.hpp"

namespace allotter::patrol {
namespace {

class FlowModel {
 public:
  /// Incomplete if the run stops.
  FlowModel(const Model& model, const Network& network, Run& run)
      : model_(model), network_(network), run_(run), arrivals_(stops()) {
    for (const Network::AgentClass& kind : network.classes) {
      if (!run.should_stop()) add_flow(kind);
    }
    for (Index site = 0; site < model.sites() && !run.should_stop(); ++site) {
      if (model.is_worth_visiting(site)) add_path(site);
    }
  }

  mip::Model take_mip() { return std::move(mip_); }

  [[nodiscard]] Routes routes_of(std::vector<double> flows) const {
    Routes routes(model_.agents());
    for (std::size_t kind = 0; kind < moves_.size(); ++kind) {
      for (const Index agent : network_.classes[kind].agents) {
        for (Stop at = model_.duty(agent).start; at.time < model_.horizon();) {
          const Move move = std::ranges::max(moves_[kind][index_of(at)], {},
                                             [&](const Move& one) { return flows[one.column]; });
          --flows[move.column];
          routes[agent].push_back(at = move.to);
        }
      }
    }
    return routes;
  }

 private:
  struct Move {
    Stop to;
    Index column;
  };

  [[nodiscard]] std::size_t stops() const { return index_of({0, model_.horizon() + 1}); }
  [[nodiscard]] std::size_t index_of(const Stop& stop) const {
    return static_cast<std::size_t>(stop.time) * model_.sites() + stop.site;
  }

  void add_flow(const Network::AgentClass& kind) {
    const auto count = static_cast<double>(kind.agents.size());
    std::vector<std::vector<Move>>& moves = moves_.emplace_back(stops());
    std::vector<std::vector<mip::Term>> balances(stops());
    for (Index time = kind.duty->start.time; time < model_.horizon(); ++time) {
      const Stop* anchor = kind.duty->next_anchor(time);
      if (run_.should_stop() || (anchor != nullptr && model_.steps_to_anchor(anchor->site, &run_).empty()))
        return;
      for (Index site = 0; site < model_.sites(); ++site) {
        const Stop from{site, time};
        std::vector<mip::Term>& balance = balances[index_of(from)];
        if (balance.empty() && from != kind.duty->start) continue;
        for (const auto& [next, steps] : network_.arcs[site]) {
          const Stop to{next, time + steps};
          if (to.time > model_.horizon() || !model_.leaves_time_for(anchor, to)) continue;
          const Index column = mip_.add_column(0, 0, count, true);
          moves[index_of(from)].push_back({to, column});
          balance.push_back({column, 1});
          balances[index_of(to)].push_back({column, -1});
          arrivals_[index_of(to)].push_back({column, -1});
        }
        const double supply = from == kind.duty->start ? count : 0;
        mip_.add_row(supply, balance, supply);
      }
    }
  }

  void add_path(Index site) {
    std::vector<std::vector<mip::Term>> balances(model_.horizon() + 1);
    for (Index time = 1; time <= model_.horizon() && !run_.should_stop(); ++time) {
      std::vector<mip::Term>& arrivals = arrivals_[index_of({site, time})];
      if (arrivals.empty()) continue;
      for (Index last = 0; last < time; ++last) {
        if (last > 0 && balances[last].empty()) continue;
        const Index column = mip_.add_column(-model_.reward(site, last, time), 0, 1);
        balances[last].push_back({column, 1});
        balances[time].push_back({column, -1});
        arrivals.push_back({column, 1});
      }
      mip_.add_row(-mip::kFree, arrivals, 0);
    }
    for (Index time = 0; time < model_.horizon(); ++time)
      mip_.add_row(-mip::kFree, balances[time], time == 0 ? 1 : 0);
  }

  const Model& model_;
  const Network& network_;
  Run& run_;
  mip::Model mip_;
  /// By class of agents and stop.
  std::vector<std::vector<std::vector<Move>>> moves_;
  std::vector<std::vector<mip::Term>> arrivals_;
};

}  // namespace

void solve_by_mip(const Model& model, const Network& network, Incumbent& incumbent, Pace& pace) {
  constexpr double kMostColumns = 5e6;  // limits memory; HiGHS would prove nothing at this size
  const double columns = model.horizon() * (static_cast<double>(network.arcs.items()) *
                                                static_cast<double>(network.classes.size()) +
                                            0.5 * model.sites() * model.horizon());
  if (columns > kMostColumns)
    throw InputError(
        fmt::format("the method mip would need {:.0f} million columns here; use auto", columns / 1e6));
  incumbent.enter("mip");
  FlowModel flow(model, network, pace.run());
  if (pace.over()) return;
  mip::solve(
      flow.take_mip(),
      {.on_solution = [&](const std::vector<double>& values) { incumbent.consider(flow.routes_of(values)); },
       .on_bound = [&](double bound) { incumbent.raise_bound(bound); },
       .is_moot = [&] { return incumbent.is_solved(); }},
      pace);
}

}  // namespace allotter::patrol
