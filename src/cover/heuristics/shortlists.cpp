#include "cover/heuristics/shortlists.hpp"

namespace allotter::cover {
namespace {

constexpr auto kIsLikelier = [](const Link& a, const Link& b) {
  return a.miss < b.miss || (a.miss == b.miss && a.agent < b.agent);
};

/// Returns whether any were dropped.
bool keep_likeliest(std::vector<Link>& links, std::size_t most) {
  if (links.size() <= most) return false;
  std::ranges::nth_element(links, links.begin() + static_cast<std::ptrdiff_t>(most) - 1, kIsLikelier);
  links.resize(most);
  return true;
}

}  // namespace

void Shortlist::assign(std::vector<Link> links, std::size_t most) {
  is_complete = !keep_likeliest(links, most);
  std::ranges::sort(links, kIsLikelier);
  const bool has_pairs = std::ranges::any_of(links, [](const Link& link) { return link.pair != 0; });
  agents.resize(links.size());
  misses.resize(links.size());
  pairs.resize(has_pairs ? links.size() : 0);
  for (std::size_t at = 0; at < links.size(); ++at) {
    agents[at] = links[at].agent;
    misses[at] = links[at].miss;
    if (has_pairs) pairs[at] = links[at].pair;
  }
}

std::vector<Shortlist> shortlists_of(const Model& model, Run& run) {
  const std::size_t most =
      model.scenarios() > 1 ? model.agents() + 1 : 96 + 16 * (model.copies() / std::max(model.tasks(), 1));
  std::vector<std::vector<Link>> links(model.tasks());
  // A mean can round to 1 though the agent is of some use.
  const double useless = model.scenarios() > 1 ? kInfinity : 1;
  std::vector<double> limits(model.tasks(), useless);
  for (Index agent = 0; agent < model.agents() && !run.should_stop(); ++agent) {
    if (model.count(agent) == 0) continue;
    model.for_links(agent, [&](Index task, const Link& link) {
      if (link.miss >= limits[task]) return;
      links[task].push_back(link);
      if (links[task].size() < 2 * most) return;
      keep_likeliest(links[task], most);
      limits[task] = links[task].back().miss;
    });
  }
  std::vector<Shortlist> lists(model.tasks());
  for (Index task = 0; task < model.tasks() && !run.should_stop(); ++task) {
    lists[task].assign(std::move(links[task]), most);
    lists[task].is_complete &= limits[task] == useless;
  }
  return lists;
}

void lengthen(Shortlist& list, const Model& model, Index task) {
  std::vector<Link> links;
  for (Index agent = 0; agent < model.agents(); ++agent) {
    const std::optional<Link> link = model.link(agent, task);
    if (link && link->miss < 1 && model.count(agent) > 0) links.push_back(*link);
  }
  list.assign(std::move(links), 3 * list.agents.size());
}

}  // namespace allotter::cover
