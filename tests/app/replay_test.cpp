// The tables of the Python tests, read again here so that `make sanitize` covers the readers.

#include "app/replay.hpp"

#include <rapidjson/reader.h>
#include <zlib.h>

#include <clocale>
#include <locale>

#include "app/preview.hpp"
#include "core/base/platform.hpp"
#include "fuzz/parsers.hpp"

namespace allotter::app::replay {
namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

void write_gzip(const fs::path& path, const std::string& content) {
  gzFile file = gzopen(path.c_str(), "wb1");
  gzwrite(file, content.data(), content.size());
  gzclose(file);
}

class EveryInput : public testing::TestWithParam<std::string> {};

TEST_P(EveryInput, IsRefusedByNameOrReadsTheSameWhenGzipped) {
  const ScratchFolder scratch;
  int compared = 0;
  for (const fs::path& path : all_inputs()) {
    SCOPED_TRACE(path);
    const std::string name = path.filename();
    const Reading reading = reading_of(GetParam(), path);
    if (reading.is_refused) {
      // A refusal names the file, or else the option that the file needs.
      EXPECT_TRUE(reading.text.find(name) != std::string::npos || reading.text.find('`') != std::string::npos)
          << reading.text;
    } else if (path.extension() == ".csv") {
      const fs::path packed = scratch.path / (name + ".gz");
      write_gzip(packed, content_of(path));
      const std::string again = replaced(reading_of(GetParam(), packed).text, packed, path);
      EXPECT_EQ(replaced(again, name + ".gz", name), reading.text);
      ++compared;
    }
  }
  EXPECT_GT(compared, 0);
}

INSTANTIATE_TEST_SUITE_P(Replay, EveryInput, testing::Values("match", "teams", "cover", "patrol", "schedule"),
                         [](const auto& one) { return one.param; });

struct StoredProblem {
  std::string command;
  Keywords keywords;
  fs::path folder;
  double objective;
};

/// Collects an object of lists of words. RapidJSON 1.1's DOM does not compile with recent compilers.
struct CommandLines : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, CommandLines> {
  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
  bool Key(const char* text, rapidjson::SizeType /*size*/, bool /*copy*/) {
    lines.emplace_back().first = text;
    return true;
  }
  bool String(const char* text, rapidjson::SizeType /*size*/, bool /*copy*/) {
    lines.back().second.emplace_back(text);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

  std::vector<std::pair<std::string, std::vector<std::string>>> lines;
};

double objective_in(const std::string& result) {
  constexpr std::string_view kKey = R"("objective":)";
  double objective = 0;
  platform::parse_real(&result.at(result.find_first_not_of(' ', result.find(kKey) + kKey.size())),
                       result.data() + result.size(), objective);
  return objective;
}

/// From the command lines in tests/stored/commands.json.
std::vector<StoredProblem> stored_problems() {
  const std::string json = content_of(in_checkout("tests/stored/commands.json"));
  rapidjson::StringStream stream(json.c_str());
  CommandLines commands;
  EXPECT_FALSE(rapidjson::Reader().Parse(stream, commands).IsError());
  std::vector<StoredProblem> problems;
  for (const auto& [name, words] : commands.lines) {
    const fs::path folder = in_checkout("tests/stored") / name;
    Keywords keywords;
    std::string option = "file";
    for (const std::string& word : words) {
      if (word.starts_with("--")) option = replaced(word.substr(2), "-", "_");
      // A flag counts as a toggle until a value follows it.
      keywords[option] = word.starts_with("--")      ? "1"
                         : fs::exists(folder / word) ? (folder / word).string()
                                                     : word;
    }
    problems.push_back(
        {name.substr(0, name.find('-')), keywords, folder, objective_in(content_of(folder / "plan.json"))});
  }
  return problems;
}

/// Checks a stored plan, saves it to a workbook, and checks that. Returns all that was written.
std::string round_trip(StoredProblem problem, const std::string& plan) {
  SCOPED_TRACE(problem.folder / plan);
  const ScratchFolder scratch;
  const std::string workbook = scratch.path / "plan.xlsx";
  problem.keywords["check"] = problem.folder / plan;
  const Document checked = run(problem.command, problem.keywords);
  EXPECT_TRUE(checked.has_valid_plan());
  EXPECT_NEAR(checked.summary.objective.value_or(-1).to_double(), problem.objective,
              1e-9 * problem.objective);

  std::ofstream(workbook, std::ios::binary) << to_xlsx(checked, workbook);
  problem.keywords["check"] = workbook;
  EXPECT_EQ(to_csv(run(problem.command, problem.keywords)), to_csv(checked));
  return to_text(checked) + to_csv(checked) + to_json(checked) + report::to_html(checked) +
         preview_of(workbook, {});
}

TEST(Replay, StoredPlansKeepTheirObjectives) {
  const std::vector<StoredProblem> problems = stored_problems();
  EXPECT_FALSE(problems.empty());
  for (const StoredProblem& problem : problems) {
    for (const char* plan : {"plan.csv", "plan.json", "plan.xlsx"}) round_trip(problem, plan);
  }
}

TEST(Replay, EachParserTakesItsFuzzSeedsAndSurvivesEveryTruncation) {
  for (const auto& [parser, parse] : fuzz::kParsers) {
    int accepted = 0;
    for (const auto& seed : fs::directory_iterator(in_checkout("tests/fuzz/seeds") / parser)) {
      const std::string bytes = content_of(seed.path());
      accepted += static_cast<int>(fuzz::parses(parser, bytes));
      for (std::size_t size = 0; size < bytes.size(); ++size)
        EXPECT_NO_THROW(fuzz::parses(parser, bytes.substr(0, size))) << seed.path() << " cut at " << size;
    }
    EXPECT_GT(accepted, 0) << parser;
  }
}

/// What is read from every input and written for every stored plan, and the generators' texts.
std::vector<std::string> all_that_is_read_and_written() {
  std::vector<std::string> texts;
  for (const fs::path& path : all_inputs()) {
    for (const char* command : {"match", "cover", "patrol", "schedule"})
      texts.push_back(reading_of(command, path).text);
  }
  const ScratchFolder scratch;
  for (const Command& command : all_commands()) {
    if (!command.name.starts_with("generate ")) continue;
    run(command.name, {{"output", scratch.path / "case"}});
    texts.push_back(content_of(scratch.path / "case"));
  }
  for (const StoredProblem& problem : stored_problems()) texts.push_back(round_trip(problem, "plan.xlsx"));
  return texts;
}

TEST(Replay, TheCallersLocaleChangesNothing) {
  // 1.234,5 with a dotless i; and 12,34,567.5.
  constexpr auto kLocales = std::to_array({"tr_TR.UTF-8", "en_IN.UTF-8"});
  for (const char* name : kLocales) {
    locale_t installed = newlocale(LC_ALL_MASK, name, nullptr);
    if (installed == nullptr) GTEST_SKIP() << name << " is missing; run scripts/install-packages test";
    freelocale(installed);
  }
  const std::vector<std::string> expected = all_that_is_read_and_written();
  for (const char* name : kLocales) {
    // This calls setlocale too.
    std::locale::global(std::locale(name));
    std::vector<std::string> texts;
    EXPECT_NO_THROW(texts = all_that_is_read_and_written());
    EXPECT_EQ(uselocale(nullptr), LC_GLOBAL_LOCALE);
    std::locale::global(std::locale::classic());
    ASSERT_EQ(texts.size(), expected.size());
    for (std::size_t at = 0; at < texts.size(); ++at) EXPECT_EQ(texts[at], expected[at]) << name;
  }
}

}  // namespace
}  // namespace allotter::app::replay
