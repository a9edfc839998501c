#include "allotter/files.hpp"

#include "app/solving.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::app {
namespace {

class SessionFile final : public detail::File {
 public:
  explicit SessionFile(const Command& command)
      : name_(command.name), request_(command.options), session_(command.session(request_)) {}

  void read(const std::string& path, const Keywords& keywords) {
    for (const auto& [name, value] : keywords) request_.set(name, value);
    for (const char* option : {"check", "start", "output", "report", "why_not"}) {
      if (request_.given(option) != nullptr)
        throw InputError(std::string("`") + option + "` is no option for reading a problem");
    }
    request_.set("file", path);
    Inputs inputs(request_);
    input_ = path + ": " + session_->read_problem(*inputs.open("file"), inputs);
    if (const auto pins = inputs.open("pin")) session_->read_plan(*pins, Session::PlanRole::pins);
    inputs.finish();
    notes_ = inputs.understanding().notes.take();
    doubts_ = inputs.understanding().doubts;
    for (const Note& note : notes_) lines_.push_back(note.text);
  }

  std::pair<std::any, std::any> parts() override { return session_->parts(); }
  [[nodiscard]] const std::vector<std::string>& notes() const override { return lines_; }

  void write(const std::string& path) const override {
    const bool is_page = lower_case(path).ends_with(".html");
    const auto writer = is_page ? report::to_html : session_->writer_for(path);
    Document document = session_->document();
    if (!is_page && !lower_case(path).ends_with(".json") && !document.has_valid_plan())
      throw InputError(path + ": the result has no plan to save");
    document.problem = name_;
    document.method = session_->method();
    document.seed = *request_.whole("seed");
    document.input = input_;
    document.notes = notes_;
    document.doubts = doubts_;
    OutputFile(path).replace(writer(document));
  }

 private:
  std::string name_;
  Request request_;
  std::unique_ptr<Session> session_;
  std::string input_;
  std::vector<Note> notes_;
  std::vector<Doubt> doubts_;
  std::vector<std::string> lines_;
};

}  // namespace
}  // namespace allotter::app

std::unique_ptr<allotter::detail::File> allotter::detail::open_file(const std::type_info& problem_pointer,
                                                                    const std::string* path,
                                                                    const Keywords& keywords) {
  for (const app::Command& command : app::all_commands()) {
    auto file = command.session ? std::make_unique<app::SessionFile>(command) : nullptr;
    if (!file || file->parts().first.type() != problem_pointer) continue;
    if (path != nullptr) file->read(*path, keywords);
    return file;
  }
  throw InputError("this type is none of Allotter's problems");
}
