#include "patrol/exact/dynamic_program.hpp"

#include <cassert>
#include <map>
#include <ranges>
#include <utility>

#include "core/run/parallel.hpp"
#include "patrol/exact/dominance_kernels.hpp"

namespace allotter::patrol {
namespace {

/// An agent's next stop. The first is its start, which is not a visit.
struct Heading {
  Index time;
  Index kind;
  Index site;

  friend auto operator<=>(const Heading&, const Heading&) = default;
};

/// Sorted, without the agents that have reached the horizon.
using Headings = std::vector<Heading>;

/// The states after one agent, the next to arrive, has made its visit.
struct Layer {
  /// Kept to the end, to trace the routes back.
  struct Trace {
    /// An index into sources_, and the parent state's index in that source's layer.
    Index source;
    Index parent;
  };

  std::vector<Trace> traces;
  std::vector<double> utilities;
  /// By state and site.
  std::vector<std::uint8_t> last_seen;
};

/// Some states of a layer, all with the same headings.
struct Source {
  Index layer;
  Index begin;
  Index end;
  /// The move that follows these states. Both are equal if the agent has reached the horizon.
  Heading from;
  Heading to;
};

struct Candidate {
  double utility;
  double bound;
  Index source;
  Index state;
};

class DynamicProgram {
 public:
  DynamicProgram(const Model& model, const Network& network, const Grid& multipliers, Incumbent& incumbent,
                 Pace& pace)
      : model_(model),
        network_(network),
        multipliers_(multipliers),
        incumbent_(incumbent),
        pace_(pace),
        sites_(model.sites()),
        span_(model.horizon() + 2),
        cutoff_(incumbent.utility() * (1 + kProofGap / 10)),
        dropped_(cutoff_),
        waiting_(static_cast<std::size_t>(span_) * model.agents()) {
    for (const auto& kind : network.classes)
      longest_paths(model, network, *kind.duty, multipliers, onward_.emplace_back(model), pace.run());
    for (Index site = 0; site < sites_; ++site) {
      tabulate(site);
      steps_from_.push_back(fewest_steps(model, std::array{Stop{site, 0}}, false));
    }
  }

  void run(std::size_t width) {
    Headings first;
    for (Index kind = 0; kind < std::ssize(network_.classes); ++kind) {
      const auto& [duty, agents] = network_.classes[kind];
      first.insert(first.end(), agents.size(), {duty->start.time, kind, duty->start.site});
    }
    layers_.push_back({{{kNone, kNone}}, {0}, std::vector<std::uint8_t>(sites_)});
    enqueue(std::move(first), {0, 0, 1, {}, {}});
    // NOLINTNEXTLINE(modernize-loop-convert): advancing adds to the list.
    for (std::size_t order = 0; order < waiting_.size(); ++order) {
      if (!waiting_[order].empty() && !advance(std::exchange(waiting_[order], {}), width)) return;
    }
    incumbent_.offer_bound(dropped_);
  }

 private:
  using Buckets = std::map<Headings, std::vector<Index>>;

  [[nodiscard]] std::size_t at(Index site, Index last, Index time) const {
    return (static_cast<std::size_t>(site) * span_ + time) * span_ + last;
  }

  /// Fills in a site's rewards, and the optima of its Lagrangian subproblem from each time and last visit.
  void tabulate(Index site) {
    rewards_.resize(at(site + 1, 0, 0));
    site_bounds_.resize(rewards_.size());
    for (Index time = model_.horizon(); time >= 1; --time) {
      const double onward = site_bounds_[at(site, time, time + 1)];
      site_bounds_[at(site, time, time)] = onward;
      for (Index last = 0; last < time; ++last) {
        const double reward = rewards_[at(site, last, time)] = model_.reward(site, last, time);
        site_bounds_[at(site, last, time)] =
            std::max(site_bounds_[at(site, last, time + 1)], reward - multipliers_[{site, time}] + onward);
      }
    }
  }

  [[nodiscard]] bool is_visit(const Heading& heading) const {
    return heading.time > network_.classes[heading.kind].duty->start.time;
  }

  void enqueue(Headings headings, const Source& source) {
    std::ranges::sort(headings);
    const Index time = headings[0].time;
    const auto arriving = std::ranges::count(headings, time, &Heading::time);
    waiting_[static_cast<std::size_t>(time + 1) * model_.agents() - arriving][std::move(headings)].push_back(
        static_cast<Index>(sources_.size()));
    sources_.push_back(source);
  }

  /// For each site, the first time at which it could be visited, or one past the horizon.
  [[nodiscard]] std::vector<Index> earliest_visits(const Headings& headings) const {
    std::vector<Index> earliest(sites_, model_.horizon() + 1);
    for (const Heading& heading : headings) {
      for (Index site = 0; site < sites_; ++site) {
        earliest[site] = std::min(earliest[site], heading.time + std::max(steps_from_[heading.site][site],
                                                                          is_visit(heading) ? 0 : 1));
      }
    }
    return earliest;
  }

  /// The states that can still beat the incumbent.
  [[nodiscard]] std::vector<Candidate> promising(const Headings& headings, const std::vector<Index>& sources,
                                                 const std::vector<Index>& earliest) const {
    double collected = 0;
    for (const Heading& heading : headings) collected += onward_[heading.kind][{heading.site, heading.time}];
    std::vector<const double*> site_bounds(sites_);
    for (Index site = 0; site < sites_; ++site)
      site_bounds[site] = &site_bounds_[at(site, 0, earliest[site])];
    std::vector<Candidate> candidates;
    for (const Index index : sources) {
      const Source& source = sources_[index];
      const Layer& layer = layers_[source.layer];
      for (Index state = source.begin; state < source.end; ++state) {
        double bound = layer.utilities[state] + collected;
        const std::uint8_t* last_seen = &layer.last_seen[static_cast<std::size_t>(state) * sites_];
        for (Index site = 0; site < sites_; ++site) bound += site_bounds[site][last_seen[site]];
        if (bound > cutoff_) candidates.push_back({layer.utilities[state], bound, index, state});
      }
    }
    return candidates;
  }

  /// Applies the dominance rule, and returns the work that it took.
  double drop_dominated(std::vector<Candidate>& candidates, const Headings& headings,
                        const std::vector<Index>& earliest) const {
    // Where an agent is about to make a site's next visit, that reward counts as earned.
    std::vector<bool> is_sure(sites_);
    for (const Heading& heading : headings)
      is_sure[heading.site] =
          is_sure[heading.site] || (is_visit(heading) && earliest[heading.site] == heading.time);
    const auto pending_at = [&](const Candidate& candidate, Index site) {
      return rewards_[at(site,
                         layers_[sources_[candidate.source].layer]
                             .last_seen[static_cast<std::size_t>(candidate.state) * sites_ + site],
                         earliest[site])];
    };
    for (Candidate& candidate : candidates) {
      for (Index site = 0; site < sites_; ++site)
        candidate.utility += is_sure[site] ? pending_at(candidate, site) : 0;
    }
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::utility);
    const std::vector<Index> open = indices_where(sites_, [&](Index site) {
      return !is_sure[site] && model_.is_worth_visiting(site) && earliest[site] <= model_.horizon();
    });
    kernels::ParetoFront front(static_cast<Index>(open.size()));
    std::vector<double> pending(open.size());
    const std::size_t before = candidates.size();
    std::size_t kept = 0;
    for (std::size_t seen = 0; seen < before && (seen % 64 != 63 || !pace_.over()); ++seen) {
      const Candidate candidate = candidates[seen];
      for (std::size_t place = 0; place < open.size(); ++place)
        pending[place] = pending_at(candidate, open[place]);
      if (front.admit(candidate.utility, pending.data())) candidates[kept++] = candidate;
    }
    candidates.resize(kept);
    return static_cast<double>(before) * (0.3 + 0.0005 * static_cast<double>(candidates.size()));
  }

  /// Returns false if time ran out.
  bool advance(const Buckets& buckets, std::size_t width) {
    const auto order = mapped(buckets, [](const auto& bucket) { return &bucket; });
    std::vector<std::vector<Candidate>> kept(order.size());
    std::vector<double> work(order.size());
    std::atomic<std::size_t> next = 0;
    constexpr std::size_t kWorthThreads = 500;  // states; a smaller layer does not repay starting threads
    const int threads = layers_.back().traces.size() > kWorthThreads ? pace_.run().threads() : 1;
    run_together(threads, [&](int) {
      for (std::size_t place = 0; (place = next++) < order.size() && !pace_.over();) {
        const auto& [headings, sources] = *order[place];
        const std::vector<Index> earliest = earliest_visits(headings);
        kept[place] = promising(headings, sources, earliest);
        work[place] = 2 + drop_dominated(kept[place], headings, earliest);
        kept[place].shrink_to_fit();
      }
    });
    for (const double done : work) pace_.charge(done / threads);
    if (pace_.over()) return false;
    cut_to_width(kept, width);
    layers_.emplace_back();
    for (std::size_t place = 0; place < order.size(); ++place) {
      if (place % 64 == 63 && pace_.over()) return false;
      if (!kept[place].empty()) expand(order[place]->first, kept[place]);
    }
    return true;
  }

  void cut_to_width(std::vector<std::vector<Candidate>>& kept, std::size_t width) {
    std::vector<double> bounds;
    for (const Candidate& candidate : std::views::join(kept)) bounds.push_back(candidate.bound);
    if (bounds.size() <= width) return;
    const double cut = nth_value(std::move(bounds), width, std::greater());
    dropped_ = std::max(dropped_, cut);
    for (auto& candidates : kept)
      std::erase_if(candidates, [&](const Candidate& candidate) { return candidate.bound <= cut; });
  }

  /// Makes the first agent's visit in each state, and sends it on by each of its moves.
  void expand(const Headings& headings, const std::vector<Candidate>& candidates) {
    const Heading arrival = headings[0];
    Layer& layer = layers_.back();
    Source source{static_cast<Index>(layers_.size()) - 1, static_cast<Index>(layer.traces.size()),
                  static_cast<Index>(layer.traces.size() + candidates.size()), arrival, arrival};
    for (const Candidate& candidate : candidates) {
      const Layer& parent = layers_[sources_[candidate.source].layer];
      const auto seen = parent.last_seen.begin() + static_cast<std::ptrdiff_t>(candidate.state) * sites_;
      layer.traces.push_back({candidate.source, candidate.state});
      layer.last_seen.insert(layer.last_seen.end(), seen, seen + sites_);
      layer.utilities.push_back(
          parent.utilities[candidate.state] +
          (is_visit(arrival) ? rewards_[at(arrival.site, seen[arrival.site], arrival.time)] : 0));
      if (is_visit(arrival))
        *(layer.last_seen.end() - sites_ + arrival.site) = static_cast<std::uint8_t>(arrival.time);
    }
    if (arrival.time == model_.horizon())
      return headings.size() > 1 ? enqueue({headings.begin() + 1, headings.end()}, source) : finish(source);
    const Stop* anchor = network_.classes[arrival.kind].duty->next_anchor(arrival.time);
    for (const auto& [site, steps] : network_.arcs[arrival.site]) {
      const Stop to{site, arrival.time + steps};
      if (to.time > model_.horizon() || !Duty::allows(anchor, to) || onward_[arrival.kind][to] == -kInfinity)
        continue;
      Headings next = headings;
      next[0] = source.to = {to.time, arrival.kind, to.site};
      enqueue(std::move(next), source);
    }
  }

  /// Traces the best of these last states back, and hands its routes to the incumbent.
  void finish(const Source& last) {
    const std::vector<double>& utilities = layers_[last.layer].utilities;
    const auto best = std::max_element(utilities.begin() + last.begin, utilities.begin() + last.end);
    std::vector<const Source*> moves;
    for (Layer::Trace trace = layers_[last.layer].traces[best - utilities.begin()]; trace.source != kNone;) {
      moves.push_back(&sources_[trace.source]);
      trace = layers_[moves.back()->layer].traces[trace.parent];
    }
    Routes routes(model_.agents());
    for (const Source* move : std::views::reverse(moves)) {
      if (move->from == move->to) continue;
      const Index agent = *std::ranges::find(
          network_.classes[move->from.kind].agents, Stop{move->from.site, move->from.time},
          [&](Index one) { return routes[one].empty() ? model_.duty(one).start : routes[one].back(); });
      routes[agent].push_back({move->to.site, move->to.time});
    }
    const double utility = incumbent_.consider(routes);
    assert(std::abs(utility - *best) <= 1e-9 * utility && "the states' sum is the plan's utility");
    dropped_ = std::max(dropped_, utility);
  }

  const Model& model_;
  const Network& network_;
  const Grid& multipliers_;
  Incumbent& incumbent_;
  Pace& pace_;
  Index sites_;
  Index span_;
  /// A state's bound must beat `cutoff_`. No plan through a dropped state can beat `dropped_`.
  double cutoff_;
  double dropped_;
  /// By site, time and last visit.
  std::vector<double> rewards_;
  std::vector<double> site_bounds_;
  /// By class of agents.
  std::vector<Grid> onward_;
  std::vector<std::vector<Index>> steps_from_;
  /// By arrival time, and then by falling number of agents who are still to arrive at that time.
  std::vector<Buckets> waiting_;
  std::vector<Layer> layers_;
  std::vector<Source> sources_;
};

}  // namespace

bool suits_dp(const Model& model, const Network& network) {
  // Past these the states are too many for a proof. The horizon must also fit in a byte of `last_seen`.
  constexpr Index kMostExactSites = 32, kExactHorizon = 250, kMostExactAgents = 8, kMostPositions = 5000;
  double positions = 1;
  for (const auto& kind : network.classes) {
    for (std::size_t count = 0; count < kind.agents.size(); ++count)
      positions *= static_cast<double>(model.sites() + count) / static_cast<double>(count + 1);
  }
  return model.sites() <= kMostExactSites && model.horizon() < kExactHorizon &&
         model.agents() <= kMostExactAgents && positions <= kMostPositions;
}

void solve_by_dp(const Model& model, const Network& network, const Grid& multipliers, std::size_t width,
                 Incumbent& incumbent, Pace& pace) {
  if (!pace.over()) DynamicProgram(model, network, multipliers, incumbent, pace).run(width);
}

}  // namespace allotter::patrol
