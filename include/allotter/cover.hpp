#pragma once

#include <functional>
#include <optional>
#include <variant>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"

/// Several agents may back up one task, and each may fail. The objective is the expected value of the
/// completed tasks. The shortfall is what that lacks of the total value.
namespace allotter::cover {

/// Each copy of an agent draws its chance uniformly from low to high.
struct Ranges {
  PairTable low;
  PairTable high;
  /// Among the agents on one task, from 0 to 1: a Gaussian copula with one factor a task.
  double correlation = 0;
};

/// A table of chances for each scenario. All must allow the same pairs.
struct Scenarios {
  std::vector<PairTable> tables;
  /// Relative likelihoods. Empty means equal.
  std::vector<double> weights = {};
};

/// One pair for each copy of an agent that is sent.
using Plan = std::vector<Pair>;

struct Problem {
  /// The names are those of the first table.
  std::variant<PairTable, Ranges, Scenarios> chances;
  /// By task. Empty means 1 each.
  std::vector<double> values = {};
  /// By agent, its identical copies. Empty means 1 each.
  std::vector<Index> counts = {};
  /// The objective becomes the mean over this worst share of outcomes. 1 is the plain mean.
  double cvar = 1;
  /// Pairs that every plan must hold.
  Plan pins = {};
};

/// For the methods "ce" and "hybrid-ce". The letters are the paper's.
struct CrossEntropy {
  /// K, the plans drawn in a round, and theta, the share of them that is kept.
  Index draws = 100;
  double kept_share = 0.2;
  /// M and delta, for "hybrid-ce".
  Index greedy_plans = 50;
  double random_share = 0.2;
  /// The most rounds in all, and without a better plan.
  Index rounds = 10'000;
  Index patience = 1000;
};

/// For the method "saa", and for "auto" where it has to sample.
struct Sampling {
  /// N1, N2 and M. "auto" starts from this many samples and doubles them.
  Index samples = 20;
  Index evaluation = 1000;
  Index replications = 20;
  /// "auto" ends once the gap's interval is within this share of the objective.
  double precision = 0.005;
};

struct Settings {
  CrossEntropy cross_entropy = {};
  Sampling sampling = {};
};

/// What sampling tells of a plan, in terms of the objective. None of it is proved.
struct Estimate {
  Index samples = 0;
  Index replications = 0;
  /// The mean of the samples' bounds, and the plan's mean on fresh scenarios.
  double upper = 0;
  double lower = 0;
  double upper_variance = 0;
  double lower_variance = 0;
  double gap_variance = 0;
  /// With 95% confidence, the plan is from 0 to this far from the best.
  double gap_limit = 0;
};

/// One round of a cross-entropy method: the objective of its best draw, and the best so far.
struct Round {
  double drawn = 0;
  double best = 0;
};

struct Result {
  /// Its gap, and `optimal`, refer to the shortfall.
  Summary summary;
  /// In order of agent. An agent stays idle only if all its pairs are forbidden.
  Plan plan;
  double shortfall = 0;
  std::optional<double> shortfall_bound;
  /// By task, its chance of completion.
  std::vector<double> completion;
  std::vector<Round> rounds;
  std::optional<Estimate> estimate;
  /// For "auto" under uncertainty: the objective less that of the plan for the mean chances.
  std::optional<double> gain_over_mean;
};

/// Hears of each better plan, one call at a time, on any thread.
using Listener = std::function<void(const Result&)>;

/// The methods are "auto", "greedy", "ce", "hybrid-ce" and "saa". `start` may be whole or partial; a valid
/// one is never made worse. Throws InputError on a chance outside 0 to 1, or on parts that do not fit.
Result solve(const Problem& problem, const Options& options = {}, const Settings& settings = {},
             const Plan& start = {}, const Listener& listener = {});

/// Scores a plan and lists every rule that it breaks. The score is exact, except for a CVaR over ranges,
/// which is estimated on a fixed sample.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::cover
