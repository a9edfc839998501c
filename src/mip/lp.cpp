#include "mip/lp.hpp"

#include "core/base/constants.hpp"
#include "mip/highs.hpp"

namespace allotter::mip {

Lp::Lp(const std::vector<double>& right_sides)
    : highs_(std::make_unique<Highs>()), rows_(static_cast<Index>(right_sides.size())), duals_(rows_) {
  highs_->set("presolve", "off");
  Highs::require(Highs_addRows(highs_->get(), rows_, right_sides.data(), right_sides.data(), 0, nullptr,
                               nullptr, nullptr),
                 "the rows");
}

Lp::~Lp() = default;

void Lp::add_entries(std::span<const Term> terms) {
  starts_.push_back(static_cast<Index>(indices_.size()));
  for (const auto& [index, value] : terms) {
    indices_.push_back(index);
    entries_.push_back(value);
  }
}

Index Lp::add_column(double cost, std::span<const Term> terms) {
  if (!lows_.empty()) pass_additions();
  add_entries(terms);
  costs_.push_back(cost);
  return static_cast<Index>(costs_.size()) - 1;
}

Index Lp::add_row(double low, std::span<const Term> terms, double high) {
  if (lows_.empty()) pass_additions();
  add_entries(terms);
  lows_.push_back(low);
  highs_of_rows_.push_back(high);
  needs_dual_ = true;
  return rows_++;
}

void Lp::pass_additions() {
  const auto added = static_cast<Index>(starts_.size());
  const auto entries = static_cast<Index>(entries_.size());
  if (added > 0 && !is_broken_) {
    const std::vector<double> zeros(added, 0);
    const std::vector<double> free(added, kFree);
    is_broken_ = kHighsStatusError ==
                 (lows_.empty() ? Highs_addCols(highs_->get(), added, zeros.data(), zeros.data(), free.data(),
                                                entries, starts_.data(), indices_.data(), entries_.data())
                                : Highs_addRows(highs_->get(), added, lows_.data(), highs_of_rows_.data(),
                                                entries, starts_.data(), indices_.data(), entries_.data()));
  }
  starts_.clear();
  indices_.clear();
  entries_.clear();
  lows_.clear();
  highs_of_rows_.clear();
}

std::vector<Index> Lp::remove_rows(std::span<const Index> rows) {
  std::vector<Index> mask(rows_);
  for (const Index row : rows) mask[row] = 1;
  std::vector<Index> numbers;
  numbers.reserve(rows_);
  rows_ = 0;
  for (const Index is_removed : mask) numbers.push_back(is_removed != 0 ? kNone : rows_++);
  if (!rows.empty()) Highs::require(Highs_deleteRowsByMask(highs_->get(), mask.data()), "to remove rows");
  return numbers;
}

bool Lp::is_slack(Index row) const { return row_statuses_[row] == kHighsBasisStatusBasic; }

bool Lp::solve(double until, Pace& pace) {
  constexpr int kDualSimplex = 1;
  constexpr int kPrimalSimplex = 4;
  highs_->set("simplex_strategy", needs_dual_ ? kDualSimplex : kPrimalSimplex);
  pass_additions();
  if (is_broken_ || Highs_changeColsCostByRange(highs_->get(), 0, static_cast<Index>(costs_.size()) - 1,
                                                costs_.data()) == kHighsStatusError) {
    return false;
  }
  // In Pace's units: a pivot costs a fixed part and a part for each entry, and a run's set-up some pivots.
  constexpr double kPivotWork = 10;
  constexpr double kEntriesPerWork = 1000;
  constexpr double kSetUpPivots = 20;
  const double work_each = kPivotWork + static_cast<double>(Highs_getNumNz(highs_->get())) / kEntriesPerWork;
  std::function<bool()> is_over = [&] {
    pace.charge(work_each);
    return pace.over(until);
  };
  const auto on_iteration = [](int, const char*, const HighsCallbackDataOut*, HighsCallbackDataIn* in,
                               void* data) {
    in->user_interrupt = static_cast<int>((*static_cast<std::function<bool()>*>(data))());
  };
  Highs_setCallback(highs_->get(), on_iteration, &is_over);
  Highs_startCallback(highs_->get(), kHighsCallbackSimplexInterrupt);
  const bool has_failed = Highs_run(highs_->get()) == kHighsStatusError;
  pace.charge(kSetUpPivots * work_each);
  if (has_failed || Highs_getModelStatus(highs_->get()) != kHighsModelStatusOptimal) return false;
  needs_dual_ = false;
  values_.resize(costs_.size());
  duals_.resize(rows_);
  std::vector<Index> column_statuses(costs_.size());
  row_statuses_.resize(rows_);
  if (Highs_getSolution(highs_->get(), values_.data(), nullptr, nullptr, duals_.data()) ==
          kHighsStatusError ||
      Highs_getBasis(highs_->get(), column_statuses.data(), row_statuses_.data()) == kHighsStatusError)
    return false;
  objective_ = Highs_getObjectiveValue(highs_->get());
  return true;
}

}  // namespace allotter::mip
