#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "allotter/options.hpp"
#include "cluster/cluster.hpp"
#include "io/write/document.hpp"
#include "io/bytes/source.hpp"

namespace allotter::cli {

/// How a command meets its user: a terminal, or a Python caller.
class Front {
 public:
  virtual ~Front() = default;

  /// Since the user asked, which is when a time limit begins.
  [[nodiscard]] virtual double seconds() const = 0;
  /// Set once the user wants the best plan so far.
  virtual const std::atomic<bool>& interrupt() = 0;
  virtual std::unique_ptr<io::Source> open(const std::string& path, const io::ReadOptions& options) {
    return std::make_unique<io::Source>(path, options);
  }

  /// The ranks that run this command together, if there are several.
  [[nodiscard]] virtual cluster::Cluster* cluster() const { return nullptr; }

  /// A line on how the work is going.
  virtual void tell(std::string_view line) = 0;
  /// A line that the user should see even when all goes well, such as a guess.
  virtual void note(std::string_view line) = 0;
  virtual void show(const Progress& progress) = 0;
  /// Text that is the command's result.
  virtual void print(std::string_view text) = 0;
  /// `page` makes the report.
  virtual void deliver(const io::Document& document, bool as_json,
                       const std::function<std::string()>& page) = 0;
};

}  // namespace allotter::cli
