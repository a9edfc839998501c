#pragma once

#include <algorithm>
#include <vector>

#include "core/base/constants.hpp"

namespace allotter::cover {

/// For each stake from 0 to a greatest one, the least of stake * (a team's chance of failure) + (its
/// price), over all teams of the agents added so far. Each team is a line, and only a few are ever the
/// lowest, so this prices a task exactly with no search and no logarithm.
class Envelope {
 public:
  struct Line {
    double miss;
    double price;
    /// The stake from which it is the lowest.
    double from;
    /// Its last member, for team_of.
    Index member;
  };

  void reset(double greatest_stake) {
    stake_ = greatest_stake;
    lines_.assign(1, {1, 0, 0, kNone});
    members_.clear();
  }

  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  /// At the greatest stake.
  [[nodiscard]] double least() const { return lines_.back().miss * stake_ + lines_.back().price; }

  /// Calls visit(label) for each member of the best team at the greatest stake.
  template <class Visit>
  void for_best_team(Visit visit) const {
    for (Index at = lines_.back().member; at != kNone; at = members_[at].before) visit(members_[at].label);
  }

  template <class Lines>
  static double value(const Lines& lines, double stake) {
    double least = kInfinity;
    for (const Line& line : lines) least = std::min(least, line.miss * stake + line.price);
    return least;
  }

  /// The price under which one more agent would lower the envelope somewhere. It falls as `miss` rises.
  [[nodiscard]] double worth(double miss) const {
    double most = 0;
    const std::size_t count = lines_.size();
    for (std::size_t own = 0, lower = 0; own < count; ++own) {
      const double stake = own + 1 < count ? lines_[own + 1].from : stake_;
      const double rest = stake * miss;
      while (lower < own && lines_[lower + 1].from < rest) ++lower;
      most = std::max(most, (lines_[own].miss * stake - lines_[lower].miss * rest) +
                                (lines_[own].price - lines_[lower].price));
    }
    return most;
  }

  void add(Index label, double miss, double price) {
    earlier_.swap(lines_);
    lines_.clear();
    auto without = earlier_.begin();
    for (const Line& line : earlier_) {
      for (; without != earlier_.end() && without->miss >= line.miss * miss; ++without) append(*without);
      if (append({line.miss * miss, line.price + price, 0, static_cast<Index>(members_.size())}))
        members_.push_back({label, line.member});
    }
    for (; without != earlier_.end(); ++without) append(*without);
  }

 private:
  struct Member {
    Index label;
    Index before;
  };

  /// Lines must come in order of falling miss. Returns whether it is the lowest anywhere, so far.
  bool append(Line line) {
    line.from = 0;
    for (; !lines_.empty(); lines_.pop_back()) {
      const Line& last = lines_.back();
      const double dearer = line.price - last.price;
      const double safer = last.miss - line.miss;
      if (dearer >= safer * stake_) return false;
      if (dearer > safer * last.from) {
        line.from = dearer / safer;
        break;
      }
    }
    lines_.push_back(line);
    return true;
  }

  double stake_ = 0;
  std::vector<Line> lines_;
  std::vector<Line> earlier_;
  std::vector<Member> members_;
};

}  // namespace allotter::cover
