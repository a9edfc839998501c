#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/constants.hpp"

namespace allotter::cover {

/// A lower envelope of lines, one for each team of the agents added so far: stake * (its chance of failure) +
/// (its price), for stakes from 0 to a greatest one. Few lines are ever the lowest, so this prices a task
/// exactly, with no search.
class Envelope {
 public:
  struct Line {
    double miss;
    double price;
    /// The stake from which it is the lowest.
    double from;
    /// Its last member, as an index into members_.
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

  /// The sorted members of the best team at the greatest stake.
  void best_team(std::vector<Index>& team) const {
    team.clear();
    for (Index at = lines_.back().member; at != kNone; at = members_[at].before)
      team.push_back(members_[at].label);
    std::ranges::sort(team);
  }

  static double value(std::span<const Line> lines, double stake) {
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
