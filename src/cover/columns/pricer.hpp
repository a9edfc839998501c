#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/base/ragged.hpp"
#include "core/run/pace.hpp"
#include "cover/columns/envelope.hpp"
#include "cover/heuristics/kernels.hpp"
#include "cover/heuristics/shortlists.hpp"

namespace allotter::cover {

/// A price for each agent, and a weight for each scenario. Any such give a bound, provided that no weight
/// is above its likelihood over the CVaR level and that they sum to at most 1.
struct Prices {
  std::vector<double> agents;
  std::vector<double> weights;
};

/// What a bound must allow for rounding, if it is the difference of terms that add up to `size`.
inline double rounding_of(double size) { return 1e-13 * size; }

/// Which teams to list for a task, besides its best.
struct Breadth {
  /// Those within this of the best, and at most this many.
  double slack = 0;
  Index teams = 1;
  /// The search gives up after this many steps.
  double steps = 0;
};

/// A task's cheapest teams. A team's value is its weighted leftover plus its members' prices.
struct Quote {
  struct Offer {
    double value;
    /// Sorted.
    Team team;

    friend auto operator<=>(const Offer&, const Offer&) = default;
  };

  /// The best first.
  std::vector<Offer> offers;
  /// No team is under `floor`, and none that is left out is under `listed_to`.
  double floor = 0;
  double listed_to = 0;
};

/// Prices one task at a time, on one thread.
///
/// With several scenarios, the list and `stake` are those of a stand-in with one scenario that never
/// overstates a team's leftover. It guides and prunes a search in which teams are scored truly.
class Pricer {
 public:
  Pricer(const Model& model, const Prices& prices, const Pace& pace);

  /// The quote may not be used if the pace is over by the end of the call.
  void quote(Index task, Shortlist& list, double stake, const Breadth& breadth, Quote& quote);
  double take_work() { return std::exchange(work_, 0); }

 private:
  /// Calls visit(link, price) for each agent whose price is under limit(miss), which must fall as the miss
  /// rises. A visit may change it.
  template <class Limit, class Visit>
  void scan(Shortlist& list, Limit limit, Visit visit);
  /// With many copies, one task can take seconds.
  bool is_late();
  void find_best(Shortlist& list, double stake);
  void list_teams(Shortlist& list, double stake);
  void extend(std::size_t first, double stake, double price, double left);
  [[nodiscard]] bool leaves_nothing() const;
  void keep(double value);
  [[nodiscard]] std::span<const Envelope::Line> lines_from(std::size_t candidate) const;

  const Model& model_;
  const Prices& prices_;
  const Pace& pace_;
  const kernels::Table& kernels_ = kernels::chosen();
  double least_price_ = kInfinity;
  double work_ = 0;
  std::size_t unpolled_ = 0;
  bool is_late_ = false;

  Index task_ = 0;
  Breadth breadth_;
  Quote* quote_ = nullptr;
  Envelope envelope_;
  /// One for each copy that a listed team could hold.
  std::vector<Link> candidates_;
  /// The envelopes of the last 0, 1, 2, ... candidates.
  Ragged<Envelope::Line> suffixes_;
  Team team_;
  /// By the team's size and scenario.
  std::vector<double> left_;
  double best_ = 0;
  double ceiling_ = 0;
  double steps_left_ = 0;
};

}  // namespace allotter::cover
