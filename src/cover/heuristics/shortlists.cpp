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
  std::ranges::transform(links, agents.begin(), &Link::agent);
  std::ranges::transform(links, misses.begin(), &Link::miss);
  if (has_pairs) std::ranges::transform(links, pairs.begin(), &Link::pair);
}

std::vector<Shortlist> shortlists_of(const Model& model, Run& run) {
  // Room for many times a mean team. A short list saves memory, but pricing may have to lengthen it.
  constexpr Index kLeastLength = 96, kTeamsAList = 16;
  const std::size_t most = model.scenarios() > 1
                               ? model.agents() + 1
                               : kLeastLength + kTeamsAList * (model.copies() / std::max(model.tasks(), 1));
  std::vector<std::vector<Link>> links(model.tasks());
  // With scenarios, a mean miss can round to 1 though the agent helps in some of them.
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
