#include "cover/columns/pricer.hpp"

namespace allotter::cover {

Pricer::Pricer(const Model& model, const Prices& prices, const Pace& pace)
    : model_(model), prices_(prices), pace_(pace) {
  for (Index agent = 0; agent < model.agents(); ++agent) {
    if (model.count(agent) > 0) least_price_ = std::min(least_price_, prices.agents[agent]);
  }
}

bool Pricer::is_late() {
  constexpr std::size_t kStepsBetweenPolls = 256;
  if (++unpolled_ % kStepsBetweenPolls == 0) is_late_ = pace_.over();
  return is_late_;
}

template <class Limit, class Visit>
void Pricer::scan(Shortlist& list, Limit limit, Visit visit) {
  for (Index at = 0; !is_late_;) {
    if (at == list.size()) {
      if (list.is_complete || limit(list.misses.back()) <= least_price_) return;
      lengthen(list, model_, task_);
      work_ += 0.05 * model_.agents();
      continue;
    }
    const double most = limit(list.misses[at]);
    work_ += 0.05;
    if (most <= least_price_) return;
    const Index end = std::min(list.size(), 2 * at + 16);
    const Index found = kernels_.first_cheaper(list.agents.data(), at, end, prices_.agents.data(), most);
    const bool is_wanted =
        found < end && (found == at || prices_.agents[list.agents[found]] < limit(list.misses[found]));
    if (is_wanted) visit(list[found], prices_.agents[list.agents[found]]);
    at = std::min(found + 1, end);
  }
}

void Pricer::find_best(Shortlist& list, double stake) {
  envelope_.reset(stake);
  // A stand-in's best team says nothing of how dear a true one may be.
  const double slack = breadth_.steps == 0 ? 0 : model_.scenarios() == 1 ? breadth_.slack : kInfinity;
  const auto limit = [&](double miss) {
    // Any members that come later in the list miss at least as often, and cost at least the least price.
    constexpr int kLaterMembers = 3;
    double rest = kLaterMembers * least_price_;
    double left = stake * miss;
    for (int later = 0; later < kLaterMembers; ++later, left *= miss) {
      rest = std::min(rest, later * least_price_ + Envelope::value(envelope_.lines(), left));
    }
    return std::min(envelope_.worth(miss), envelope_.least() + slack - rest);
  };
  scan(list, limit, [&](const Link& link, double price) {
    Index copies = 0;
    do {
      envelope_.add(link.agent, link.miss, price);
      work_ += 0.02 * static_cast<double>(envelope_.lines().size());
    } while (!is_late() && ++copies < model_.count(link.agent) && price < envelope_.worth(link.miss));
  });
}

void Pricer::quote(Index task, Shortlist& list, double stake, const Breadth& breadth, Quote& quote) {
  task_ = task;
  breadth_ = breadth;
  quote_ = &quote;
  find_best(list, stake);
  quote.floor = quote.listed_to = envelope_.least();
  quote.offers.resize(1);
  auto& [value, team] = quote.offers[0];
  team.clear();
  envelope_.for_best_team([&, &team = team](Index agent) { team.push_back(agent); });
  std::ranges::sort(team);
  value = quote.floor;
  if (model_.scenarios() > 1) {
    left_.resize(model_.scenarios());
    model_.leftover(task, team, left_.data());
    value = kernels_.dot(left_.data(), prices_.weights.data(), model_.scenarios());
    for (const Index agent : team) value += prices_.agents[agent];
  }
  if (breadth.steps > 0 && !is_late_) list_teams(list, stake);
}

void Pricer::list_teams(Shortlist& list, double stake) {
  std::vector<Quote::Offer>& offers = quote_->offers;
  const Quote::Offer first = std::move(offers[0]);
  offers.clear();
  best_ = first.value;
  ceiling_ = best_ + breadth_.slack;
  steps_left_ = breadth_.steps;
  candidates_.clear();
  const auto room = [&](double miss) { return ceiling_ - Envelope::value(envelope_.lines(), stake * miss); };
  scan(list, room, [&](const Link& link, double price) {
    double miss = link.miss;
    for (Index copies = 1; copies <= model_.count(link.agent) && copies * price < room(miss);
         ++copies, miss *= link.miss) {
      candidates_.push_back(link);
    }
  });

  // The search recurses once a member, and keeps an envelope for each candidate.
  constexpr std::size_t kMostCandidates = 3000;
  if (candidates_.size() > kMostCandidates) {
    offers.push_back(first);
    return;
  }
  envelope_.reset(stake);
  suffixes_ = {};
  for (std::size_t count = 0; count <= candidates_.size(); ++count) {
    if (count > 0) {
      const Link& link = candidates_[candidates_.size() - count];
      envelope_.add(link.agent, link.miss, prices_.agents[link.agent]);
    }
    for (const Envelope::Line& line : envelope_.lines()) suffixes_.add(line);
    suffixes_.end_list();
  }
  left_.resize((candidates_.size() + 1) * model_.scenarios());
  extend(0, stake, 0,
         kernels_.multiply(model_.stakes(task_), prices_.weights.data(), left_.data(), model_.scenarios()));
  work_ += 0.03 * static_cast<double>(suffixes_.items()) +
           (0.05 + 0.0003 * model_.scenarios()) * (breadth_.steps - steps_left_);

  if (std::ranges::find(offers, first.team, &Quote::Offer::team) == offers.end()) offers.push_back(first);
  std::ranges::sort(offers);
  if (steps_left_ <= 0) return;
  quote_->floor = std::min(best_, ceiling_);
  quote_->listed_to = ceiling_;
}

std::span<const Envelope::Line> Pricer::lines_from(std::size_t candidate) const {
  return suffixes_[candidates_.size() - candidate];
}

void Pricer::extend(std::size_t first, double stake, double price, double left) {
  if (price + left < ceiling_) keep(price + left);
  const std::size_t scenarios = model_.scenarios();
  double* here = &left_[team_.size() * scenarios];
  // Under a CVaR, a scenario without weight at these prices may be in the tail of some other plan.
  const bool is_sure = left == 0 && (model_.level() == 1 || leaves_nothing());
  for (std::size_t at = first; at < candidates_.size() && !is_sure; ++at) {
    const Link& link = candidates_[at];
    if (at > first && candidates_[at - 1].agent == link.agent) continue;
    if (--steps_left_ <= 0 || is_late() || price + Envelope::value(lines_from(at), stake) >= ceiling_) return;
    const double dearer = price + prices_.agents[link.agent];
    if (dearer + Envelope::value(lines_from(at + 1), stake * link.miss) >= ceiling_) continue;
    const double less =
        scenarios == 1 ? left * link.miss
                       : kernels_.multiply(here, model_.misses(link), here + scenarios, model_.scenarios());
    team_.push_back(link.agent);
    extend(at + 1, stake * link.miss, dearer, less);
    team_.pop_back();
  }
}

bool Pricer::leaves_nothing() const {
  std::vector<double> left(model_.scenarios());
  model_.leftover(task_, team_, left.data());
  return std::ranges::max(left) == 0;
}

void Pricer::keep(double value) {
  std::vector<Quote::Offer>& offers = quote_->offers;
  offers.push_back({value, team_});
  std::ranges::sort(offers.back().team);
  std::ranges::push_heap(offers);
  best_ = std::min(best_, value);
  ceiling_ = std::min(ceiling_, best_ + breadth_.slack);
  while (std::ssize(offers) > breadth_.teams || offers[0].value > ceiling_) {
    ceiling_ = std::min(ceiling_, offers[0].value);
    std::ranges::pop_heap(offers);
    offers.pop_back();
  }
}

}  // namespace allotter::cover
