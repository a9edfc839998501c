// The resource-constrained project scheduling problem. A genetic search over lists of jobs finds short plans
// at any size. Clause learning takes turns with it: it seeks a plan that ends one period sooner than the
// best, and rules out the ends from the bound upwards.

#include "schedule/makespan/soonest.hpp"

#include "core/numbers/random.hpp"
#include "schedule/makespan/list_scheduler.hpp"
#include "schedule/mip/exact.hpp"
#include "schedule/sat/clause_model.hpp"

namespace allotter::schedule {
namespace {

/// No plan ends before its longest chain does, or before some resource has had the time to do all its work.
Index least_end(const Model& model) {
  Index end = 0;
  std::vector<double> needed(model.resources());
  for (Index job = 0; job < model.jobs(); ++job) {
    Index own_end = model.periods();
    std::vector<double> least(needed.size(), kInfinity);
    std::vector<double> work;
    for (const Index placement : model.placements_of(job)) {
      own_end = std::min(own_end, model.placement(placement).end);
      work.assign(needed.size(), 0);
      for (const auto& load : model.problem().jobs[job].workloads(model.placement(placement).start))
        work[load.resource] += load.amount;
      std::ranges::transform(least, work, least.begin(), std::ranges::min);
    }
    end = std::max(end, own_end);
    std::ranges::transform(needed, least, needed.begin(), std::plus());
  }
  for (Index resource = 0; resource < model.resources(); ++resource) {
    // Negative workloads could make the sums cancel, and then their rounding would count.
    const auto frees_room = [&](const Job& job) {
      return std::ranges::any_of(std::views::iota(0, job.starts()), [&](Index start) {
        return std::ranges::any_of(job.workloads(start), [&](const Job::Workload& load) {
          return load.resource == resource && load.amount < 0;
        });
      });
    };
    Index periods = 0;
    for (double given = 0; periods < model.periods() && given < needed[resource] * (1 - 1e-9); ++periods)
      given += std::max(model.rows()[resource * model.periods() + periods].high, 0.0);
    if (periods > end && std::ranges::none_of(model.problem().jobs, frees_room)) end = periods;
  }
  return end;
}

/// Hartmann, "A competitive genetic algorithm for resource-constrained project scheduling", with each child
/// justified, and with a larger population whenever one has stalled.
class Breeder {
 public:
  Breeder(const Model& model, Record& record, Random random)
      : model_(model), record_(record), scheduler_(model), random_(random) {}

  void breed(double until, Pace& pace) {
    do {
      if (stalled_ > kStallGenerations * size_) {
        members_.clear();
        size_ = std::min(2 * size_, kLargestPopulation);
        stalled_ = 0;
      }
      admit(std::ssize(members_) < size_ ? founder() : child());
      pace.charge(scheduler_.take_work() + 0.2 * model_.jobs());
    } while (!pace.over(until) && (pace.repeats() || !record_.is_solved()));
  }

 private:
  static constexpr Index kStallGenerations = 40;
  static constexpr Index kLargestPopulation = 256;

  struct Member {
    JobList list;
    std::pair<Index, Index> cost;
  };

  /// In order of urgency, blurred but for the very first.
  JobList founder() {
    const double blur = best_ ? random_.uniform() * best_->second : 0;
    std::vector<double> keys(model_.jobs());
    for (const Index job : model_.order().sorted()) {
      keys[job] = model_.placement(model_.placements_of(job).back()).end + blur * random_.uniform();
      for (const Precedence& link : model_.order().into(job))
        keys[job] = std::max(keys[job], keys[link.before]);
    }
    return scheduler_.sorted_by([&](Index job) { return keys[job]; });
  }

  /// One parent's list, with its middle in the other's order, and a few jobs moved.
  JobList child() {
    const JobList& mother = random_.pick(members_).list;
    const JobList& father = random_.pick(members_).list;
    const auto [from, to] = std::minmax({random_.below(model_.jobs()), random_.below(model_.jobs() + 1)});
    JobList list;
    std::vector<bool> is_listed(model_.jobs());
    for (const auto& [parent, until] : {std::pair(&mother, from), {&father, to}, {&mother, model_.jobs()}}) {
      for (auto job = parent->begin(); std::ssize(list) < until; ++job) {
        if (!is_listed[*job]) list.push_back(*job);
        is_listed[*job] = true;
      }
    }
    for (Index count = random_.below(4); count > 0; --count) move_one(list);
    return list;
  }

  void move_one(JobList& list) {
    Index place = random_.below(model_.jobs());
    const Index target = random_.below(model_.jobs());
    for (const Index step = target > place ? 1 : -1; place != target; place += step) {
      const Index first = std::min(place, place + step);
      if (std::ranges::count(model_.order().out_of(list[first]), list[first + 1], &Precedence::after) > 0)
        break;
      std::swap(list[first], list[first + 1]);
    }
  }

  void admit(JobList list) {
    const ListScheduler::Schedule made = scheduler_.justified(list);
    ++stalled_;
    if ((!best_ || made.cost() < *best_) && (made.misfits > 0 || record_.consider(made.choice)))
      best_ = made.cost();
    if (std::ssize(members_) < size_) return members_.push_back({std::move(list), made.cost()});
    Member& worst = *std::ranges::max_element(members_, {}, &Member::cost);
    if (made.cost() > worst.cost || std::ranges::find(members_, list, &Member::list) != members_.end())
      return;
    if (made.cost() < worst.cost) stalled_ = 0;
    worst = {std::move(list), made.cost()};
    // Of equally poor members, the oldest leaves first.
    std::rotate(&worst, &worst + 1, members_.data() + members_.size());
  }

  const Model& model_;
  Record& record_;
  ListScheduler scheduler_;
  Random random_;
  std::vector<Member> members_;
  Index size_ = 24;
  Index stalled_ = 0;
  std::optional<std::pair<Index, Index>> best_;
};

class Prover {
 public:
  Prover(const Model& model, Record& record) : model_(model), record_(record) {}

  /// Takes note of the best plan. Threads may not look at each other's plans while a run has to repeat.
  void catch_up() {
    if (record_.has_plan() && static_cast<Index>(record_.cost()) <= wanted_) {
      wanted_ = static_cast<Index>(record_.cost()) - 1;
      guide_ = record_.plan();
    }
    bound_ = static_cast<Index>(record_.bound());
  }

  [[nodiscard]] bool can_work() const { return clauses_ || ClauseModel::is_small_enough(model_, wanted_); }

  void prove(double until, Pace& pace) {
    if (!clauses_) clauses_.emplace(model_, wanted_, pace);
    constexpr double kBoundShare = 0.25;
    const double bounding_from = until - kBoundShare * (until - pace.now());
    while (bound_ <= wanted_ && !pace.over(until)) {
      if (guide_) clauses_->prefer(*std::exchange(guide_, std::nullopt));
      const bool is_bounding = pace.now() >= bounding_from;
      const Index end = is_bounding ? bound_ : wanted_;
      const SatSolver::Answer answer =
          clauses_->seek(end, record_, is_bounding ? until : bounding_from, pace);
      if (answer == SatSolver::Answer::satisfied) wanted_ = end - 1;
      if (answer == SatSolver::Answer::refuted) {
        bound_ = end + 1;
        end < model_.periods() ? record_.raise_bound(bound_) : record_.prove_infeasible();
      }
      if (!pace.repeats()) catch_up();
      if (record_.is_infeasible()) return;
    }
  }

 private:
  const Model& model_;
  Record& record_;
  std::optional<ClauseModel> clauses_;
  std::optional<Choice> guide_;
  /// The latest end that would be an improvement.
  Index wanted_ = model_.periods();
  Index bound_ = 0;
};

}  // namespace

void end_soonest(const Model& model, Record& record, Pace& pace) {
  record.raise_bound(least_end(model));
  const auto is_done = [&] { return pace.over() || record.is_solved() || record.is_infeasible(); };
  if (is_done()) return;
  record.enter("ending soonest");
  const int threads = pace.run().threads();
  std::vector<Breeder> breeders;
  breeders.reserve(threads);
  for (int thread = 0; thread < threads; ++thread)
    breeders.emplace_back(model, record, Random(pace.run().own_seed()).split(thread));
  double seconds = 0.001 + 2e-7 * model.placements();
  breeders[0].breed(pace.now() + seconds, pace);

  Prover prover(model, record);
  for (double improved_at = pace.now(); !is_done(); seconds = std::min(1.5 * seconds, 2.0)) {
    const double gap_before = record.cost() - record.bound();
    prover.catch_up();
    const bool proves = prover.can_work();
    if (!proves && !record.has_plan()) decide_feasibility(model, record, pace.now() + 10 * seconds, pace);
    pace.in_parallel(threads, [&](int thread, Pace& own) {
      if (thread == 0 && proves) prover.prove(own.now() + seconds, own);
      if (thread == 0 && proves && (threads > 1 || record.is_solved())) return;
      breeders[thread].breed(own.now() + (thread == 0 ? seconds / 2 : seconds), own);
    });
    if (!record.has_plan() || record.cost() - record.bound() < gap_before) improved_at = pace.now();
    if (pace.has_stalled(improved_at)) return;
  }
}

}  // namespace allotter::schedule
