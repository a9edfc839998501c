#pragma once

#include <functional>
#include <limits>
#include <string>
#include <string_view>

#include "core/run/incumbent.hpp"
#include "core/run/message.hpp"

namespace allotter {

/// Runs `search`, while another thread exchanges messages with the other ranks ten times a second, until all
/// have ended. `encode` makes this rank's, and `decode` reads another's. Under a work limit they are
/// exchanged only at the end, so that the run repeats.
void search_and_exchange(Run& run, const std::function<void()>& search,
                         const std::function<std::string()>& encode,
                         const std::function<void(std::string_view)>& decode);

/// Runs `search`, and shares the incumbent's plans and bounds, and any proof that there is no plan.
/// A plan from elsewhere goes through `consider`, which scores it afresh.
template <class AnyIncumbent>
void cooperate(Run& run, AnyIncumbent& incumbent, const std::function<void()>& search) {
  using Plan = typename decltype(incumbent.plan())::value_type;
  double known_to_all = std::numeric_limits<double>::infinity();
  const auto encode = [&] {
    const double cost = incumbent.cost();
    const bool is_new = cost < known_to_all;
    known_to_all = std::min(known_to_all, cost);
    return message::pack(incumbent.bound(), run.has_false_bound(), incumbent.is_infeasible(), cost,
                         is_new ? *incumbent.plan() : Plan());
  };
  const auto decode = [&](std::string_view rest) {
    double bound = 0;
    bool is_false = false;
    bool is_infeasible = false;
    double cost = 0;
    Plan plan;
    message::unpack(rest, bound, is_false, is_infeasible, cost, plan);
    if (is_false) run.distrust_bounds();
    known_to_all = std::min(known_to_all, cost);
    if (!plan.empty() && cost <= incumbent.cost()) incumbent.consider(plan);
    incumbent.raise_bound(bound);
    if (is_infeasible) incumbent.prove_infeasible();
  };
  search_and_exchange(run, search, encode, decode);
}

}  // namespace allotter
