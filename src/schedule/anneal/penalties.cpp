#include "schedule/anneal/penalties.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace allotter::schedule {

using kernels::Amounts;
using kernels::Block;

namespace {

/// In steps. With uses and limits no larger than these, every violation fits in 31 bits.
constexpr double kMostUse = 0.9e9;
constexpr double kMostLimit = 1e9;

struct Scale {
  /// The sum of each job's largest workload, and the sum and number of all workloads.
  double reach = 0;
  double total = 0;
  double count = 0;
  double steps_per_unit = 1;
};

std::vector<Scale> scales_of(const Model& model) {
  std::vector<Scale> scales(model.resources());
  std::vector<double> largest(model.resources());
  for (Index job = 0; job < model.jobs(); ++job) {
    for (const Index placement : model.placements_of(job)) {
      for (const auto& load : model.problem().jobs[job].workloads(model.placement(placement).start)) {
        largest[load.resource] = std::max(largest[load.resource], std::abs(load.amount));
        scales[load.resource].total += std::abs(load.amount);
        ++scales[load.resource].count;
      }
    }
    for (std::size_t at = 0; at < scales.size(); ++at) scales[at].reach += std::exchange(largest[at], 0);
  }
  for (Scale& scale : scales)
    scale.steps_per_unit = std::pow(10.0, std::floor(std::log10(kMostUse / std::max(scale.reach, 1e-9))));
  return scales;
}

Block empty_block(const Model& model, Index resource, Index first_period, const Scale& scale) {
  constexpr double kLeastViolation = 0.25;  // Of a typical workload, or the search would accept slight ones.
  const double typical = std::max(scale.steps_per_unit * scale.total / std::max(scale.count, 1.0), 1.0);
  Block block{};
  block.least_violation = static_cast<std::int32_t>(kLeastViolation * typical);
  block.weight.fill(static_cast<float>(1 / typical));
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

ResourcePenalty::ResourcePenalty(const LoadTable& table, const Choice& choice)
    : table_(&table), blocks_(table.empty), violations_(blocks_.size()) {
  for (const Index placement : choice) {
    kernels_->exchange_unpriced(blocks_.data(), table.amounts.data(), {}, table.loads[placement]);
  }
  for (Index block = 0; block < std::ssize(blocks_); ++block) recheck(block);
}

void ResourcePenalty::recheck(Index block) {
  const std::uint8_t now = kernels_->violations(blocks_[block]);
  broken_blocks_ +=
      static_cast<int>(now != 0) - static_cast<int>(std::exchange(violations_[block], now) != 0);
}

void ResourcePenalty::commit(Steps move) {
  for (const Step& step : move) {
    for (const Index placement : {step.from, step.to}) {
      for (const kernels::Load& load : table_->loads[placement]) recheck(load.block);
    }
  }
}

double ResourcePenalty::reweight(const Reweighting& rule) {
  double penalty = 0;
  for (std::size_t index = 0; index < blocks_.size(); ++index) {
    Block& block = blocks_[index];
    for (Index lane = 0; lane < Block::kCount; ++lane) {
      const bool is_broken = (violations_[index] >> lane & 1) != 0;
      block.weight[lane] = rule.applied(block.weight[lane], is_broken, table_->empty[index].weight[0]);
      if (!is_broken) continue;
      const double violation =
          std::max(block.use[lane] - block.high[lane], block.low[lane] - block.use[lane]);
      penalty += block.weight[lane] * (violation + block.least_violation);
    }
  }
  return penalty;
}

ExclusionPenalty::ExclusionPenalty(const Model& model, const Choice& choice)
    : model_(&model), weights_(model.problem().exclusions.size(), 1), overlaps_(weights_.size()) {
  for (Index job = 0; job < model.jobs(); ++job) {
    positions_.push_back(position_of(choice[job]));
    for (const Index index : model.exclusions_of(job)) {
      const Exclusion& exclusion = model.problem().exclusions[index];
      partners_.add(
          {exclusion.first_job + exclusion.second_job - job, index, model.earlier_in_season(index)});
    }
    partners_.end_list();
  }
  for (Index job = 0; job < model.jobs(); ++job) recheck(job);
}

inline Position ExclusionPenalty::position_of(Index placement) const {
  return {placement, model_->placement(placement).start, model_->placement(placement).end};
}

inline Index ExclusionPenalty::overlap(const Position& own, const Partner& partner) const {
  const Position& other = positions_[partner.job];
  return std::max(
      partner.earlier[std::min(own.end, other.end)] - partner.earlier[std::max(own.start, other.start)], 0);
}

float ExclusionPenalty::apply(const Move& move) {
  float change = 0;
  for (const Step& step : move) {
    const Position now = positions_[step.job] = position_of(step.to);
    for (const Partner& partner : partners_[step.job]) {
      // An exclusion of a move's two jobs is counted at the second, when both are in place.
      if (&step == move.begin() && partner.job == (move.end() - 1)->job && partner.job != step.job) continue;
      change += weights_[partner.exclusion] *
                static_cast<float>(overlap(now, partner) - overlaps_[partner.exclusion]);
    }
  }
  return change;
}

float ExclusionPenalty::apply(Steps move) {
  float change = 0;
  // The jobs move one at a time, so that an exclusion between two of them is not counted twice.
  for (const Step& step : move) {
    const Position now = position_of(step.to);
    for (const Partner& partner : partners_[step.job])
      change -= weights_[partner.exclusion] * static_cast<float>(overlap(positions_[step.job], partner));
    positions_[step.job] = now;
    for (const Partner& partner : partners_[step.job])
      change += weights_[partner.exclusion] * static_cast<float>(overlap(now, partner));
  }
  return change;
}

void ExclusionPenalty::undo(Steps move) {
  for (const Step& step : move) positions_[step.job] = position_of(step.from);
}

void ExclusionPenalty::commit(Steps move) {
  for (const Step& step : move) recheck(step.job);
}

void ExclusionPenalty::recheck(Index job) {
  for (const Partner& partner : partners_[job]) {
    const Index now = overlap(positions_[job], partner);
    total_ += now - std::exchange(overlaps_[partner.exclusion], now);
  }
}

double ExclusionPenalty::reweight(const Reweighting& rule) {
  double penalty = 0;
  for (std::size_t index = 0; index < weights_.size(); ++index) {
    weights_[index] = rule.applied(weights_[index], overlaps_[index] > 0, 1);
    penalty += weights_[index] * static_cast<float>(overlaps_[index]);
  }
  return penalty;
}

}  // namespace allotter::schedule
