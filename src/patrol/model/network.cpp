#include "patrol/model/network.hpp"

#include <map>
#include <numeric>

namespace allotter::patrol {

Network::Network(const Model& model, Run& run) {
  std::vector<Index> order(model.sites());
  std::vector<Index> by_detour(model.sites());
  for (Index from = 0; from < model.sites() && !run.should_stop(); ++from) {
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Index to) { return model.steps(from, to); });
    std::ranges::fill(by_detour, Model::kNoArc);
    for (const Index to : order) {
      const Index steps = model.steps(from, to);
      if (steps > model.horizon() || by_detour[to] <= steps) continue;
      arcs.add({to, steps});
      for (Index beyond = 0; beyond < model.sites(); ++beyond)
        by_detour[beyond] = std::min(by_detour[beyond], steps + model.steps(to, beyond));
    }
    arcs.end_list();
  }
  std::map<Duty, std::size_t> class_of;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const auto [known, is_new] = class_of.try_emplace(model.duty(agent), classes.size());
    if (is_new) classes.push_back({&model.duty(agent), {}});
    classes[known->second].agents.push_back(agent);
  }
}

}  // namespace allotter::patrol
