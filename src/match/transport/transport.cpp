#include "match/transport/transport.hpp"

#include <map>
#include <set>
#include <utility>

#include "match/costs/fixed_point.hpp"
#include "match/matching/bisection.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/outcome.hpp"
#include "match/model/point_tree.hpp"
#include "match/transport/k_best.hpp"

namespace allotter::match {
namespace {

/// The pairs and places that the pins leave. The rows are the side with more members.
template <class T>
class Transport {
 public:
  template <class M>
  Transport(const M& table, const Problem& problem)
      : problem_(problem), open_(Window<T>::of(problem.sense)), transposed_(table.rows < table.columns) {
    // A cell's number must fit an Index.
    constexpr std::size_t kMostPairs = 500'000'000;
    if (table.cells() > kMostPairs)
      throw InputError("capacities and `best` list every pair, and take at most 500 million");
    Vacancies open = vacancies_of(problem, problem.pins);
    Plan pins = problem.pins;
    std::ranges::sort(pins);
    const auto allowed = window_of<typename M::Value>(problem);
    cells_ = SparseMatrix<T>::gather(
        std::max(table.rows, table.columns), std::min(table.rows, table.columns), [&](auto add) {
          for (Index agent = 0; agent < table.rows; ++agent) {
            if (open.of_agents[agent] == 0) continue;
            table.for_row(agent, [&](Index task, auto cell) {
              if (!allowed.allows(cell) || open.of_tasks[task] == 0) return;
              if (!pins.empty() && std::ranges::binary_search(pins, Pair{agent, task})) return;
              add(transposed_ ? task : agent, transposed_ ? agent : task, cell);
            });
          }
        });
    for (const T cell : cells_.value) digits_.include(Dyadic(cell));
    needs_ = std::move(transposed_ ? open.of_tasks : open.of_agents);
    capacities_ = std::move(transposed_ ? open.of_agents : open.of_tasks);
    capacities_.push_back(kUnlimited);
  }

  Result best_plans(Index best, Run& run) const {
    Ranking ranking = within(open_, best, run);
    const auto [of_agents, of_tasks] = places_of(problem_);
    if (!is_partial(problem_) && std::ssize(ranking.plans[0]) < std::min(of_agents, of_tasks))
      return result_of(Status::infeasible, ranking.plans[0]);
    if (problem_.objective == Objective::bottleneck) ranking = by_bottleneck(std::move(ranking), best, run);
    Result result = result_of(ranking.is_proved ? Status::optimal : Status::feasible, ranking.plans[0]);
    if (best == 1 || !ranking.is_proved) return result;
    for (Plan& plan : ranking.plans) result.best.push_back({{}, std::move(plan)});
    return result;
  }

 private:
  /// Bisects for the tightest threshold that `count` largest plans meet. All plans that meet a tighter one
  /// come first, and the best sums at that threshold follow.
  Ranking by_bottleneck(Ranking loose, Index count, Run& run) const {
    const std::size_t size = loose.plans[0].size();
    std::vector<T> values = cells_.value;
    if (const auto pinned = score(problem_, problem_.pins).worst) {
      values.push_back(as_cell<T>(*pinned));
      std::erase_if(values, [&](T value) { return open_.better(value, as_cell<T>(*pinned)); });
    }
    std::vector<Plan> tight;
    // A tight threshold leaves few pairs and is quick to try, so ranks are bisected on a log scale. This is
    // the rank of the last threshold that failed, as if the first had been that of the plan's size.
    auto passed = static_cast<double>(size + 1);
    const auto rank_of = [&](std::ptrdiff_t left) {
      const auto rank =
          static_cast<std::ptrdiff_t>(std::sqrt(passed * (passed + static_cast<double>(left))) - passed);
      return open_.negate ? left - 1 - rank : rank;
    };
    Bisection<T> bisection{open_};
    bisection.search(
        run,
        [&] {
          return std::ssize(loose.plans) < count || run.stop_reason() ? std::nullopt
                                                                      : bisection.pick(values, rank_of);
        },
        [&](T threshold) -> std::optional<T> {
          run.report("bisecting");
          Ranking trial = within(open_.up_to(threshold), count, run);
          const bool is_largest = trial.plans[0].size() == size;
          if (is_largest && std::ssize(trial.plans) == count)
            return worst_of((loose = std::move(trial)).plans);
          if (is_largest) tight = std::move(trial.plans);
          passed += static_cast<double>(
              std::ranges::count_if(values, [&](T value) { return !open_.better(threshold, value); }));
          return std::nullopt;
        });
    tight.insert(tight.end(), loose.plans.begin(), loose.plans.end());
    return {best_of(tight, run.stop_reason() ? 1 : count), !run.stop_reason()};
  }

  [[nodiscard]] T worst_of(const std::vector<Plan>& plans) const {
    T worst = open_.best();
    for (const Plan& plan : plans) {
      const auto value = score(problem_, plan).worst;
      if (value && open_.better(worst, as_cell<T>(*value))) worst = as_cell<T>(*value);
    }
    return worst;
  }

  [[nodiscard]] std::vector<Plan> best_of(const std::vector<Plan>& plans, Index count) const {
    const auto better = [&](const Score& a, const Score& b) { return is_better(problem_, a, b); };
    std::multimap<Score, Plan, decltype(better)> ranked(better);
    for (const Plan& plan : std::set(plans.begin(), plans.end())) ranked.emplace(score(problem_, plan), plan);
    std::vector<Plan> best;
    for (const auto& entry : ranked) {
      if (std::ssize(best) < count) best.push_back(entry.second);
    }
    return best;
  }

  /// Whole plans, in the narrowest integers that hold every sum.
  Ranking within(const Window<T>& window, Index count, Run& run) const {
    const int spread = digits_.top + static_cast<int>(std::bit_width(cells_.cells())) + 1;
    // The distance that means "unreachable" is 32 spreads, and a few of those must add up without overflow.
    Ranking ranking = with_fixed_point(spread - digits_.unit + 8, [&]<class Price>(Price) {
      return rank_flows(network<Price>(window, spread), count, run);
    });
    for (Plan& plan : ranking.plans) {
      for (Pair& pair : plan) pair = transposed_ ? Pair{pair.task, pair.agent} : pair;
      plan.insert(plan.end(), problem_.pins.begin(), problem_.pins.end());
      std::ranges::sort(plan);
    }
    return ranking;
  }

  /// No two plans differ by as much as 2^spread.
  template <class Price>
  [[nodiscard]] Network<Price> network(const Window<T>& window, int spread) const {
    const auto power = [&](int exponent) { return power_of_two<Price>(exponent - digits_.unit); };
    Network<Price> net{{}, needs_, capacities_, power(spread + 5), power(spread)};
    net.costs.columns = cells_.columns + 1;
    if (window.is_open()) {
      net.costs.column.reserve(cells_.cells() + cells_.rows);
      net.costs.value.reserve(cells_.cells() + cells_.rows);
    }
    for (Index row = 0; row < cells_.rows; ++row) {
      cells_.for_row(row, [&](Index column, T cell) {
        if (window.allows(cell))
          net.costs.add(column, to_fixed<Price>(negated_if(window.negate, Dyadic(cell)), digits_.unit));
      });
      net.needs[row] = std::min(needs_[row], static_cast<Index>(net.costs.cells() - net.costs.start[row]));
      net.costs.add(net.dummy(), power(spread + 1));
      net.costs.end_row();
    }
    return net;
  }

  const Problem& problem_;
  Window<T> open_;
  bool transposed_;
  SparseMatrix<T> cells_;
  Digits digits_;
  std::vector<Index> needs_;
  std::vector<Index> capacities_;
};

}  // namespace

Result solve_transport(const Problem& problem, Index best, Run& run) {
  return with_listed_cells(problem, [&]<class M>(const M& table) {
    return Transport<Widened<typename M::Value>>(table, problem).best_plans(best, run);
  });
}

}  // namespace allotter::match
