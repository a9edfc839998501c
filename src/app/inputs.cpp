#include "app/inputs.hpp"

#include <filesystem>

#include "allotter/error.hpp"

namespace allotter::app {

OptionTable reading_options() {
  using namespace option;
  return {
      text("encoding", "NAME", "The text's encoding, such as cp949, if detection cannot tell"),
      text("decimal", "MARK", "point or comma, if the numbers could have either").one_of({"point", "comma"}),
      text("dates", "ORDER", "dmy or mdy, if a date such as 3/4/2027 could be either").one_of({"dmy", "mdy"}),
      text("totals", "WHAT", "skip or keep, for a row or column that may be totals")
          .one_of({"skip", "keep"})};
}

Inputs::Inputs(const Request& request, Run* run, std::uint32_t* checksum)
    : request_(request),
      options_{.encoding = request.text("encoding"),
               .decimal = request.text("decimal"),
               .dates = request.text("dates"),
               .totals = request.text("totals"),
               .run = run,
               .notes = &notes,
               .checksum = checksum} {}

std::unique_ptr<Source> Inputs::open(std::string_view option, bool is_plan) const {
  const Request::Value* value = request_.given(option);
  if (value == nullptr) return nullptr;
  ReadOptions options = options_;
  if (const auto* sheet = request_.given("sheet"); sheet != nullptr && option == "file")
    options.sheet = sheet->text;
  if (value->held) return std::make_unique<Source>(value->text, value->held, options);
  auto source = std::make_unique<Source>(value->text, options);
  if (!is_plan) refuse_overwriting(*source);
  return source;
}

std::unique_ptr<Source> Inputs::open_path(const std::string& path) const {
  auto source = std::make_unique<Source>(path, options_);
  refuse_overwriting(*source);
  return source;
}

void Inputs::refuse_overwriting(const Source& source) const {
  for (const Request::Value* output : {request_.given("output"), request_.given("report")}) {
    if (std::error_code ignored;
        output != nullptr && std::filesystem::equivalent(output->text, source.name(), ignored))
      throw InputError(output->text + ": the output would overwrite the problem");
  }
}

void Inputs::pass_on_notes(Frontend& frontend) {
  for (; passed_on_ < notes.size(); ++passed_on_)
    frontend.note(notes[passed_on_] = spelled(notes[passed_on_], frontend.spelling()));
}

}  // namespace allotter::app
