#include <fmt/format.h>

#include <filesystem>

#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"
#include "app/solving.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::app {
namespace {

bool convert(const Command& command, const Request& request, Frontend& frontend) {
  if (!request.has("file") || !request.has("output"))
    throw InputError("say what to convert, and to what; for example: " + command.example);
  const std::string to = *request.text("output");
  const std::string extension = lower_case(std::filesystem::path(to).extension().string());
  if (extension == ".csv" || extension == ".gz" || extension == ".xls" || to == "-")
    throw InputError(to + ": the name must end in .json or .xlsx, or be a folder's");
  std::optional<OutputFile> file;
  if (extension == ".json" || extension == ".xlsx") file.emplace(to);
  Inputs inputs(request);
  const auto source = inputs.open("file");
  const ScheduleInput input =
      read_schedule(*source, {}, [&](const std::string& path) { return inputs.open_path(path); });
  inputs.finish();
  if (extension == ".json" && !input.problem.precedences.empty())
    source->fail(
        "", "RTE's JSON cannot hold predecessors; to convert without them, name their column in `ignore`");
  inputs.pass_on_notes(frontend);
  if (!request.has("quiet")) frontend.tell(fmt::format("Read {}: {}", source->name(), size_in_words(input)));
  if (input.calendar)
    frontend.note(
        fmt::format("{} numbers the periods; period 1 begins on {}", to, input.calendar->first_date(0)));
  if (file) {
    file->replace(extension == ".json" ? to_rte(input.problem) : to_workbook(to_tables(input.problem), to));
    return true;
  }
  std::vector<std::pair<std::string, std::string>> files;
  for (const auto& [name, sheet] : to_tables(input.problem)) files.emplace_back(name + ".csv", to_csv(sheet));
  write_new_folder(to, files);
  return true;
}

}  // namespace

Command schedule_converter() {
  using namespace option;
  const OptionTable own{table("file", "RTE's JSON, a workbook, or a folder of tables").flagged("FROM"),
                        text("output", "TO", "A .json or .xlsx file, or else a new folder for CSV files")
                            .flagged("TO -o,--output"),
                        toggle("quiet", "Do not say what was read").flagged("-q,--quiet")};
  return {"convert", "A schedule problem from RTE's JSON to a planner's tables, or back",
          "allotter convert examples/substation.json substation.xlsx", own + reading_options(), convert};
}

}  // namespace allotter::app
