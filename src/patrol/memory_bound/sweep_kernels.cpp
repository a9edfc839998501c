#include "patrol/memory_bound/sweep_kernels.hpp"

#include <array>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "patrol/memory_bound/sweep_kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/highway.h>

#include "core/numbers/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace allotter::patrol::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace of_lanes = lanewise::HWY_NAMESPACE;

constexpr Index kBlock = MemoryGraph::kBlock;
using Floats = hn::CappedTag<float, kBlock>;
using Integers = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;
/// Smaller flows are dropped, which also keeps their products clear of subnormal numbers.
constexpr float kLeastFlow = 1e-9F;

HWY_INLINE Index lanes() { return static_cast<Index>(hn::Lanes(Floats())); }
HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector load(const float* from) { return hn::LoadU(Floats(), from); }
HWY_INLINE void store(Vector values, float* to) { hn::StoreU(values, Floats(), to); }
HWY_INLINE Vector gather(const float* table, const Index* places) {
  return hn::GatherIndex(Floats(), table, hn::LoadU(Integers(), places));
}

HWY_INLINE float* row_of(std::vector<float>& table, Index row, Index width) {
  return table.data() + static_cast<std::size_t>(row) * width;
}

// NOLINTBEGIN(modernize-use-std-numbers): these are the coefficients of polynomials.

/// 2 to a power of at most 0, to within 4e-6.
HWY_INLINE Vector fast_exp2(Vector power) {
  power = hn::Min(hn::Max(power, all(-60)), all(0));
  const auto whole = hn::NearestInt(power);
  const Vector rest = hn::Sub(power, hn::ConvertTo(Floats(), whole));
  Vector sum = all(0.0096004F);
  for (const float term : {0.05591689F, 0.24023718F, 0.69312199F, 1.0F})
    sum = hn::Add(hn::Mul(sum, rest), all(term));
  return hn::BitCast(Floats(), hn::Add(hn::BitCast(Integers(), sum), hn::ShiftLeft<23>(whole)));
}

/// The logarithm to base 2 of a positive number, to within 2e-6.
HWY_INLINE Vector fast_log2(Vector odds) {
  constexpr Index kBitsOfRootHalf = 0x3f3504f3;
  const auto bits = hn::BitCast(Integers(), odds);
  const auto whole = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(Integers(), kBitsOfRootHalf)));
  const Vector rest = hn::BitCast(Floats(), hn::Sub(bits, hn::ShiftLeft<23>(whole)));
  const Vector ratio = hn::Div(hn::Sub(rest, all(1)), hn::Add(rest, all(1)));
  const Vector square = hn::Mul(ratio, ratio);
  Vector sum = all(0.57707802F);
  for (const float term : {0.96179669F, 2.88539008F}) sum = hn::Add(hn::Mul(sum, square), all(term));
  return hn::Add(hn::ConvertTo(Floats(), whole), hn::Mul(sum, ratio));
}

// NOLINTEND(modernize-use-std-numbers)

/// The worths of some far moves, from the one at `first`.
HWY_INLINE Vector far_worths(Sweep& sweep, Index first, Index time, Index room) {
  const MemoryGraph& graph = *sweep.graph;
  const auto steps = hn::LoadU(Integers(), &sweep.far_steps[first]);
  const auto is_too_long = hn::Gt(steps, hn::Set(Integers(), room));
  const auto cells =
      hn::Add(hn::Mul(hn::IfThenZeroElse(is_too_long, steps), hn::Set(Integers(), graph.width)),
              hn::LoadU(Integers(), &sweep.far_to[first]));
  const Vector worths = hn::GatherIndex(Floats(), row_of(sweep.memoryless_worths, time, graph.width), cells);
  return hn::IfThenElse(hn::RebindMask(Floats(), is_too_long), all(kUnreachable),
                        hn::Sub(worths, hn::Mul(all(sweep.drift), hn::ConvertTo(Floats(), steps))));
}

float value_far_moves(Sweep& sweep, const Sweep::FarList& far_list, Index time, Index room) {
  if (far_list.moves == 0) return kUnreachable;
  const Index count = MemoryGraph::padded(far_list.moves);
  float* const worths = sweep.scratch.data();
  Vector most = all(kUnreachable);
  for (Index move = 0; move < count; move += lanes()) {
    const Vector worth = far_worths(sweep, far_list.first + move, time, room);
    store(worth, worths + move);
    most = hn::Max(most, worth);
  }
  most = of_lanes::max_of(Floats(), most);
  std::array<float, kBlock> sums{};
  for (Index lane = 0; lane < kBlock; lane += lanes()) {
    Vector sum = all(0);
    for (Index move = lane; move < count; move += kBlock)
      sum = hn::Add(sum, fast_exp2(hn::Sub(load(worths + move), most)));
    store(sum, &sums[lane]);
  }
  return hn::GetLane(hn::Add(most, fast_log2(all(std::accumulate(sums.begin(), sums.end(), 0.0F)))));
}

/// The near moves that fit in the room.
HWY_INLINE std::span<const Network::Arc> near_moves(const MemoryGraph& graph,
                                                    const MemoryGraph::SiteStates& place, Index room) {
  const Network::Arc* const first = &graph.near[place.first_near];
  std::size_t count = place.nears;
  while (count > 0 && first[count - 1].steps > room) --count;
  return {first, count};
}

void value_states(Sweep& sweep, Index time, Index room) {
  const MemoryGraph& graph = *sweep.graph;
  float* const values = row_of(sweep.values, time, graph.states);
  float* const far_values = row_of(sweep.far_values, time, graph.width);
  for (std::size_t site = 0; site < graph.places.size(); ++site) {
    const MemoryGraph::SiteStates& place = graph.places[site];
    const Sweep::FarList& far_list = sweep.far_lists[site];
    const Vector far = all(far_values[site] = value_far_moves(sweep, far_list, time, room));
    const Index count = MemoryGraph::padded(place.states);
    const auto moves = near_moves(graph, place, room);
    float* const most = values + place.first_state;
    for (Index state = 0; state < count; state += lanes()) store(far, most + state);
    const Index* next = &graph.next[place.first_next];
    float* kept = sweep.scratch.data();
    for (const auto& [to, steps] : moves) {
      const float* const worths = row_of(sweep.worths, (time + steps) & sweep.ring_mask, graph.arrivals());
      const Vector drift_cost = all(sweep.drift * static_cast<float>(steps));
      for (Index state = 0; state < count; state += lanes()) {
        const Vector worth = hn::Sub(gather(worths, next + state), drift_cost);
        store(worth, kept + state);
        store(hn::Max(worth, load(most + state)), most + state);
      }
      next += count;
      kept += count;
    }
    for (Index state = 0; state < count; state += lanes()) {
      const Vector top = load(most + state);
      Vector sum = far_list.moves > 0 || moves.empty() ? fast_exp2(hn::Sub(far, top)) : all(0);
      for (const float* worth = sweep.scratch.data() + state; worth < kept; worth += count)
        sum = hn::Add(sum, fast_exp2(hn::Sub(load(worth), top)));
      store(hn::Add(top, fast_log2(sum)), most + state);
    }
  }
}

/// For each age, the most that a visit gains from a spell that is no longer. Returns the greatest age.
Index find_gains(Sweep& sweep, Index time) {
  const Index width = sweep.graph->width;
  const Index oldest = std::min(sweep.graph->oldest, time - 1);
  float* const gains = sweep.gains.data();
  const float* const rewards = sweep.rewards.data();
  const float* const prices = row_of(sweep.prices, time + 1, width);
  std::copy_n(row_of(sweep.free_gains, time, width), width, gains);
  for (Index site = 0; site < width; site += lanes()) {
    Vector paid = all(0);
    Vector most = all(0);
    for (Index age = 1; age <= oldest; ++age) {
      paid = hn::Add(paid, load(prices - age * width + site));
      most = hn::Max(most, hn::Sub(load(rewards + age * width + site), paid));
      store(most, gains + age * width + site);
    }
  }
  return oldest;
}

void value_arrivals(Sweep& sweep, Index time) {
  const MemoryGraph& graph = *sweep.graph;
  find_gains(sweep, time);
  const Index count = graph.arrivals();
  const float* const values = row_of(sweep.values, time, graph.states);
  const float* const gains = sweep.gains.data();
  const Index* const states = graph.arrival_state.data();
  const Index* const visits = graph.arrival_visit.data();
  float* const worths = row_of(sweep.worths, time & sweep.ring_mask, count);
  for (Index at = 0; at < count; at += lanes())
    store(hn::Add(gather(values, states + at), gather(gains, visits + at)), worths + at);
  std::copy_n(worths, graph.width, row_of(sweep.memoryless_worths, time, graph.width));
}

void arrive(Sweep& sweep, Index time) {
  const MemoryGraph& graph = *sweep.graph;
  const Index width = graph.width;
  float* const inflows = row_of(sweep.inflows, time & sweep.ring_mask, graph.arrivals());
  float* const flows = sweep.flows.data();
  float* const visit_flows = sweep.visit_flows.data();
  std::ranges::fill(sweep.flows, 0);
  std::ranges::fill(sweep.visit_flows, 0);
  for (Index site = 0; site < width; ++site)
    inflows[site] += row_of(sweep.memoryless_inflows, time, width)[site];
  for (Index at = 0; at < graph.arrivals(); ++at) {
    flows[graph.arrival_state[at]] += inflows[at];
    visit_flows[graph.arrival_visit[at]] += inflows[at];
  }
  std::fill_n(inflows, graph.arrivals(), 0);
  for (Index site = 0; site < width; ++site) row_of(sweep.free_flows, time, width)[site] += visit_flows[site];

  // A visit buys the longest spell within its age that gains more than all shorter ones.
  const Index oldest = find_gains(sweep, time);
  const float* const gains = sweep.gains.data();
  float* const endings = row_of(sweep.endings, time, width);
  for (Index site = 0; site < width; site += lanes()) {
    Vector undecided = all(0);
    Vector ended = load(endings + site);
    for (Index age = oldest; age >= 1; --age) {
      const Index cell = age * width + site;
      undecided = hn::Add(undecided, load(visit_flows + cell));
      const auto is_best = hn::Gt(load(gains + cell), age > 1 ? load(gains + cell - width) : all(0));
      const Vector buying = hn::IfThenElseZero(is_best, undecided);
      undecided = hn::IfThenZeroElse(is_best, undecided);
      ended = hn::Add(ended, buying);
      store(hn::Sub(load(endings - age * width + site), buying), endings - age * width + site);
    }
    store(ended, endings + site);
  }
}

void depart_far(Sweep& sweep, const Sweep::FarList& far_list, float flow, float value, Index time,
                Index room) {
  const MemoryGraph& graph = *sweep.graph;
  float* const shares = sweep.scratch.data();
  for (Index move = 0; move < MemoryGraph::padded(far_list.moves); move += lanes()) {
    const Vector worth = far_worths(sweep, far_list.first + move, time, room);
    store(hn::Mul(all(flow), fast_exp2(hn::Sub(worth, all(value)))), shares + move);
  }
  float* const inflows = row_of(sweep.memoryless_inflows, time, graph.width);
  const Index* const steps = &sweep.far_steps[far_list.first];
  const Index* const to = &sweep.far_to[far_list.first];
  for (Index move = 0; move < far_list.moves && steps[move] <= room; ++move)
    inflows[steps[move] * graph.width + to[move]] += shares[move];
}

void depart(Sweep& sweep, Index time, Index room) {
  const MemoryGraph& graph = *sweep.graph;
  const Index arrivals = graph.arrivals();
  const Index ring_mask = sweep.ring_mask;
  const float drift = sweep.drift;
  const float* const far_values = row_of(sweep.far_values, time, graph.width);
  for (std::size_t site = 0; site < graph.places.size(); ++site) {
    const MemoryGraph::SiteStates& place = graph.places[site];
    const Sweep::FarList& far_list = sweep.far_lists[site];
    const float far = far_values[site];
    const Index count = MemoryGraph::padded(place.states);
    const float* const values = row_of(sweep.values, time, graph.states) + place.first_state;
    float* const flows = &sweep.flows[place.first_state];
    bool is_empty = true;
    for (Index state = 0; state < count; state += lanes()) {
      const auto counts = hn::Gt(load(flows + state), all(kLeastFlow));
      store(hn::IfThenElseZero(counts, load(flows + state)), flows + state);
      is_empty = is_empty && hn::AllFalse(Floats(), counts);
    }
    if (is_empty) continue;
    const auto moves = near_moves(graph, place, room);
    // Many states share an arrival, and additions to one address are serial. Interleaving the moves hides
    // that.
    for (Index first = 0; first < count; first += kBlock) {
      const Index* next = &graph.next[place.first_next + first];
      for (const auto& [to, steps] : moves) {
        const Index slot = (time + steps) & ring_mask;
        const float* const worths = row_of(sweep.worths, slot, arrivals);
        const Vector drift_cost = all(drift * static_cast<float>(steps));
        std::array<float, kBlock> block;
        for (Index lane = 0; lane < kBlock; lane += lanes()) {
          const Vector worth = hn::Sub(gather(worths, next + lane), drift_cost);
          const Vector odds = fast_exp2(hn::Sub(worth, load(values + first + lane)));
          store(hn::Mul(load(flows + first + lane), odds), &block[lane]);
        }
        float* const inflows = row_of(sweep.inflows, slot, arrivals);
        for (Index lane = 0; lane < kBlock; ++lane) inflows[next[lane]] += block[lane];
        next += count;
      }
    }
    float* const shares = sweep.scratch.data();
    if (far_list.moves == 0) continue;
    for (Index state = 0; state < count; state += lanes())
      store(hn::Mul(load(flows + state), fast_exp2(hn::Sub(all(far), load(values + state)))), shares + state);
    const float leaving = std::accumulate(shares, shares + place.states, 0.0F);
    if (leaving > kLeastFlow) depart_far(sweep, far_list, leaving, far, time, room);
  }
}

const Sweeper* sweeper() {
  static constexpr Sweeper kSweeper{value_states, value_arrivals, arrive, depart};
  return &kSweeper;
}

}  // namespace allotter::patrol::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::patrol::kernels {

HWY_EXPORT(sweeper);

const Sweeper& chosen_sweeper() { return *HWY_DYNAMIC_DISPATCH(sweeper)(); }

}  // namespace allotter::patrol::kernels
#endif
