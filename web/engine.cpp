// The browser's frontend. The worker puts the user's files into Emscripten's file system, fills a request
// through these functions, and gets JSON back.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <ranges>
#include <utility>

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "app/preview.hpp"
#include "app/trial.hpp"
#include "core/base/platform.hpp"

// From host.js.
extern "C" void post_progress(double seconds, const char* phase, double objective, double bound);
extern "C" bool is_stop_wanted();

namespace allotter::web {
namespace {

using app::Document;
using app::Option;
using app::ValueWriter;

std::atomic<bool> stop_wanted = false;
std::vector<std::pair<std::string, std::string>> given_options;

/// As the page labels it.
std::string label_spelling(const Option& option, std::string_view value) {
  std::string label = option.name;
  std::ranges::replace(label, '_', ' ');
  label[0] += 'A' - 'a';
  return value.empty() ? fmt::format("“{}”", label) : fmt::format("“{}: {}”", label, value);
}

class PageFrontend final : public app::Frontend {
 public:
  const std::atomic<bool>& interrupt() override { return stop_wanted; }
  [[nodiscard]] app::Spelling spelling() const override { return label_spelling; }
  void note(std::string_view /*line*/) override {}

  void show(const Progress& progress) override {
    post_progress(seconds(), std::string(progress.phase).c_str(), progress.objective.value_or(NAN),
                  progress.bound.value_or(NAN));
  }

  void deliver(const Document& document, bool /*as_json*/) override {
    result = to_json(document);
    if (!document.has_valid_plan()) return;
    std::ofstream("/out/plan.csv", std::ios::binary) << to_csv(document);
    std::ofstream("/out/plan.xlsx", std::ios::binary) << to_xlsx(document, "plan.xlsx");
  }

  std::string result;
};

/// The text stays valid until the next call. A failure becomes {"error": ..., "kind": ...}.
const char* answer(const std::function<std::string()>& work) {
  static std::string text;
  const auto failure = [](std::string_view kind, const std::string& message) {
    return app::json_object([&](ValueWriter& json) {
      json.key("kind").value(kind);
      json.key("error").value(message);
    });
  };
  try {
    text = work();
  } catch (const InputError& error) {
    text = failure("input", app::spelled(error.what(), label_spelling));
  } catch (const std::bad_alloc&) {
    text = failure("memory", "there is not enough memory");
  } catch (const std::length_error&) {
    text = failure("memory", "there is not enough memory");
  } catch (const std::exception& error) {
    text = failure("other", error.what());
  }
  return text.c_str();
}

void write_option(ValueWriter& json, const Option& option) {
  static constexpr auto kKinds =
      std::to_array<std::string_view>({"toggle", "whole", "real", "text", "table"});
  json.key("name").value(option.name);
  json.key("kind").value(kKinds.at(static_cast<std::size_t>(option.kind)));
  json.key("takes_table").value(app::takes_table(option));
  json.key("help").value(app::spelled(option.help, label_spelling));
  json.key("usual").value(option.usual);
  json.key("flags").value(option.flags);
  json.key("choices").values(option.choices);
}

const app::Command& command_named(std::string_view name) {
  return *std::ranges::find(app::all_commands(), name, &app::Command::name);
}

app::Request take_request(const app::Command& command) {
  const auto options = std::exchange(given_options, {});
  app::Request request(command.options);
  for (const auto& [option, value] : options) request.set(option, value);
  return request;
}

/// The page's answer to `show_input`. Unlike the command's, it has the roles even if the input is refused,
/// since that is when the user needs to change them.
std::string reading_json(app::Trial trial) {
  app::Understanding& understood = trial.understood;
  return app::json_object([&](ValueWriter& json) {
    if (trial.refusal) json.key("refusal").value(app::spelled(*trial.refusal, label_spelling));
    json.key("read").value(trial.read);
    json.key("notes").array([&] {
      for (const app::Note& note : understood.notes.take())
        json.value(app::spelled(note.text, label_spelling));
    });
    json.key("assumptions").value(app::assumptions_of(understood.doubts));
    json.key("column_roles").values(std::views::keys(understood.sought));
    json.key("roles").objects(understood.roles, [&](const app::Role& one) {
      json.key("file").value(one.file);
      json.key("place").value(one.place);
      json.key("title").value(one.title);
      json.key("role").value(one.role);
    });
  });
}

std::string uses_json(std::string_view name, const std::string& path) {
  const app::Command& command = command_named(name);
  const app::Uses uses = app::likely_uses(command, take_request(command), path);
  return app::json_object([&](ValueWriter& json) {
    json.key("options").values(uses.options);
    json.key("fit").value(uses.fit);
  });
}

std::string run_command(std::string_view name) {
  const app::Command& command = command_named(name);
  const app::Request request = take_request(command);
  if (request.has("show_input")) return reading_json(app::try_reading(command, request));
  stop_wanted = false;
  PageFrontend frontend;
  command.run(command, request, frontend);
  return std::move(frontend.result);
}

}  // namespace

void poll_for_stop() {
  constexpr double kSecondsBetweenPolls = 0.1;
  static Stopwatch since_poll;
  if (since_poll.seconds() < kSecondsBetweenPolls) return;
  if (is_stop_wanted()) stop_wanted = true;
  since_poll = Stopwatch();
}

}  // namespace allotter::web

#ifdef __EMSCRIPTEN__
void allotter::platform::poll_host() { web::poll_for_stop(); }
#endif

extern "C" {

/// Each solving command's options.
const char* describe() {
  using namespace allotter;
  return web::answer([] {
    return app::json_object([](app::ValueWriter& json) {
      for (const app::Command& command : app::all_commands()) {
        if (!command.session) continue;
        json.key(command.name).objects(command.options, [&](const app::Option& option) {
          web::write_option(json, option);
        });
      }
    });
  });
}

/// The first cells of each sheet. `encoding` may be empty.
const char* preview(const char* path, const char* encoding) {
  using namespace allotter;
  return web::answer(
      [&] { return app::preview_of(path, *encoding != 0 ? std::optional(encoding) : std::nullopt); });
}

/// For the next run.
void set_option(const char* name, const char* value) {
  allotter::web::given_options.emplace_back(name, value);
}

/// What the file at `path` may be for, beside the options that were set.
const char* likely_uses(const char* name, const char* path) {
  return allotter::web::answer([&] { return allotter::web::uses_json(name, path); });
}

/// Gives the JSON result, and leaves any plan in /out.
const char* run_command(const char* name) {
  return allotter::web::answer([&] { return allotter::web::run_command(name); });
}
}
