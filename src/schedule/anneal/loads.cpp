#include "schedule/anneal/loads.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace allotter::schedule {

using kernels::Amounts;
using kernels::Block;

namespace {

/// No use passes the first and no limit the second, so that every breach fits 31 bits.
constexpr double kMostUse = 0.9e9;
constexpr double kMostLimit = 1e9;

struct Scale {
  double steps_per_unit = 1;
  double typical_steps = 1;
};

std::vector<Scale> scales_of(const Model& model) {
  struct Sums {
    double greatest_of_job = 0;
    double reach = 0;
    double total = 0;
    double count = 0;
  };
  std::vector<Sums> sums(model.resources());
  for (Index job = 0; job < model.jobs(); ++job) {
    for (const Index placement : model.placements_of(job)) {
      for (const auto& load : model.problem().jobs[job].workloads(model.placement(placement).start)) {
        Sums& sum = sums[load.resource];
        sum.greatest_of_job = std::max(sum.greatest_of_job, std::abs(load.amount));
        sum.total += std::abs(load.amount);
        ++sum.count;
      }
    }
    for (Sums& sum : sums) sum.reach += std::exchange(sum.greatest_of_job, 0);
  }
  std::vector<Scale> scales;
  for (const Sums& sum : sums) {
    const double steps = std::pow(10.0, std::floor(std::log10(kMostUse / std::max(sum.reach, 1e-9))));
    scales.push_back({steps, std::max(steps * sum.total / std::max(sum.count, 1.0), 1.0)});
  }
  return scales;
}

Block empty_block(const Model& model, Index resource, Index first_period, const Scale& scale) {
  // The least breach costs a quarter of a typical job, or the search would put up with slight ones.
  Block block{};
  block.least_breach = static_cast<std::int32_t>(scale.typical_steps / 4);
  block.weight.fill(static_cast<float>(1 / scale.typical_steps));
  for (Index lane = 0; lane < std::min(Block::kCount, model.periods() - first_period); ++lane) {
    const Row& row = model.rows()[resource * model.periods() + first_period + lane];
    const auto limited = [](double steps) {
      return static_cast<std::int32_t>(std::clamp(steps, -kMostLimit, kMostLimit));
    };
    block.low[lane] = limited(std::ceil(row.low * scale.steps_per_unit));
    block.high[lane] = limited(std::floor(row.high * scale.steps_per_unit));
  }
  return block;
}

}  // namespace

LoadTable::LoadTable(const Model& model, Run& run) {
  const std::vector<Scale> scales = scales_of(model);
  const Index blocks_each = (model.periods() + Block::kCount - 1) / Block::kCount;
  for (Index resource = 0; resource < model.resources(); ++resource) {
    for (Index block = 0; block < blocks_each; ++block) {
      empty.push_back(empty_block(model, resource, block * Block::kCount, scales[resource]));
    }
  }
  std::map<Amounts, Index> known;
  std::vector<Amounts> own(empty.size());
  std::vector<Index> touched;
  for (Index placement = 0; placement < model.placements(); ++placement) {
    const auto [job, start, end] = model.placement(placement);
    if (placement % 64 == 0 && run.should_stop()) return;
    for (const auto& [period, resource, amount] : model.problem().jobs[job].workloads(start)) {
      const Index block = resource * blocks_each + period / Block::kCount;
      if (touched.empty() || touched.back() != block) touched.push_back(block);
      const double steps = amount * scales[resource].steps_per_unit;
      own[block].at[period % Block::kCount] = static_cast<std::int32_t>(steps + std::copysign(0.5, steps));
    }
    for (const Index block : touched) {
      if (own[block] == Amounts{}) continue;
      const auto [entry, is_new] =
          known.try_emplace(std::exchange(own[block], {}), static_cast<Index>(amounts.size()));
      if (is_new) amounts.push_back(entry->first);
      loads.add({block, entry->second});
    }
    touched.clear();
    loads.end_list();
  }
}

Loads::Loads(const LoadTable& table, const Choice& choice)
    : table_(&table), blocks_(table.empty), breaches_(blocks_.size()) {
  for (const Index placement : choice) {
    kernels_->exchange_unpriced(blocks_.data(), table.amounts.data(), {}, table.loads[placement]);
  }
  for (Index block = 0; block < std::ssize(blocks_); ++block) recheck(block);
}

void Loads::recheck(Index block) {
  const std::uint8_t now = kernels_->breaches(blocks_[block]);
  broken_blocks_ += static_cast<int>(now != 0) - static_cast<int>(std::exchange(breaches_[block], now) != 0);
}

void Loads::commit(Steps move) {
  for (const Step& step : move) {
    for (const Index placement : {step.from, step.to}) {
      for (const kernels::Load& load : table_->loads[placement]) recheck(load.block);
    }
  }
}

double Loads::reweight(const Reweighting& rule) {
  double penalty = 0;
  for (std::size_t index = 0; index < blocks_.size(); ++index) {
    Block& block = blocks_[index];
    for (Index lane = 0; lane < Block::kCount; ++lane) {
      const bool is_broken = (breaches_[index] >> lane & 1) != 0;
      block.weight[lane] = rule.applied(block.weight[lane], is_broken, table_->empty[index].weight[0]);
      if (!is_broken) continue;
      const double breach = std::max(block.use[lane] - block.high[lane], block.low[lane] - block.use[lane]);
      penalty += block.weight[lane] * (breach + block.least_breach);
    }
  }
  return penalty;
}

}  // namespace allotter::schedule
