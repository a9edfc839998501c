#include "app/solving.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>
#include <utility>

#include "app/ranks.hpp"
#include "core/base/platform.hpp"
#include "core/run/message.hpp"
#include "core/run/parallel.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::app {
namespace {

/// Keeps each change of the plan or the bound, thinned evenly once there are many.
void record(const Progress& progress, std::vector<Milestone>& history) {
  constexpr std::size_t kMostMilestones = 2000;
  if (!progress.objective && !progress.bound) return;
  if (!history.empty() && history.back().objective == progress.objective &&
      history.back().bound == progress.bound)
    return;
  if (history.size() == kMostMilestones) {
    for (std::size_t at = 0; at < kMostMilestones / 2; ++at) history[at] = history[2 * at];
    history.resize(kMostMilestones / 2);
  }
  history.push_back({progress.seconds, progress.objective, progress.bound});
}

class SessionRun {
 public:
  SessionRun(const Command& command, const Request& request, Frontend& frontend)
      : command_(command),
        request_(request),
        frontend_(frontend),
        session_(command.session(request)),
        cluster_(frontend.cluster() != nullptr && command.uses_ranks(request) ? frontend.cluster()
                                                                              : nullptr) {
    frontend.keep(session_);
  }

  bool run() {
    if (request_.has("check") && request_.has("start"))
      throw InputError("`check` solves nothing, so it cannot be used with `start`");
    const auto piped = std::ranges::count(std::array{"file", "check", "start", "pin"}, "-",
                                          [&](const char* option) { return request_.text(option); });
    if (piped > 1) throw InputError("only one file can be read from standard input");
    if (cluster_ != nullptr && piped > 0)
      throw InputError("standard input reaches only one rank; give a file that all can read");
    if (cluster_ == nullptr || cluster_->rank() == 0) return run_and_write();
    read_and_solve({});
    return true;
  }

 private:
  [[nodiscard]] Options options() const {
    Options options{.method = session_->method(),
                    .work_limit = request_.whole("work_limit"),
                    .gap = request_.real("gap").value_or(0),
                    .seed = *request_.whole("seed"),
                    .threads = request_.count("threads"),
                    .interrupt = &frontend_.interrupt(),
                    .peers = cluster_};
    if (const auto limit = request_.real("time_limit"))
      options.time_limit = std::max(*limit - frontend_.seconds(), 0.0);
    if (cluster_ != nullptr && options.threads == 0) {
      const int share = static_cast<int>(std::thread::hardware_concurrency()) / cluster_->neighbours();
      options.threads = std::clamp(share, 1, platform::usable_cores());
    }
    return options;
  }

  [[nodiscard]] Document stamped(Document document) const {
    document.problem = command_.name;
    document.method = request_.has("check") ? "check" : session_->method();
    document.seed = *request_.whole("seed");
    document.read_seconds = read_seconds_;
    document.summary.sense = session_->sense();
    document.input = input_;
    document.notes = notes_;
    document.doubts = doubts_;
    document.title = request_.text("title").value_or("");
    document.own_titles = own_titles_;
    return document;
  }

  /// Returns the name of the problem's file.
  std::string read_all(Run& reading) {
    std::uint32_t checksum = 0;
    Inputs inputs(request_, &reading, cluster_ != nullptr ? &checksum : nullptr);
    const auto source = inputs.open("file");
    const std::string what = session_->read_problem(*source, inputs);
    own_titles_ = inputs.understanding().found_titles;
    input_ = fmt::format("{}: {}",
                         std::filesystem::path(source->name() + "/").parent_path().filename().string(), what);
    inputs.pass_on_notes(frontend_);
    if (!is_quiet_ && !request_.has("show_input"))
      frontend_.tell(fmt::format("Read {}: {}", source->name(), what));
    if (const auto pins = inputs.open("pin", true)) session_->read_plan(*pins, Session::PlanRole::pins);
    if (const auto plan = inputs.open(request_.has("check") ? "check" : "start", true))
      session_->read_plan(*plan, Session::PlanRole::plan);
    inputs.finish();
    inputs.pass_on_notes(frontend_);
    notes_ = inputs.notes();
    doubts_ = inputs.understanding().doubts;
    roles_ = std::move(inputs.understanding().roles);
    if (cluster_ != nullptr) require_same_on_all_ranks(*cluster_, message::pack(checksum));
    return source->name();
  }

  Document check() {
    Evaluation evaluation = session_->check();
    Document document = session_->document();
    document.summary.status = evaluation.valid() ? Status::feasible : Status::unknown;
    document.summary.objective = evaluation.objective;
    document.violations = std::move(evaluation.violations);
    return document;
  }

  Document solve(const Session::Save& save) {
    std::vector<Milestone> history;
    const std::optional<Number> before =
        request_.has("start") && request_.has("report") ? session_->worth_of_start() : std::nullopt;
    Options solving = options();
    solving.on_progress = [&](const Progress& progress) {
      record(progress, history);
      if (!is_quiet_) frontend_.show(progress);
    };
    session_->solve(solving, save);
    Document document = session_->document();
    document.history = std::move(history);
    document.start_objective = before;
    return document;
  }

  Document read_and_solve(const Session::Save& save) {
    if (!request_.has("file")) throw InputError("no input file; for example: " + command_.example);
    if (cluster_ != nullptr) require_same_request_on_all_ranks(*cluster_, command_, request_);
    Options limits = options();
    limits.work_limit.reset();
    // A valid start is an answer in itself, but only once everything has been read.
    if (request_.has("start")) limits.time_limit.reset();
    Run reading(limits, {limits.method});
    std::string name;
    try {
      name = read_all(reading);
    } catch (const ReadingStopped&) {
      Document unread;
      unread.summary.stopped_by = reading.stop_reason().value_or(StopReason::interrupt);
      read_seconds_ = reading.seconds();
      return unread;
    }
    read_seconds_ = reading.seconds();
    if (request_.has("show_input")) {
      Document shown;
      shown.roles = std::move(roles_);
      return shown;
    }
    try {
      return request_.has("check") ? check() : solve(save);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name, error.what()));
    }
  }

  bool run_and_write() {
    const auto page = request_.text("report");
    const auto path = request_.text("output");
    if (page && !lower_case(*page).ends_with(".html") && !lower_case(*page).ends_with(".htm"))
      throw InputError(*page + ": the name of the report must end in .html");
    const auto writer = path ? session_->writer_for(*path) : nullptr;
    const std::optional<OutputFile> output(path);
    const std::optional<OutputFile> report(page);
    const auto save = [&](const Document& document) {
      if (output && document.has_valid_plan()) output->replace(writer(document));
    };

    // A disk that fails during the search must not cost the plan: the last save reports the failure.
    bool has_warned = false;
    const Document document = stamped(read_and_solve(!output ? Session::Save() : [&](Document so_far) {
      try {
        save(stamped(std::move(so_far)));
      } catch (const std::system_error& error) {
        if (!is_quiet_ && !std::exchange(has_warned, true)) frontend_.note(error.what());
      }
    }));
    if (cluster_ != nullptr && !is_quiet_) {
      const auto [swaps, bytes] = cluster_->traffic();
      frontend_.tell(fmt::format("{} swapped {} bytes in {}", counted(cluster_->size(), "rank"), bytes,
                                 counted(swaps, "round")));
    }
    std::exception_ptr failure;
    try {
      save(document);
      if (report) report->replace(report::to_html(document));
    } catch (const std::system_error&) {
      failure = std::current_exception();
    }
    frontend_.deliver(document, request_.has("json"));
    if (failure) std::rethrow_exception(failure);
    return document.has_valid_plan() || document.roles;
  }

  const Command& command_;
  const Request& request_;
  Frontend& frontend_;
  std::shared_ptr<Session> session_;
  /// Null unless several ranks share this solve.
  cluster::Cluster* cluster_;
  bool is_quiet_ = request_.has("quiet");
  std::string input_;
  std::vector<Note> notes_;
  std::vector<Doubt> doubts_;
  std::vector<Role> roles_;
  std::map<std::string, std::string, std::less<>> own_titles_;
  double read_seconds_ = 0;
};

}  // namespace

const OptionTable& solving_options() {
  using namespace option;
  constexpr double kMostThreads = 4096;
  static const OptionTable kOptions =
      OptionTable{
          table("file", "The problem. It may be zipped or gzipped, or - for standard input").flagged("FILE"),
          text("method", "NAME", "The method").usually("auto"),
          real("time_limit", "SECONDS", "The most seconds for the whole run, reading included")
              .flagged("-t,--time-limit"),
          whole("work_limit", "N", "A limit in work, which gives the same plan every time"),
          real("gap", "G", "Stop at this relative gap"),
          whole("seed", "N", "The random seed").usually("0").flagged("-s,--seed"),
          whole("threads", "N", "Threads to use (default: all usable cores)").within(0, kMostThreads),
          toggle("json", "Print the result as JSON"),
          text("output", "FILE", "Save the plan; the extension sets the format").flagged("-o,--output"),
          text("report", "FILE.html", "Save a page that shows the plan and its proof"),
          text("title", "TEXT", "A title for the report"),
          table("check", "Solve nothing: score this plan and list the rules it breaks"),
          table("start", "Begin from this plan, whole or partial"),
          table("pin", "Keep the rows of this plan"),
          text("format", "NAME", "The input's format, if detection cannot tell"),
          text("sheet", "NAME", "The problem's sheet. For any other file, write book.xlsx#NAME"),
          toggle("show_input", "Solve nothing: show what each row, column and sheet was taken for"),
          toggle("quiet", "Show no progress").flagged("-q,--quiet")} +
      reading_options();
  return kOptions;
}

bool run_session(const Command& command, const Request& request, Frontend& frontend) {
  return SessionRun(command, request, frontend).run();
}

}  // namespace allotter::app
