#pragma once

#include <memory>

#include "app/frontend.hpp"
#include "app/request.hpp"

namespace allotter::app {

/// The options that settle how any table is read.
OptionTable reading_options();

/// These are for shapes that only a caller in memory has: a frame with an index, a mapping by person, and
/// one value for all the tasks that were chosen. The first is "agent", "task", "id", "choice" or nothing.
std::string meaning_of_title(std::string_view title);
bool means_no_answer(std::string_view cell);

/// Opens the files and the tables in memory that a request names, and gathers what their readers note.
class Inputs {
 public:
  /// The pointers are those of ReadOptions.
  explicit Inputs(const Request& request, Run* run = nullptr, std::uint32_t* checksum = nullptr);
  Inputs(const Inputs&) = delete;
  Inputs& operator=(const Inputs&) = delete;

  /// Null if the option was not given. Only a plan may be the file that the result goes to.
  [[nodiscard]] std::unique_ptr<Source> open(std::string_view option, bool is_plan = false) const;
  [[nodiscard]] std::unique_ptr<Source> open_path(const std::string& path) const;
  /// Ends the reading: notes the sheets that were not read, and throws InputError if the user named a row, a
  /// column or a role that no table has, or is `strict` and there is a doubt.
  void finish();
  /// Tells the user of the notes that are new.
  void pass_on_notes(Frontend& frontend);
  /// Those that were passed on, in the frontend's spelling.
  [[nodiscard]] const std::vector<Note>& notes() const { return notes_; }
  [[nodiscard]] Understanding& understanding() const { return *options_.understanding; }

 private:
  void refuse_overwriting(const Source& source) const;

  const Request& request_;
  ReadOptions options_;
  std::vector<Note> notes_;
};

}  // namespace allotter::app
