#include <fmt/format.h>

#include <filesystem>

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "core/text.hpp"
#include "io/bytes/output_file.hpp"
#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"

namespace allotter::cli {
namespace {

class ConvertCommand final : public Command {
 public:
  [[nodiscard]] Description describe() const override {
    return {"convert", "A schedule problem from RTE's JSON to a planner's tables, or back",
            "allotter convert examples/substation.json substation.xlsx"};
  }

  std::vector<Flag> flags() override {
    std::vector<Flag> all{{"FROM", "", "RTE's JSON, a workbook, or a folder of tables", &from_},
                          {"TO", "", "A .json or .xlsx file, or else a new folder for CSV files", &to_},
                          {"-o,--output", "TO", "The same", &to_},
                          {"-q,--quiet", "", "Do not say what was read", &quiet_}};
    std::ranges::copy(reading_flags(reading_), std::back_inserter(all));
    return all;
  }

  int run(Front& front) override {
    if (!from_ || !to_)
      throw InputError("say what to convert, and to what; for example: " + describe().example);
    const std::string extension = lower_case(std::filesystem::path(*to_).extension().string());
    const bool is_file = extension == ".json" || extension == ".xlsx";
    if (extension == ".csv" || extension == ".gz" || extension == ".xls" || *to_ == "-")
      throw InputError(*to_ + ": the name must end in .json or .xlsx, or be a folder's");
    std::optional<io::OutputFile> file;
    if (is_file) file.emplace(*to_);
    std::vector<std::string> notes;
    reading_.notes = &notes;
    const auto open = [&](const std::string& path) {
      auto source = front.open(path, reading_);
      refuse_overwriting(to_, *source);
      return source;
    };
    const auto source = open(*from_);
    const io::ScheduleInput input = io::read_schedule(*source, std::nullopt, open);
    for (const std::string& note : notes) front.note(note);
    if (!quiet_) front.tell(fmt::format("Read {}: {}", source->name(), io::size_in_words(input)));
    if (input.calendar)
      front.note(
          fmt::format("{} numbers the periods; period 1 begins on {}", *to_, input.calendar->first_date(0)));
    if (is_file) {
      file->replace(extension == ".json" ? io::to_rte(input.problem)
                                         : io::to_workbook(io::to_tables(input.problem), *to_));
      return kExitPlan;
    }
    std::vector<std::pair<std::string, std::string>> files;
    for (const auto& [name, sheet] : io::to_tables(input.problem))
      files.emplace_back(name + ".csv", io::to_csv(sheet));
    io::write_new_folder(*to_, files);
    return kExitPlan;
  }

 private:
  std::optional<std::string> from_;
  std::optional<std::string> to_;
  io::ReadOptions reading_;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace allotter::cli
