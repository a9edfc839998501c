#include "patrol/memory_bound/party.hpp"

#include <map>
#include <numeric>

namespace allotter::patrol {

std::vector<Party> parties_of(const Model& model, const Network& network, std::size_t most) {
  std::map<std::vector<Stop>, std::vector<const Network::Squad*>> by_anchors;
  for (const Network::Squad& squad : network.squads) {
    if (squad.duty->start.time < model.horizon()) by_anchors[squad.duty->anchors].push_back(&squad);
  }
  const bool keeps_anchors = by_anchors.size() <= most;
  std::vector<Party> parties;
  for (const auto& [anchors, squads] : by_anchors) {
    if (keeps_anchors || parties.empty())
      parties.push_back(
          {{{kNone, model.horizon()}, keeps_anchors ? anchors : std::vector<Stop>()}, model.horizon(), {}});
    Party& party = parties.back();
    for (const Network::Squad* squad : squads) {
      const auto [site, time] = squad->duty->start;
      party.duty.start.time = std::min(party.duty.start.time, time);
      Party::Start& start = party.starts.emplace_back(Party::Start{squad->agents, time, {}});
      for (const auto& [to, steps] : network.arcs[site]) {
        if (steps <= party.room(time)) start.first_stops.push_back({to, time + steps});
      }
    }
  }
  return parties;
}

Party roaming_party(const Model& model, Index steps) {
  Party::Start start{std::vector<Index>(model.agents()), 0, {}};
  std::iota(start.agents.begin(), start.agents.end(), 0);
  for (Index site = 0; site < model.sites(); ++site) start.first_stops.push_back({site, 1});
  return {{{kNone, 0}, {}}, steps, {start}};
}

}  // namespace allotter::patrol
