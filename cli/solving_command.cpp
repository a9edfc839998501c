#include "solving_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "allotter/error.hpp"
#include "core/text.hpp"
#include "io/output_file.hpp"
#include "process.hpp"
#include "progress_line.hpp"

namespace allotter::cli {

std::vector<Flag> SolvingCommand::flags() {
  std::vector<Flag> all = own_flags();
  all.insert(all.begin(), {"FILE", "", "The problem. It may be gzipped, or - for standard input", &file_});
  all.insert(all.end(),
             {
                 {"--method", "NAME", "The method (default: auto)", &method_},
                 {"-t,--time-limit", "SECONDS", "Wall time of the whole process", &time_limit_},
                 {"--work-limit", "N", "A limit in work, which gives the same plan every time", &work_limit_},
                 {"--gap", "G", "Stop at this relative gap", &gap_},
                 {"-s,--seed", "N", "The random seed (default: 0)", &seed_},
                 {"--threads", "N", "Threads to use (default: all usable cores)", &threads_},
                 {"--json", "", "Print the result as JSON", &json_},
                 {"-o,--output", "FILE", "Save the plan; the extension sets the format", &output_},
                 {"--check", "PLAN", "Solve nothing: score this plan and list the rules it breaks", &check_},
                 {"--start", "PLAN", "Begin from this plan, whole or partial", &start_},
                 {"--pin", "PLAN", "Keep these rows in the plan", &pin_},
                 {"--format", "NAME", "The input's format, if detection cannot tell", &format_},
                 {"-q,--quiet", "", "Show no progress", &quiet_},
             });
  return all;
}

Options SolvingCommand::options() const {
  constexpr std::uint64_t kMostThreads = 4096;
  if (threads_ > kMostThreads) throw InputError(fmt::format("--threads must be at most {}", kMostThreads));
  Options options;
  options.method = method();
  if (time_limit_) options.time_limit = std::max(*time_limit_ - process_seconds(), 0.0);
  options.work_limit = work_limit_;
  options.gap = gap_.value_or(0);
  options.seed = seed_.value_or(0);
  options.threads = static_cast<int>(threads_.value_or(0));
  options.interrupt = &catch_interrupts();
  return options;
}

std::string SolvingCommand::output_extension() const {
  return lower_case(std::filesystem::path(output_.value_or("")).extension().string());
}

bool SolvingCommand::writes_own_format() const {
  return !own_extension().empty() && output_extension() == own_extension();
}

SolvingCommand::Writer SolvingCommand::checked_writer() const {
  if (!output_) return nullptr;
  if (output_extension() == ".csv") return io::to_csv;
  if (output_extension() == ".json") return io::to_json;
  if (writes_own_format()) return [](const io::Document& document) { return document.own_format(document); };
  throw InputError(fmt::format("{}: the name of the plan must end in .csv or .json{}{}", *output_,
                               own_extension().empty() ? "" : " or ", own_extension()));
}

std::unique_ptr<io::Source> SolvingCommand::open(const std::string& path) const {
  if (std::error_code ignored; output_ && std::filesystem::equivalent(*output_, path, ignored)) {
    throw InputError(*output_ + ": the plan would overwrite the problem");
  }
  return std::make_unique<io::Source>(path, reading_);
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

io::Document SolvingCommand::read_and_solve(const Save& save) {
  if (!file_) throw InputError(fmt::format("no input file; for example: {}", describe().example));
  Options limits = options();
  limits.work_limit.reset();
  Run reading(limits, {limits.method});
  std::string name;
  try {
    reading_ = &reading;
    const auto source = open(*file_);
    name = source->name();
    const std::string what = read_problem(*source, format_);
    reading_ = nullptr;
    if (!quiet_) tell(fmt::format("Read {}: {}\n", name, what));
    for (const auto& [path, role] :
         {std::pair(pin_, PlanRole::pins), {start_, PlanRole::start}, {check_, PlanRole::checked}}) {
      if (!path) continue;
      io::Source plan(*path, &reading);
      read_plan(plan, role);
    }
  } catch (const io::ReadingStopped&) {
    io::Document unread;
    unread.summary.stopped_by = reading.stop_reason().value_or(StopReason::interrupt);
    read_seconds_ = reading.seconds();
    return unread;
  }
  read_seconds_ = reading.seconds();

  ProgressLine line;
  Options solving = options();
  if (!quiet_) solving.on_progress = [&](const Progress& progress) { line.show(progress); };
  try {
    return check_ ? check() : solve(solving, save);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

int SolvingCommand::run() {
  if (check_ && start_) throw InputError("--check solves nothing, so it cannot be used with --start");
  const std::vector<std::optional<std::string>> inputs{file_, check_, start_, pin_};
  if (std::ranges::count(inputs, "-") > 1) throw InputError("only one file can be read from standard input");
  const Writer writer = checked_writer();
  std::optional<io::OutputFile> output;
  if (output_) output.emplace(*output_);
  const Save save = [&](io::Document document) {
    stamp(document);
    if (output && document.has_valid_plan()) output->replace(writer(document));
  };

  // A disk that fails during the search must not cost the plan: the last save reports the failure.
  io::Document document = read_and_solve(!output ? Save() : [&](io::Document so_far) {
    try {
      save(std::move(so_far));
    } catch (const std::system_error& error) {
      if (!quiet_) tell(fmt::format("allotter: {}\n", error.what()));
    }
  });
  stamp(document);
  std::exception_ptr failure;
  try {
    save(document);
  } catch (const std::system_error&) {
    failure = std::current_exception();
  }
  print(json_ ? io::to_json(document) : io::to_text(document));
  if (failure) std::rethrow_exception(failure);
  return document.has_valid_plan() ? kExitPlan : kExitNoPlan;
}

}  // namespace allotter::cli
