#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <array>
#include <charconv>
#include <unordered_set>
#include <utility>

#include "app/schedule/rte.hpp"
#include "app/schedule/rte_draft.hpp"
#include "core/base/platform.hpp"
#include "io/bytes/encoding.hpp"
#include "io/bytes/json_input.hpp"
#include "schedule/model/problem.hpp"

namespace allotter::app {
namespace {

/// What a value means, by where it stands. Objects come first, then lists, then single values.
enum class Part : std::uint8_t {
  instance,
  resources,
  resource,
  seasons,
  exclusions,
  jobs,
  job,
  workloads,
  workload_periods,
  workload_starts,
  risk_periods,
  risk_starts,
  minima,
  maxima,
  season,
  exclusion,
  scenario_counts,
  durations,
  risk_list,
  periods,
  quantile,
  alpha,
  latest_start,
  minimum,
  maximum,
  season_period,
  exclusion_name,
  scenario_count,
  duration,
  workload,
  risk,
  ignored
};

bool is_object(Part part) { return part < Part::minima; }
bool is_list(Part part) { return part >= Part::minima && part < Part::periods; }

/// The part of the member `key` of an object, or of any item of a list.
Part part_within(Part outer, std::string_view key) {
  using enum Part;
  struct Nesting {
    Part outer;
    std::string_view key;
    Part inner;
  };
  static constexpr std::array<Nesting, 30> kNestings{{
      {risk_starts, "", risk_list},
      {risk_list, "", risk},
      {workload_starts, "", workload},
      {workload_periods, "", workload_starts},
      {risk_periods, "", risk_starts},
      {workloads, "", workload_periods},
      {instance, "Resources", resources},
      {instance, "Seasons", seasons},
      {instance, "Interventions", jobs},
      {instance, "Exclusions", exclusions},
      {instance, "T", periods},
      {instance, "Scenarios_number", scenario_counts},
      {instance, "Quantile", quantile},
      {instance, "Alpha", alpha},
      {resources, "", resource},
      {resource, "min", minima},
      {resource, "max", maxima},
      {minima, "", minimum},
      {maxima, "", maximum},
      {seasons, "", season},
      {season, "", season_period},
      {exclusions, "", exclusion},
      {exclusion, "", exclusion_name},
      {scenario_counts, "", scenario_count},
      {jobs, "", job},
      {job, "tmax", latest_start},
      {job, "Delta", durations},
      {job, "workload", workloads},
      {job, "risk", risk_periods},
      {durations, "", duration},
  }};
  for (const Nesting& nesting : kNestings) {
    if (nesting.outer == outer && (nesting.key.empty() || nesting.key == key)) return nesting.inner;
  }
  return ignored;
}

bool has_period_keys(Part part) { return part >= Part::workload_periods && part <= Part::risk_starts; }

/// Turns RapidJSON's events into a draft. Faults are thrown, with their JSON path.
class Handler : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Handler> {
 public:
  Handler(const Source& source, JsonInput& input) : source_(source), input_(input) {}

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
  bool Default() { return next_ == Part::ignored ? end_value() : refuse(); }
  bool Int(int value) { return Double(value); }
  bool Uint(unsigned value) { return Double(value); }
  bool Int64(std::int64_t value) { return Double(static_cast<double>(value)); }
  bool Uint64(std::uint64_t value) { return Double(static_cast<double>(value)); }

  bool Double(double value) {
    if (next_ == Part::risk && schedule::is_usable(value)) {
      list_.push_back(value);
    } else {
      take_number(value);
    }
    return end_value();
  }

  bool String(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    if (next_ == Part::exclusion_name) {
      draft_.exclusions.back().second.emplace_back(text, size);
    } else if (next_ != Part::ignored) {
      double value = 0;
      const auto [end, error] = platform::parse_real(text, text + size, value);
      if (error != std::errc() || end != text + size) return refuse();
      return Double(value);
    }
    return end_value();
  }

  bool Key(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    Level& level = levels_[depth_];
    const std::string_view key(text, size);
    level.is_inside = true;
    if (has_period_keys(level.part)) {
      take_period_key(level, key);
      return true;
    }
    level.key = key;
    next_ = level.inner = part_within(level.part, key);
    if (next_ != Part::ignored && !level.keys.insert(level.key).second) fail("is given twice");
    if (next_ != Part::ignored && !is_utf8(key)) fail("the name is not UTF-8");
    if (next_ == Part::quantile) exact_quantile_ = number_ahead();
    return true;
  }

  bool StartObject() { return is_object(next_) || next_ == Part::ignored ? open(false) : refuse(); }
  bool StartArray() { return is_list(next_) || next_ == Part::ignored ? open(true) : refuse(); }
  bool EndObject(rapidjson::SizeType /*count*/) { return close(); }
  bool EndArray(rapidjson::SizeType /*count*/) { return close(); }
  // NOLINTEND(readability-identifier-naming)

  [[nodiscard]] std::string path() const {
    std::string path;
    for (std::size_t depth = 1; depth <= depth_; ++depth) {
      const Level& level = levels_[depth];
      if (level.is_list) {
        path += fmt::format("[{}]", level.index);
      } else if (level.is_inside) {
        if (depth > 1) path += '.';
        path += level.period < 0 ? printable(level.key) : std::to_string(level.period + 1);
      }
    }
    return path;
  }

  schedule::Problem finish() { return draft_.finish(source_); }

 private:
  struct Level {
    Part part = Part::ignored;
    Part inner = Part::instance;
    bool is_list = false;
    /// Whether an object has had a key.
    bool is_inside = false;
    std::size_t index = 0;
    std::string key;
    /// The key as a period from 0, where it is one.
    Index period = -1;
    std::unordered_set<std::string> keys;
    /// For each period, the serial number of the last object at this depth that had it as a key.
    std::vector<std::size_t> keyed_by;
    std::size_t serial = 0;
  };

  /// The text of a risk list that was read lately. Most lists repeat one, and then need no parsing.
  struct Known {
    std::string text;
    Index list = -1;
  };

  [[noreturn]] void fail(std::string_view cause) const { source_.fail(path(), cause); }

  bool refuse() const {
    fail(is_object(next_)                ? "must be an object"
         : is_list(next_)                ? "must be a list"
         : next_ == Part::exclusion_name ? "must be a name"
                                         : "must be a number");
  }

  bool end_value() {
    ++levels_[depth_].index;
    return true;
  }

  [[nodiscard]] Index whole(double value, Index least, Index most) const {
    if (value >= least && value <= most && value == static_cast<Index>(value))
      return static_cast<Index>(value);
    fail(fmt::format("must be a whole number from {} to {}, not {}", least, most, value));
  }

  void take_period_key(Level& level, std::string_view key) {
    Index period = 0;
    const auto [end, error] = std::from_chars(key.data(), key.data() + key.size(), period);
    if (error != std::errc() || end != key.data() + key.size() || period < 1 || period > kMostPeriods) {
      level.key = key;
      level.period = -1;
      fail(fmt::format("the key must be a period from 1 to {}", kMostPeriods));
    }
    level.period = period - 1;
    if (std::ssize(level.keyed_by) < period) level.keyed_by.resize(period);
    if (std::exchange(level.keyed_by[level.period], level.serial) == level.serial) fail("is given twice");
  }

  /// RapidJSON's fast numbers can be off in the last bit, which could change the quantile's rank.
  std::optional<double> number_ahead() {
    std::string_view text = input_.ahead(256);
    text.remove_prefix(std::min(text.find_first_not_of(": \t\r\n"), text.size()));
    double number = 0;
    const auto [end, error] = platform::parse_real(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end != text.data() + text.size() ? std::optional(number) : std::nullopt;
  }

  void take_number(double value) {
    using enum Part;
    if (next_ == ignored) return;
    if (is_object(next_) || is_list(next_) || next_ == exclusion_name) refuse();
    if (!schedule::is_usable(value)) fail("must be a number from -1e100 to 1e100");
    if (next_ == workload) {
      if (value != 0)
        job_.workloads.push_back({levels_[depth_].period, levels_[depth_ - 1].period, resource_, value});
      return;
    }
    if (next_ == duration) job_.durations->push_back(whole(value, 0, kMostPeriods));
    if (next_ == latest_start) job_.latest_start = whole(value, 0, kMostPeriods);
    if (next_ == minimum) draft_.resources[resource_].min->push_back(value);
    if (next_ == maximum) draft_.resources[resource_].max->push_back(value);
    if (next_ == season_period)
      draft_.seasons[levels_[depth_ - 1].key].push_back(whole(value, 1, kMostPeriods) - 1);
    if (next_ == scenario_count) draft_.scenarios->push_back(whole(value, 1, schedule::kMostScenarios));
    if (next_ == periods) draft_.periods = whole(value, 1, kMostPeriods);
    if (next_ == quantile) draft_.quantile = exact_quantile_.value_or(value);
    if (next_ == alpha) draft_.alpha = value;
  }

  void begin_part(const std::string& key) {
    using enum Part;
    if (next_ == resource || next_ == workload_periods) {
      resource_ = draft_.resource_names.add(key);
      if (resource_ == std::ssize(draft_.resources)) draft_.resources.emplace_back().first_use = path();
      draft_.resources[resource_].is_defined |= next_ == resource;
    }
    if (next_ == minima) draft_.resources[resource_].min.emplace();
    if (next_ == maxima) draft_.resources[resource_].max.emplace();
    if (next_ == season) draft_.seasons[key];
    if (next_ == exclusion) draft_.exclusions.emplace_back().first = key;
    if (next_ == scenario_counts) draft_.scenarios.emplace();
    if (next_ == jobs) draft_.jobs.emplace();
    if (next_ == job && key.empty()) fail("a job has no name");
    if (next_ == durations) job_.durations.emplace();
  }

  void begin_risk_list() {
    constexpr std::size_t kLongestKept = std::size_t{1} << 20;
    const std::string_view text = input_.ahead_until(']', kLongestKept);
    const auto known =
        std::ranges::find_if(known_, [&](const Known& old) { return old.list >= 0 && old.text == text; });
    is_repeat_ = known != known_.end() && !text.empty();
    if (is_repeat_) {
      input_.skip(text.size());
      std::rotate(known_.begin(), known, known + 1);
    } else {
      std::ranges::rotate(known_, known_.end() - 1);
      known_[0].text = text;
      known_[0].list = static_cast<Index>(job_.lists.size());
      list_.clear();
    }
    job_.risks.push_back({levels_[depth_].period, levels_[depth_ - 1].period, known_[0].list});
  }

  bool open(bool as_list) {
    if (depth_ == kDeepestJson) fail(fmt::format("is nested too deeply; the limit is {}", kDeepestJson));
    if (next_ == Part::risk_list) {
      begin_risk_list();
    } else {
      begin_part(levels_[depth_].key);
    }
    Level& level = levels_[++depth_];
    level.part = next_;
    level.is_list = as_list;
    level.is_inside = false;
    level.index = 0;
    level.period = -1;
    ++level.serial;
    if (!level.keys.empty()) level.keys = {};
    next_ = level.inner = part_within(level.part, "");
    return true;
  }

  bool close() {
    const Part part = levels_[depth_--].part;
    if (part == Part::risk_list && !is_repeat_) job_.lists.push_back(list_);
    if (part == Part::job) {
      draft_.jobs->push_back(job_.finish(levels_[depth_].key, source_));
      for (Known& known : known_) known.list = -1;
    }
    next_ = levels_[depth_].inner;
    return end_value();
  }

  const Source& source_;
  JsonInput& input_;
  std::array<Level, kDeepestJson + 1> levels_;
  std::size_t depth_ = 0;
  Part next_ = Part::instance;
  InstanceDraft draft_;
  JobDraft job_;
  Index resource_ = 0;
  std::vector<double> list_;
  /// The latest first.
  std::array<Known, 4> known_;
  bool is_repeat_ = false;
  std::optional<double> exact_quantile_;
};

}  // namespace

schedule::Problem read_rte(Source& source) {
  source.start_text();
  JsonInput input(source);
  if (input.is_at_end()) source.fail("byte 1", "the file is empty");
  Handler handler(source, input);
  const rapidjson::ParseResult result = rapidjson::Reader().Parse(input, handler);
  if (result.IsError() || !input.is_at_end()) {
    const std::string path = handler.path();
    source.fail(fmt::format("{}{}byte {}", path, path.empty() ? "" : ", ", input.Tell() + 1),
                input.is_at_end() ? "the JSON ends early; the file is truncated"
                : result.IsError()
                    ? fmt::format("this is not RTE's JSON. {}", GetParseError_En(result.Code()))
                    : "something follows the JSON");
  }
  return handler.finish();
}

}  // namespace allotter::app
