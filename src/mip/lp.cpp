#include "mip/lp.hpp"

#include "mip/highs.hpp"

namespace allotter::mip {

Lp::Lp(const std::vector<double>& right_sides)
    : highs_(std::make_unique<Highs>()), duals_(right_sides.size()) {
  highs_->set("presolve", "off");
  Highs::require(Highs_addRows(highs_->get(), static_cast<Index>(right_sides.size()), right_sides.data(),
                               right_sides.data(), 0, nullptr, nullptr, nullptr),
                 "the rows");
}

Lp::~Lp() = default;

Index Lp::add_column(double cost, std::span<const Term> terms) {
  starts_.push_back(static_cast<Index>(rows_.size()));
  for (const auto& [row, value] : terms) {
    rows_.push_back(row);
    entries_.push_back(value);
  }
  costs_.push_back(cost);
  return static_cast<Index>(costs_.size()) - 1;
}

void Lp::pass_changes() {
  const auto added = static_cast<Index>(starts_.size());
  const std::vector<double> low(added, 0);
  const std::vector<double> high(added, kFree);
  Highs::require(
      Highs_addCols(highs_->get(), added, low.data(), low.data(), high.data(),
                    static_cast<Index>(rows_.size()), starts_.data(), rows_.data(), entries_.data()),
      "the columns");
  Highs::require(
      Highs_changeColsCostByRange(highs_->get(), 0, static_cast<Index>(costs_.size()) - 1, costs_.data()),
      "the costs");
  starts_.clear();
  rows_.clear();
  entries_.clear();
}

bool Lp::solve(double until, Pace& pace) {
  constexpr int kDualSimplex = 1;
  constexpr int kPrimalSimplex = 4;
  highs_->set("simplex_strategy", values_.empty() ? kDualSimplex : kPrimalSimplex);
  pass_changes();
  const double work_each = 10 + static_cast<double>(Highs_getNumNz(highs_->get())) / 1000;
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
  Highs_run(highs_->get());
  pace.charge(20 * work_each);
  if (Highs_getModelStatus(highs_->get()) != kHighsModelStatusOptimal) return false;
  values_.resize(costs_.size());
  Highs_getSolution(highs_->get(), values_.data(), nullptr, nullptr, duals_.data());
  objective_ = Highs_getObjectiveValue(highs_->get());
  return true;
}

}  // namespace allotter::mip
