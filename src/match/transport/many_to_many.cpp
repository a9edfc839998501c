#include "match/transport/many_to_many.hpp"

#include <set>
#include <utility>

#include "core/numbers/wide_integer.hpp"
#include "match/costs/pairs_in_reach.hpp"
#include "match/model/alternation.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"
#include "match/transport/ranking.hpp"

namespace allotter::match {
namespace {

/// The pairs and places that the pins leave. The rows are the side with more members.
template <class T>
class Transport {
 public:
  template <class M>
  Transport(const M& table, const Problem& problem)
      : problem_(problem), open_(Window<T>::of(problem.sense)), turned_(table.rows < table.columns) {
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
              add(turned_ ? task : agent, turned_ ? agent : task, cell);
            });
          }
        });
    for (const T cell : cells_.value) digits_.include(Dyadic(cell));
    needs_ = std::move(turned_ ? open.of_tasks : open.of_agents);
    capacities_ = std::move(turned_ ? open.of_agents : open.of_tasks);
    capacities_.push_back(std::numeric_limits<Index>::max());
  }

  Ranking by_sum(Index count, Run& run) const { return within(open_, count, run); }

  /// Bisects for the tightest threshold that `count` largest plans meet. All plans that meet a tighter one
  /// come first, and the best sums at that threshold follow.
  Ranking by_bottleneck(Ranking loose, Index count, Run& run) const {
    const auto better = [&](T a, T b) { return open_.better(a, b); };
    const std::size_t size = loose.plans[0].size();
    std::vector<T> values = cells_.value;
    if (const auto pinned = score(problem_, problem_.pins).worst) {
      values.push_back(as_cell<T>(*pinned));
      std::erase_if(values, [&](T value) { return better(value, as_cell<T>(*pinned)); });
    }
    std::vector<Plan> tight;
    // A tight threshold leaves few pairs and is quick to try, so ranks are bisected on a log scale.
    auto passed = static_cast<double>(size + 1);
    while (std::ssize(loose.plans) == count && !values.empty() && !run.stop_reason()) {
      run.report("bisecting");
      const auto left = static_cast<double>(values.size());
      const auto pick =
          values.begin() + static_cast<std::ptrdiff_t>(std::sqrt(passed * (passed + left)) - passed);
      std::ranges::nth_element(values, pick, better);
      const T threshold = *pick;
      Ranking trial = within(open_.up_to(threshold), count, run);
      const bool is_largest = trial.plans[0].size() == size;
      if (is_largest && std::ssize(trial.plans) == count) {
        loose = std::move(trial);
        const T worst = worst_of(loose.plans);
        std::erase_if(values, [&](T value) { return !better(value, worst); });
      } else {
        if (is_largest) tight = std::move(trial.plans);
        passed +=
            static_cast<double>(std::erase_if(values, [&](T value) { return !better(threshold, value); }));
      }
    }
    return {merged(std::move(tight), loose.plans, run.stop_reason() ? 1 : count), !run.stop_reason()};
  }

 private:
  [[nodiscard]] T worst_of(const std::vector<Plan>& plans) const {
    T worst = open_.negate ? open_.high : open_.low;
    for (const Plan& plan : plans) {
      const auto value = score(problem_, plan).worst;
      if (value && open_.better(worst, as_cell<T>(*value))) worst = as_cell<T>(*value);
    }
    return worst;
  }

  [[nodiscard]] std::vector<Plan> merged(std::vector<Plan> tight, const std::vector<Plan>& loose,
                                         Index count) const {
    std::set<Plan> all(loose.begin(), loose.end());
    all.insert(tight.begin(), tight.end());
    std::vector<std::pair<Score, const Plan*>> scored;
    scored.reserve(all.size());
    for (const Plan& plan : all) scored.emplace_back(score(problem_, plan), &plan);
    std::ranges::stable_sort(
        scored, [&](const auto& a, const auto& b) { return is_better(problem_, a.first, b.first); });
    tight.clear();
    for (std::size_t k = 0; k < scored.size() && std::cmp_less(k, count); ++k)
      tight.push_back(*scored[k].second);
    return tight;
  }

  /// Whole plans, in the narrowest integers that hold every sum.
  Ranking within(const Window<T>& window, Index count, Run& run) const {
    const int spread = digits_.top + static_cast<int>(std::bit_width(cells_.cells())) + 1;
    const int bits = spread - digits_.unit + 8;
    Ranking ranking = bits <= 64    ? rank_flows(network<std::int64_t>(window, spread), count, run)
                      : bits <= 128 ? rank_flows(network<WideInteger<2>>(window, spread), count, run)
                      : bits <= 256 ? rank_flows(network<WideInteger<4>>(window, spread), count, run)
                                    : rank_flows(network<WidestInteger>(window, spread), count, run);
    for (Plan& plan : ranking.plans) {
      for (Pair& pair : plan) pair = turned_ ? Pair{pair.task, pair.agent} : pair;
      plan.insert(plan.end(), problem_.pins.begin(), problem_.pins.end());
      std::ranges::sort(plan);
    }
    return ranking;
  }

  /// No two plans differ by as much as 2^spread.
  template <class Price>
  [[nodiscard]] Network<Price> network(const Window<T>& window, int spread) const {
    const auto fixed = [](Dyadic value, int unit) {
      if constexpr (std::is_integral_v<Price>) {
        return value.mantissa == 0 ? 0 : value.mantissa << (value.exponent - unit);
      } else {
        return Price(value, unit);
      }
    };
    const auto power = [&](int exponent) { return fixed(Dyadic(std::int64_t{1}), digits_.unit - exponent); };
    Network<Price> net{{}, needs_, capacities_, power(spread + 5), power(spread)};
    net.costs.columns = cells_.columns + 1;
    if (window.is_open()) {
      net.costs.column.reserve(cells_.cells() + cells_.rows);
      net.costs.value.reserve(cells_.cells() + cells_.rows);
    }
    for (Index row = 0; row < cells_.rows; ++row) {
      cells_.for_row(row, [&](Index column, T cell) {
        if (!window.allows(cell)) return;
        const Price value = fixed(Dyadic(cell), digits_.unit);
        net.costs.add(column, window.negate ? -value : value);
      });
      net.needs[row] = std::min(needs_[row], static_cast<Index>(net.costs.cells() - net.costs.start[row]));
      net.costs.add(net.idle(), power(spread + 1));
      net.costs.end_row();
    }
    return net;
  }

  const Problem& problem_;
  Window<T> open_;
  bool turned_;
  SparseMatrix<T> cells_;
  Digits digits_;
  std::vector<Index> needs_;
  std::vector<Index> capacities_;
};

template <class T>
Result solve_transport(const Transport<T>& transport, const Problem& problem, Index best, Run& run) {
  Result result;
  Ranking ranking = transport.by_sum(best, run);
  const auto [of_agents, of_tasks] = places_of(problem);
  if (!is_partial(problem) && std::ssize(ranking.plans[0]) < std::min(of_agents, of_tasks)) {
    result.summary.status = Status::infeasible;
    result.summary.reason = explain_open_places(problem, ranking.plans[0]);
    return result;
  }
  if (problem.objective == Objective::bottleneck)
    ranking = transport.by_bottleneck(std::move(ranking), best, run);
  result.summary.status = ranking.is_proved ? Status::optimal : Status::feasible;
  result.plan = ranking.plans[0];
  if (best == 1 || !ranking.is_proved) return result;
  for (Plan& plan : ranking.plans) result.best.push_back({{}, std::move(plan)});
  return result;
}

}  // namespace

Result solve_many_to_many(const Problem& problem, Index best, Run& run) {
  require_valid_cells(problem.table, problem.sense);
  return with_listed_cells(problem, [&]<class M>(const M& table) {
    using T = std::conditional_t<std::is_integral_v<typename M::Value>, std::int64_t, double>;
    return solve_transport(Transport<T>(table, problem), problem, best, run);
  });
}

}  // namespace allotter::match
