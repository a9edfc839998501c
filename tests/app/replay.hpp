#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "allotter/error.hpp"
#include "allotter/files.hpp"
#include "app/command.hpp"

/// The root of the checkout. tests/CMakeLists.txt defines it.
extern const char* const kCheckout;

/// Runs the commands within the test's process, on the files of the checkout.
namespace allotter::app::replay {

namespace fs = std::filesystem;

inline fs::path in_checkout(const std::string& path) { return fs::path(kCheckout) / path; }

inline std::string content_of(const fs::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

struct ScratchFolder {
  ScratchFolder() { fs::create_directories(path); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  fs::path path = testing::TempDir() + "allotter-replay-" + std::to_string(getpid());
};

/// Returns the command's result, with its times set to 0 so that two runs can be compared.
inline Document run(std::string_view name, const Keywords& keywords) {
  struct Collector final : Frontend {
    const std::atomic<bool>& interrupt() override { return never; }
    [[nodiscard]] Spelling spelling() const override {
      return [](const Option& option, std::string_view /*value*/) { return option.name; };
    }
    void note(std::string_view /*line*/) override {}
    void show(const Progress& /*progress*/) override {}
    void deliver(const Document& document, bool /*as_json*/) override { result = detached(document); }

    std::atomic<bool> never = false;
    Document result;
  } frontend;
  const Command& command = *std::ranges::find(all_commands(), name, &Command::name);
  Request request(command.options);
  for (const auto& [option, value] : keywords) request.set(option, value);
  command.run(command, request, frontend);
  frontend.result.read_seconds = frontend.result.summary.seconds = 0;
  frontend.result.history.clear();
  return frontend.result;
}

/// Every file that the tests and the examples hold, and each folder of a schedule's tables.
inline std::vector<fs::path> all_inputs() {
  std::vector<fs::path> paths;
  for (const char* folder : {"examples", "tests/cases", "tests/stored", "tests/fuzz/seeds"}) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(in_checkout(folder))) {
      if (entry.is_regular_file() || fs::exists(entry.path() / "jobs.csv")) paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

struct Reading {
  bool is_refused;
  /// The refusal, or else the sizes, roles and notes as JSON.
  std::string text;
};

/// What the command makes of the file, with nothing solved.
inline Reading reading_of(const std::string& command, const fs::path& path) {
  Keywords keywords{{"file", path}, {"show_input", "1"}};
  if (command == "teams") keywords["size"] = "1";
  if (command == "patrol") keywords.insert({{"horizon", "1h"}, {"step", "5min"}, {"speed", "15/h"}});
  try {
    return {false, to_json(run(command, keywords))};
  } catch (const InputError& error) {
    return {true, error.what()};
  }
}

}  // namespace allotter::app::replay
