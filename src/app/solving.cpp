#include "app/solving.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>
#include <utility>

#include "allotter/error.hpp"
#include "core/message.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::cli {

std::vector<Flag> SolvingCommand::flags() {
  std::vector<Flag> all = own_flags();
  all.insert(all.begin(), {"FILE", "", "The problem. It may be gzipped, or - for standard input", &file_});
  all.insert(
      all.end(),
      {
          {"--method", "NAME", "The method (default: auto)", &method_},
          {"-t,--time-limit", "SECONDS", "Wall time of the whole process", &time_limit_},
          {"--work-limit", "N", "A limit in work, which gives the same plan every time", &work_limit_},
          {"--gap", "G", "Stop at this relative gap", &gap_},
          {"-s,--seed", "N", "The random seed (default: 0)", &seed_},
          {"--threads", "N", "Threads to use (default: all usable cores)", &threads_},
          {"--json", "", "Print the result as JSON", &json_},
          {"-o,--output", "FILE", "Save the plan; the extension sets the format", &output_},
          {"--report", "FILE.html", "Save a page that shows the plan and its proof", &report_},
          {"--check", "PLAN", "Solve nothing: score this plan and list the rules it breaks", &check_},
          {"--start", "PLAN", "Begin from this plan, whole or partial", &start_},
          {"--pin", "PLAN", "Keep these rows in the plan", &pin_},
          {"--format", "NAME", "The input's format, if detection cannot tell", &format_},
          {"--sheet", "NAME", "The problem's sheet. For any other file, write book.xlsx#NAME", &sheet_},
      });
  std::ranges::copy(reading_flags(reading_), std::back_inserter(all));
  all.push_back({"-q,--quiet", "", "Show no progress", &quiet_});
  return all;
}

Options SolvingCommand::options() const {
  constexpr std::uint64_t kMostThreads = 4096;
  if (threads_ > kMostThreads) throw InputError(fmt::format("--threads must be at most {}", kMostThreads));
  Options options;
  options.method = method();
  if (time_limit_) options.time_limit = std::max(*time_limit_ - front_->seconds(), 0.0);
  options.work_limit = work_limit_;
  options.gap = gap_.value_or(0);
  options.seed = seed_.value_or(0);
  options.threads = static_cast<int>(threads_.value_or(0));
  options.interrupt = &front_->interrupt();
  options.peers = cluster();
  if (cluster() != nullptr && options.threads == 0) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / cluster()->neighbours();
    options.threads = std::clamp(share, 1, usable_cores());
  }
  return options;
}

/// A bound for another problem would be taken for a proof.
void SolvingCommand::require_same_on_all_ranks(const std::string& own) const {
  if (std::ranges::any_of(cluster()->trade(own), [&](const std::string& other) { return other != own; }))
    throw InputError(
        "the ranks were given different files or options; to run them apart, set ALLOTTER_MPI=0");
}

void SolvingCommand::require_same_command_on_all_ranks() {
  std::string work = message::pack(describe().name, method(), seed_.value_or(0), work_limit_.value_or(0));
  for (const Flag& flag : own_flags()) work += message::pack(text_of(flag));
  require_same_on_all_ranks(work);

  // Another machine may know the same working folder by another path.
  const bool is_one_machine = cluster()->neighbours() == cluster()->size();
  for (const std::optional<std::string>& file : {output_, report_}) {
    std::filesystem::path path = file.value_or("");
    if (std::error_code ignored; file && is_one_machine)
      path = std::filesystem::weakly_canonical(std::filesystem::current_path(ignored) / path, ignored);
    const std::vector<std::string> others = cluster()->trade(path.string());
    if (file && cluster()->rank() > 0 && !others.empty() && others.front() != path.string())
      throw InputError(
          *file +
          ": only rank 0 writes, and it was not given this file; to run the ranks apart, set ALLOTTER_MPI=0");
  }
}

std::string SolvingCommand::output_extension() const {
  return lower_case(std::filesystem::path(output_.value_or("")).extension().string());
}

bool SolvingCommand::writes_own_format() const {
  return !own_extension().empty() && output_extension() == own_extension();
}

SolvingCommand::Writer SolvingCommand::checked_writer() const {
  if (!output_) return nullptr;
  if (output_extension() == ".csv") return [](const io::Document& document) { return io::to_csv(document); };
  if (output_extension() == ".xlsx")
    return [this](const io::Document& document) { return io::to_xlsx(document, *output_); };
  if (output_extension() == ".json") return io::to_json;
  if (writes_own_format()) return [](const io::Document& document) { return document.own_format(document); };
  throw InputError(fmt::format("{}: the name of the plan must end in .csv, .xlsx or .json{}{}", *output_,
                               own_extension().empty() ? "" : " or ", own_extension()));
}

std::unique_ptr<io::Source> SolvingCommand::open(const std::string& path) const {
  auto source = front_->open(path, reading_);
  refuse_overwriting(output_, *source);
  refuse_overwriting(report_, *source);
  return source;
}

void SolvingCommand::record_check(Evaluation evaluation, io::Document& document) {
  document.summary.status = evaluation.valid() ? Status::feasible : Status::unknown;
  document.summary.objective = evaluation.objective;
  document.violations = std::move(evaluation.violations);
}

void SolvingCommand::stamp(io::Document& document) const {
  document.problem = describe().name;
  document.method = check_ ? "check" : method();
  document.seed = seed_.value_or(0);
  document.read_seconds = read_seconds_;
  document.summary.sense = sense();
}

std::string SolvingCommand::read_all(Run& reading) {
  const auto pass_on_notes = [&] {
    for (const std::string& note : notes_) front_->note(note);
    std::ranges::move(std::exchange(notes_, {}), std::back_inserter(story_.notes));
  };
  reading_.run = &reading;
  reading_.notes = &notes_;
  if (cluster() != nullptr) reading_.checksum = &checksum_;
  reading_.sheet = sheet_;
  const auto source = open(*file_);
  reading_.sheet.reset();
  const std::string what = read_problem(*source, format_);
  story_.input = fmt::format(
      "{}: {}", std::filesystem::path(source->name() + "/").parent_path().filename().string(), what);
  pass_on_notes();
  if (!quiet_) front_->tell(fmt::format("Read {}: {}", source->name(), what));
  for (const auto& [path, role] :
       {std::pair(pin_, PlanRole::pins), {start_, PlanRole::plan}, {check_, PlanRole::plan}}) {
    if (path) read_plan(*front_->open(*path, reading_), role);
  }
  pass_on_notes();
  return source->name();
}

io::Document SolvingCommand::read_and_solve(const Save& save) {
  if (!file_) throw InputError(fmt::format("no input file; for example: {}", describe().example));
  if (cluster() != nullptr) require_same_command_on_all_ranks();
  Options limits = options();
  limits.work_limit.reset();
  Run reading(limits, {limits.method});
  std::string name;
  try {
    name = read_all(reading);
  } catch (const io::ReadingStopped&) {
    io::Document unread;
    unread.summary.stopped_by = reading.stop_reason().value_or(StopReason::interrupt);
    read_seconds_ = reading.seconds();
    return unread;
  }
  read_seconds_ = reading.seconds();
  if (cluster() != nullptr) require_same_on_all_ranks(message::pack(checksum_));

  Options solving = options();
  solving.on_progress = [&](const Progress& progress) {
    story_.record(progress);
    if (!quiet_) front_->show(progress);
  };
  try {
    return check_ ? check() : solve(solving, save);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

int SolvingCommand::run(Front& front) {
  front_ = &front;
  if (check_ && start_) throw InputError("--check solves nothing, so it cannot be used with --start");
  const std::vector<std::optional<std::string>> inputs{file_, check_, start_, pin_};
  if (std::ranges::count(inputs, "-") > 1) throw InputError("only one file can be read from standard input");
  if (cluster() != nullptr && std::ranges::count(inputs, "-") > 0)
    throw InputError("standard input reaches only one rank; give a file that all can read");
  if (cluster() != nullptr && cluster()->rank() > 0) {
    read_and_solve({});
    return kExitPlan;
  }
  if (report_ && !lower_case(*report_).ends_with(".html") && !lower_case(*report_).ends_with(".htm"))
    throw InputError(*report_ + ": the name of the report must end in .html");
  const Writer writer = checked_writer();
  std::optional<io::OutputFile> output;
  std::optional<io::OutputFile> report;
  if (output_) output.emplace(*output_);
  if (report_) report.emplace(*report_);
  const Save save = [&](io::Document document) {
    stamp(document);
    if (output && document.has_valid_plan()) output->replace(writer(document));
  };

  // A disk that fails during the search must not cost the plan: the last save reports the failure.
  bool has_warned = false;
  io::Document document = read_and_solve(!output ? Save() : [&](io::Document so_far) {
    try {
      save(std::move(so_far));
    } catch (const std::system_error& error) {
      if (!quiet_ && !std::exchange(has_warned, true)) front.note(error.what());
    }
  });
  stamp(document);
  if (cluster() != nullptr && !quiet_) {
    const auto [swaps, bytes] = cluster()->traffic();
    front.tell(fmt::format("{} swapped {} bytes in {}", counted(cluster()->size(), "rank"), bytes,
                           counted(swaps, "round")));
  }
  const auto page = [&] {
    return report::to_html(document, story_, [&](io::JsonWriter& json) { draw(json); });
  };
  std::exception_ptr failure;
  try {
    save(document);
    if (report) report->replace(page());
  } catch (const std::system_error&) {
    failure = std::current_exception();
  }
  front.deliver(document, json_, page);
  if (failure) std::rethrow_exception(failure);
  return document.has_valid_plan() ? kExitPlan : kExitNoPlan;
}

}  // namespace allotter::cli
