#include "schedule/makespan/list_scheduler.hpp"

namespace allotter::schedule {

void ListScheduler::clear() {
  const std::vector<Row>& rows = model_.rows();
  for (std::size_t row = 0; row < rows.size() && rows[row].rule < model_.first_precedence(); ++row) {
    room_[row] = rows[row].high;
    ++work_;
  }
}

bool ListScheduler::fits(Index placement) {
  const auto [job, start, end] = model_.placement(placement);
  for (const auto& load : model_.problem().jobs[job].workloads(start)) {
    work_ += 2;
    if (load.amount > room_[load.resource * model_.periods() + load.period]) return false;
  }
  for (const Index exclusion : model_.exclusions_of(job)) {
    for (Index row = model_.rows_before(exclusion, start); row < model_.rows_before(exclusion, end); ++row) {
      ++work_;
      if (room_[row] < 1) return false;
    }
  }
  return true;
}

void ListScheduler::add(Index placement, double sign) {
  work_ += 10;
  model_.for_each_use(placement, [&](Index row, double amount) { room_[row] -= sign * amount; });
}

ListScheduler::Schedule ListScheduler::schedule(const JobList& list) {
  clear();
  Schedule made{Choice(model_.jobs())};
  for (const Index job : list) {
    const Index first = model_.placement_near(job, model_.ready_time(job, made.choice));
    const Index last = model_.placements_of(job).back();
    Index placement = first;
    while (placement <= last && !fits(placement)) ++placement;
    made.overloads += static_cast<Index>(placement > last);
    made.choice[job] = placement > last ? first : placement;
    add(made.choice[job], 1);
    made.end = std::max(made.end, model_.placement(made.choice[job]).end);
  }
  return made;
}

ListScheduler::Schedule ListScheduler::justified(JobList& list) {
  Schedule first = schedule(list);
  Choice late = first.choice;
  const JobList by_end = sorted_by([&](Index job) { return model_.placement(late[job]).end; });
  clear();
  for (Index at = model_.jobs() - 1; at >= 0; --at) {
    const Index job = by_end[at];
    Index due = first.end;
    for (const Precedence& link : model_.order().out_of(job))
      due = std::min(due, model_.placement(late[link.after]).start - link.lag);
    Index placement = model_.placement_ending_by(job, due);
    while (placement > late[job] && (model_.placement(placement).end > due || !fits(placement))) --placement;
    late[job] = std::max(late[job], placement);
    add(late[job], 1);
  }
  Schedule second = schedule(by_start(late));
  Schedule& better = second.cost() <= first.cost() ? second : first;
  if (better.overloads == 0) list = by_start(better.choice);
  return std::move(better);
}

Choice ListScheduler::shifted_left(Choice choice) {
  clear();
  for (const Index placement : choice) add(placement, 1);
  const auto keeps_limits = [&](Index placement) {
    bool holds = true;
    model_.for_each_use(placement, [&](Index row, double) {
      holds = holds && room_[row] >= 0 && model_.rows()[row].high - room_[row] >= model_.rows()[row].low;
    });
    return holds;
  };
  for (const Index job : by_start(choice)) {
    const Index held = choice[job];
    add(held, -1);
    for (Index placement = model_.placement_near(job, model_.ready_time(job, choice)); placement < held;
         ++placement) {
      if (model_.placement(placement).end > model_.placement(held).end || !fits(placement)) continue;
      add(placement, 1);
      if (keeps_limits(held) && keeps_limits(placement)) choice[job] = placement;
      add(placement, -1);
      if (choice[job] != held) break;
    }
    add(choice[job], 1);
  }
  return choice;
}

JobList ListScheduler::by_latest_finish() const {
  return sorted_by([&](Index job) { return model_.placement(model_.placements_of(job).back()).end; });
}

}  // namespace allotter::schedule
