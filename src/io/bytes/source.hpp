#pragma once

#include <any>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/bytes/bytes.hpp"
#include "io/bytes/read_options.hpp"

namespace allotter::io {

class Workbook;

/// What a program hands over in place of a file: a std::string of bytes, Columns, a Folder, or any type that
/// the reader at hand asks for.
using Held = std::shared_ptr<const std::any>;
using Folder = std::map<std::string, Held>;

/// A table in memory, and what messages call its rows and columns, since its caller knows of no lines.
struct Labelled {
  Held table;
  /// Such as "row 'Ana'" and "column 'cost'", by position. The rows count from 0 under the titles.
  std::function<std::string(std::size_t)> row;
  std::function<std::string(std::size_t)> column;
};

/// One input: its bytes, unpacked if gzipped or zipped, and its name and places for messages.
class Source {
 public:
  /// "-" is standard input, and "book.xlsx#Costs" is a sheet. A folder opens, but cannot be read.
  explicit Source(const std::string& path, ReadOptions options = {});
  Source(std::string name, std::string content, ReadOptions options);
  Source(std::string name, Held value, ReadOptions options);
  /// A sheet of the same workbook.
  Source(Source& book, const std::string& sheet);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  /// In lower case, with its dot, and ignoring a final ".gz". For a zip file, it is that of the table inside.
  [[nodiscard]] std::string extension() const;
  /// The size of a plain file on disk.
  [[nodiscard]] std::optional<std::size_t> size() const { return size_; }
  [[nodiscard]] bool is_folder() const { return !bytes_; }
  /// Null unless the source is a value of this type in memory.
  template <class T>
  [[nodiscard]] const T* held() const {
    return std::any_cast<T>(held_.get());
  }
  /// False for a workbook, a folder, and tables in memory.
  bool may_be_text() { return !is_folder() && !is_workbook() && (!held_ || held<std::string>() != nullptr); }
  bool is_workbook();
  Workbook& workbook();
  /// From now on, places are cells of this sheet.
  void enter_sheet(const std::string& sheet, bool counts_from_1904) {
    sheet_ = sheet;
    counts_from_1904_ = counts_from_1904;
  }
  /// The serial numbers of the sheet's dates count from 1904, and not from 1900.
  [[nodiscard]] bool counts_from_1904() const { return counts_from_1904_; }

  /// The next bytes, without consuming them. Fewer than `count` only at the end.
  std::string_view peek(std::size_t count);
  std::string_view peek_all();
  /// Returns less than `count` only at the end.
  std::size_t read(char* into, std::size_t count);
  /// From now on the bytes are UTF-8, with no byte order mark. Refuses what is not text.
  void start_text();

  /// For a reader that does long work between reads: throws ReadingStopped if the run should stop.
  void poll_run() const;
  /// The same for a tight loop: it looks only once some thousands of `steps` have added up.
  void poll_now_and_then(std::size_t steps = 1) const {
    constexpr std::size_t kStepsBetweenPolls = 1 << 14;
    unpolled_steps_ += steps;
    if (unpolled_steps_ < kStepsBetweenPolls) return;
    unpolled_steps_ = 0;
    poll_run();
  }

  /// "line 3, column 2", "sheet 'Costs', cell B3", or "row 1, column 'cost'". The column counts from 0.
  [[nodiscard]] std::string place(std::size_t line, std::optional<std::size_t> column = std::nullopt) const;
  /// "column 2", or "sheet 'Costs', column B".
  [[nodiscard]] std::string column_place(std::size_t column) const;
  /// Throws InputError("name: place: cause"). The place may be empty.
  [[noreturn]] void fail(std::string_view place, std::string_view cause) const;
  [[nodiscard]] Understanding& understanding() const { return *options_.understanding; }
  /// These tell the user of a guess, and of something that was not read.
  void note(std::string_view text) const { understanding().notes.add(name_, text, false); }
  void note_omission(std::string_view text) const { understanding().notes.add(name_, text, true); }
  /// Makes the verdict depend on it.
  void doubt(Doubt doubt) const;
  /// Records what a row, a column or a sheet was taken for, if the user wants to see that.
  void assign(std::string_view place, std::string_view title, std::string_view role) const;
  /// From now on, other tables may say `alias` for `name`.
  void add_alias(std::string_view alias, const std::string& name) const;

 private:
  void begin();
  /// Goes to the table in a zip file, unless the file is a workbook.
  void unzip();
  Bytes& bytes();
  /// Gives up the stream, with what was peeked put back.
  std::unique_ptr<Bytes> rest();

  std::string name_;
  std::string unzipped_name_;
  ReadOptions options_;
  std::unique_ptr<Bytes> bytes_;
  std::optional<std::size_t> size_;
  std::string peeked_;
  bool is_text_ = false;
  std::shared_ptr<Workbook> workbook_;
  std::optional<std::string> sheet_;
  bool counts_from_1904_ = false;
  Held held_;
  std::optional<Labelled> labels_;
  mutable std::size_t unpolled_steps_ = 0;
};

/// Throws InputError unless the format that the user named is one of these.
void require_format(const std::string& format, const std::vector<std::string>& formats);

}  // namespace allotter::io
