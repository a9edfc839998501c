#include <algorithm>

#include "match/model/evaluate.hpp"

namespace allotter::match {

WhyNot why_not(const Problem& problem, const Result& best, Pair pair, const Options& options) {
  Problem forced = problem;
  if (std::ranges::count(forced.pins, pair) == 0) forced.pins.push_back(pair);
  WhyNot answer{pair, solve(forced, options)};
  const Summary& other = answer.result.summary;
  if (best.summary.status != Status::optimal || other.status != Status::optimal ||
      (best.plan.size() != answer.result.plan.size() && !problem.unmatched_cost) ||
      score(problem, best.plan).squares != score(problem, answer.result.plan).squares)
    return answer;
  const Number& high = problem.sense == Sense::minimize ? *other.objective : *best.summary.bound;
  const Number& low = problem.sense == Sense::minimize ? *best.summary.bound : *other.objective;
  answer.loss = high.is_integer() && low.is_integer() ? Number(high.integer() - low.integer())
                                                      : Number(high.to_double() - low.to_double());
  return answer;
}

}  // namespace allotter::match
