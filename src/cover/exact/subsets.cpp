#include "cover/exact/subsets.hpp"

#include <array>
#include <bit>

#include "cover/heuristics/kernels.hpp"

namespace allotter::cover {
namespace {

constexpr int kMostCopiesInSubsets = 12;
/// A set of copies, a bit each.
using Set = unsigned;
using BySize = std::array<double, kMostCopiesInSubsets + 1>;

/// The sets in order of size, and where each size begins.
struct Sizes {
  explicit Sizes(int copies) {
    for (int size = 0; size <= copies; ++size) {
      for (Set set = 0; set < 1U << copies; ++set) {
        if (std::popcount(set) == size) sets.push_back(static_cast<std::uint16_t>(set));
      }
      ends.push_back(sets.size());
    }
  }

  [[nodiscard]] std::span<const std::uint16_t> of(int size) const {
    return {sets.data() + ends[size], sets.data() + ends[size + 1]};
  }

  std::vector<std::uint16_t> sets;
  std::vector<std::size_t> ends{0};
};

const Sizes& sizes_for(int copies) {
  static std::array<std::once_flag, kMostCopiesInSubsets + 1> made;
  static std::array<std::optional<Sizes>, kMostCopiesInSubsets + 1> sizes;
  std::call_once(made.at(copies), [&] { sizes.at(copies).emplace(copies); });
  return *sizes.at(copies);
}

class Subsets {
 public:
  explicit Subsets(const Model& model)
      : model_(model), copies_(model.copies()), all_((1U << copies_) - 1), sizes_(sizes_for(copies_)) {
    for (Index agent = 0; agent < model.agents(); ++agent)
      agents_.insert(agents_.end(), model.count(agent), agent);
    fill_costs();
    find_least_rests();
  }

  Teams solve() {
    std::vector<Set> sets = good_sets();
    double ceiling = 0;
    for (Index task = 0; task < model_.tasks(); ++task) ceiling += costs_of(task)[sets[task]];
    improve_exactly(sets, ceiling);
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

  /// A set's leftover is a product of its low and high halves, so a task's table is one matrix product.
  /// A forbidden pair counts as a sure miss.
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

  void find_least_rests() {
    least_.resize(model_.tasks());
    rests_.resize(model_.tasks() + 1);
    rests_.back().fill(kInfinity);
    rests_.back()[0] = 0;
    for (Index task = model_.tasks() - 1; task >= 0; --task) {
      const double* costs = costs_of(task);
      for (int size = 0; size <= copies_; ++size) {
        double least = kInfinity;
        for (const Set set : sizes_.of(size)) least = std::min(least, costs[set]);
        least_[task][size] = least;
        rests_[task][size] = kInfinity;
        for (int own = 0; own <= size; ++own)
          rests_[task][size] = std::min(rests_[task][size], least_[task][own] + rests_[task + 1][size - own]);
      }
    }
  }

  /// Greedy, then moves and swaps while they gain.
  [[nodiscard]] std::vector<Set> good_sets() const {
    std::vector<Set> sets(model_.tasks());
    std::vector<Index> posts(copies_);
    const auto change = [&](Index task, Set flipped) {
      return costs_of(task)[sets[task] ^ flipped] - costs_of(task)[sets[task]];
    };
    const auto place = [&](int copy) {
      Index& best = posts[copy];
      for (Index task = 0; task < model_.tasks(); ++task)
        best = change(task, 1U << copy) < change(best, 1U << copy) ? task : best;
      sets[best] ^= 1U << copy;
    };
    for (int copy = 0; copy < copies_; ++copy) place(copy);
    for (int pass = 0; pass < 2; ++pass) {
      for (int copy = 0; copy < copies_; ++copy) {
        sets[posts[copy]] ^= 1U << copy;
        place(copy);
        for (int other = 0; other < copy; ++other) {
          const Set both = 1U << copy | 1U << other;
          if (posts[copy] == posts[other] || change(posts[copy], both) + change(posts[other], both) >= 0)
            continue;
          sets[posts[copy]] ^= both;
          sets[posts[other]] ^= both;
          std::swap(posts[copy], posts[other]);
        }
      }
    }
    return sets;
  }

  /// Adds to `states` each way to extend those from `first` by a team for this task.
  void extend(std::vector<State>& states, Index first, Index task, double ceiling,
              std::vector<Index>& place_of) const {
    const auto end = static_cast<Index>(states.size());
    const double* costs = costs_of(task);
    for (Index from = first; from < end; ++from) {
      const State state = states[from];
      const Set free = all_ ^ state.used;
      const int left = std::popcount(free);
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
        const double room = ceiling - state.cost - rests_[task + 1][left - size];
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

  void improve_exactly(std::vector<Set>& sets, double ceiling) const {
    std::vector<State> states{{0, 0, kNone}};
    std::vector<Index> place_of(all_ + 1, kNone);
    Index first = 0;
    for (Index task = 0; task < model_.tasks(); ++task) {
      const auto end = static_cast<Index>(states.size());
      extend(states, first, task, ceiling, place_of);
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
  const Sizes& sizes_;
  /// By copy.
  std::vector<Index> agents_;
  /// By task and set.
  std::unique_ptr<double[]> costs_;
  std::size_t stride_ = 0;
  /// By task and size: its best team, and the best that it and the later tasks could do if copies never
  /// clashed.
  std::vector<BySize> least_;
  std::vector<BySize> rests_;
};

}  // namespace

bool suits_subsets(const Model& model) {
  return model.level() == 1 && model.copies() <= kMostCopiesInSubsets && model.tasks() > 0 &&
         model.tasks() <= 32 && model.scenarios() <= 5000;
}

Teams solve_by_subsets(const Model& model) { return Subsets(model).solve(); }

}  // namespace allotter::cover
