#pragma once

#include <functional>
#include <limits>
#include <string>
#include <string_view>

#include "core/run/incumbent.hpp"
#include "core/run/message.hpp"

namespace allotter {

/// Runs `search`, while another thread swaps news with the other ranks ten times a second, until all have
/// ended. Under a work limit they swap only at the end, so that the run repeats.
void search_with_news(Run& run, const std::function<void()>& search, const std::function<std::string()>& tell,
                      const std::function<void(std::string_view)>& hear);

/// Runs `search`, and shares the record's plans and bounds, and any proof that there is no plan.
/// A plan from elsewhere goes through `consider`, which scores it afresh.
template <class Record>
void cooperate(Run& run, Record& record, const std::function<void()>& search) {
  using Plan = typename decltype(record.plan())::value_type;
  double known_to_all = std::numeric_limits<double>::infinity();
  const auto tell = [&] {
    const double cost = record.cost();
    const bool is_new = cost < known_to_all;
    known_to_all = std::min(known_to_all, cost);
    return message::pack(record.bound(), run.has_false_bound(), record.is_infeasible(), cost,
                         is_new ? *record.plan() : Plan());
  };
  const auto hear = [&](std::string_view news) {
    double bound = 0;
    bool is_false = false;
    bool is_infeasible = false;
    double cost = 0;
    Plan plan;
    message::unpack(news, bound, is_false, is_infeasible, cost, plan);
    if (is_false) run.distrust_bounds();
    known_to_all = std::min(known_to_all, cost);
    if (!plan.empty() && cost <= record.cost()) record.consider(plan);
    record.raise_bound(bound);
    if (is_infeasible) record.prove_infeasible();
  };
  search_with_news(run, search, tell, hear);
}

}  // namespace allotter
