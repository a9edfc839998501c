#pragma once

#include <any>
#include <map>
#include <memory>
#include <string>
#include <typeinfo>
#include <utility>
#include <vector>

/// Problems from files, and results to files, for any of the problems. Link allotter::files for these.
namespace allotter {

/// Options by their Python names, with values as on the command line: {{"agents", "trades.csv"}, {"maximize",
/// "1"}}.
using Keywords = std::map<std::string, std::string>;

namespace detail {

class File {
 public:
  virtual ~File() = default;
  /// Pointers to the problem, and to the result that write() saves.
  virtual std::pair<std::any, std::any> parts() = 0;
  [[nodiscard]] virtual const std::vector<std::string>& notes() const = 0;
  virtual void write(const std::string& path) const = 0;
};

std::unique_ptr<File> open_file(const std::type_info& problem_pointer, const std::string* path,
                                const Keywords& keywords);

}  // namespace detail

/// A problem, such as match::Problem, together with what its files said besides: dates, places and units.
template <class Problem>
class ProblemFile {
 public:
  using Result = decltype(solve(std::declval<const Problem&>()));

  /// Reads whatever the command of that name reads. Throws InputError, which names the file, place and cause.
  explicit ProblemFile(const std::string& path, const Keywords& keywords = {})
      : file_(detail::open_file(typeid(Problem*), &path, keywords)) {}

  /// For writing the results of a problem that was built in memory.
  explicit ProblemFile(Problem built) : file_(detail::open_file(typeid(Problem*), nullptr, {})) {
    problem() = std::move(built);
  }

  [[nodiscard]] Problem& problem() { return *std::any_cast<Problem*>(file_->parts().first); }

  /// Each guess of the reader's, and each thing that it did not read.
  [[nodiscard]] const std::vector<std::string>& notes() const { return file_->notes(); }

  /// Saves a result of this problem as a plan (.csv, .xlsx, .json) or a report (.html). The file is replaced
  /// whole or not at all. Throws InputError on a bad path, and std::system_error if writing fails.
  void write(const std::string& path, const Result& result) {
    *std::any_cast<Result*>(file_->parts().second) = result;
    file_->write(path);
  }

 private:
  std::unique_ptr<detail::File> file_;
};

}  // namespace allotter
