#include "cover/exact/subset_dp.hpp"

#include <array>
#include <bit>
#include <memory>

#include "cover/model/kernels.hpp"

namespace allotter::cover {
namespace {

/// The tables grow with 2^copies, the tasks and the scenarios. These limits keep the search, which never
/// polls, brief.
constexpr int kMostCopiesInSubsets = 12, kMostTasksInSubsets = 32, kMostScenariosInSubsets = 5000;
/// A set of copies, a bit each.
using Set = unsigned;
using BySize = std::array<double, kMostCopiesInSubsets + 1>;

/// By set, its size. The baseline instruction set has no quick population count.
constexpr auto kSetSizes = [] {
  std::array<std::uint8_t, 1U << kMostCopiesInSubsets> sizes{};
  for (Set set = 0; set < sizes.size(); ++set) sizes[set] = static_cast<std::uint8_t>(std::popcount(set));
  return sizes;
}();

class SubsetDp {
 public:
  explicit SubsetDp(const Model& model) : model_(model), copies_(model.copies()), all_((1U << copies_) - 1) {
    for (Index agent = 0; agent < model.agents(); ++agent)
      agents_.insert(agents_.end(), model.count(agent), agent);
    fill_costs();
    find_suffix_bounds();
  }

  Teams solve() {
    std::vector<Set> sets = heuristic_sets();
    double upper_bound = 0;
    for (Index task = 0; task < model_.tasks(); ++task) upper_bound += costs_of(task)[sets[task]];
    improve_exactly(sets, upper_bound);
    Teams teams(model_.tasks());
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (Set left = sets[task]; left != 0; left &= left - 1) {
        if (const Index agent = agents_[std::countr_zero(left)]; model_.link(agent, task))
          teams[task].push_back(agent);
      }
    }
    return teams;
  }

 private:
  struct State {
    double cost;
    Set used;
    Index before;
  };

  [[nodiscard]] const double* costs_of(Index task) const {
    return &costs_[static_cast<std::size_t>(task) * stride_];
  }

  /// A set's leftover is the product of those of its low and high bits, so a task's table is one matrix
  /// product over the scenarios. A forbidden pair counts as a sure miss.
  void fill_costs() {
    const int low_bits = std::max((copies_ + 1) / 2, 3);
    const Index width = 1 << low_bits;
    const Index height = 1 << std::max(copies_ - low_bits, 0);
    const std::size_t scenarios = model_.scenarios();
    const kernels::Table& kernels = kernels::chosen();
    stride_ = static_cast<std::size_t>(width) * height;
    costs_ = std::make_unique_for_overwrite<double[]>(stride_ * model_.tasks());
    std::vector<double> low(scenarios * width);
    std::vector<double> high(scenarios * height);
    const std::vector<double> sure(scenarios, 1);
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (std::size_t at = 0; at < scenarios; ++at) {
        low[at * width] = 1;
        high[at] = model_.stakes(task)[at] * model_.likelihoods()[at];
      }
      for (int bit = 0; bit < copies_; ++bit) {
        const std::optional<Link> link = model_.link(agents_[bit], task);
        const double* misses = link ? model_.misses(*link) : sure.data();
        const std::size_t known = std::size_t{1} << (bit < low_bits ? bit : bit - low_bits);
        for (std::size_t at = 0; bit < low_bits && at < scenarios; ++at) {
          double* row = &low[at * width];
          const double miss = misses[at];
          for (std::size_t set = 0; set < known; ++set) row[known + set] = row[set] * miss;
        }
        for (std::size_t set = 0; bit >= low_bits && set < known; ++set) {
          kernels.multiply(&high[set * scenarios], misses, &high[(known + set) * scenarios],
                           model_.scenarios());
        }
      }
      for (Index set = 0; set < height; ++set) {
        kernels.combine(&high[set * scenarios], low.data(), model_.scenarios(), width,
                        &costs_[task * stride_ + static_cast<std::size_t>(set) * width]);
      }
    }
  }

  void find_suffix_bounds() {
    least_.resize(model_.tasks());
    suffix_bounds_.resize(model_.tasks() + 1);
    suffix_bounds_.back().fill(kInfinity);
    suffix_bounds_.back()[0] = 0;
    for (Index task = model_.tasks() - 1; task >= 0; --task) {
      const double* costs = costs_of(task);
      BySize& least = least_[task];
      least.fill(kInfinity);
      for (Set set = 0; set <= all_; ++set) {
        if (costs[set] < least[kSetSizes[set]]) least[kSetSizes[set]] = costs[set];
      }
      for (int size = 0; size <= copies_; ++size) {
        suffix_bounds_[task][size] = kInfinity;
        for (int own = 0; own <= size; ++own)
          suffix_bounds_[task][size] =
              std::min(suffix_bounds_[task][size], least[own] + suffix_bounds_[task + 1][size - own]);
      }
    }
  }

  /// Greedy, then moves and swaps while they gain.
  [[nodiscard]] std::vector<Set> heuristic_sets() const {
    std::vector<Set> sets(model_.tasks());
    std::vector<Index> task_of(copies_);
    const auto change = [&](Index task, Set flipped) {
      return costs_of(task)[sets[task] ^ flipped] - costs_of(task)[sets[task]];
    };
    const auto place = [&](int copy) {
      Index& best = task_of[copy];
      for (Index task = 0; task < model_.tasks(); ++task)
        best = change(task, 1U << copy) < change(best, 1U << copy) ? task : best;
      sets[best] ^= 1U << copy;
    };
    for (int copy = 0; copy < copies_; ++copy) place(copy);
    for (int pass = 0; pass < 2; ++pass) {
      for (int copy = 0; copy < copies_; ++copy) {
        sets[task_of[copy]] ^= 1U << copy;
        place(copy);
        for (int other = 0; other < copy; ++other) {
          const Set both = 1U << copy | 1U << other;
          if (task_of[copy] == task_of[other] ||
              change(task_of[copy], both) + change(task_of[other], both) >= 0)
            continue;
          sets[task_of[copy]] ^= both;
          sets[task_of[other]] ^= both;
          std::swap(task_of[copy], task_of[other]);
        }
      }
    }
    return sets;
  }

  /// Adds to `states` each way to extend those from `first` by a team for this task.
  void extend(std::vector<State>& states, Index first, Index task, double upper_bound,
              std::vector<Index>& place_of) const {
    const auto end = static_cast<Index>(states.size());
    const double* costs = costs_of(task);
    for (Index from = first; from < end; ++from) {
      const State state = states[from];
      const Set free = all_ ^ state.used;
      const int left = kSetSizes[free];
      const auto offer = [&](Set team, double room) {
        if (costs[team] >= room) return;
        const State next{state.cost + costs[team], state.used | team, from};
        if (Index& place = place_of[next.used]; place < end) {
          place = static_cast<Index>(states.size());
          states.push_back(next);
        } else if (next.cost < states[place].cost) {
          states[place] = next;
        }
      };
      for (int size = 0; size <= left; ++size) {
        const double room = upper_bound - state.cost - suffix_bounds_[task + 1][left - size];
        if (least_[task][size] >= room) continue;
        std::array<Set, kMostCopiesInSubsets> bits{};
        Set rest = free;
        for (int at = 0; at < left; ++at, rest &= rest - 1) bits[at] = rest & -rest;
        for_subsets(bits.data(), left, size, 0, [&](Set team) { offer(team, room); });
      }
    }
  }

  template <class Visit>
  static void for_subsets(const Set* bits, int count, int size, Set chosen, const Visit& visit) {
    if (size == 0) {
      visit(chosen);
    } else if (size == 1) {
      for (int at = 0; at < count; ++at) visit(chosen | bits[at]);
    } else {
      for (int at = size - 1; at < count; ++at) for_subsets(bits, at, size - 1, chosen | bits[at], visit);
    }
  }

  void improve_exactly(std::vector<Set>& sets, double upper_bound) const {
    std::vector<State> states{{0, 0, kNone}};
    std::vector<Index> place_of(all_ + 1, kNone);
    Index first = 0;
    for (Index task = 0; task < model_.tasks(); ++task) {
      const auto end = static_cast<Index>(states.size());
      extend(states, first, task, upper_bound, place_of);
      first = end;
    }
    if (first == std::ssize(states)) return;
    for (Index task = model_.tasks() - 1; task >= 0; --task, first = states[first].before) {
      sets[task] = states[first].used ^ states[states[first].before].used;
    }
  }

  const Model& model_;
  int copies_;
  Set all_;
  /// By copy.
  std::vector<Index> agents_;
  /// By task and set.
  std::unique_ptr<double[]> costs_;
  std::size_t stride_ = 0;
  /// By task and size: the cost of its best team, and a lower bound on it and all later tasks with that many
  /// copies in all, which lets a copy serve twice.
  std::vector<BySize> least_;
  std::vector<BySize> suffix_bounds_;
};

}  // namespace

bool suits_subsets(const Model& model) {
  return model.level() == 1 && model.copies() <= kMostCopiesInSubsets && model.tasks() > 0 &&
         model.tasks() <= kMostTasksInSubsets && model.scenarios() <= kMostScenariosInSubsets;
}

Teams solve_by_subsets(const Model& model) { return SubsetDp(model).solve(); }

}  // namespace allotter::cover
