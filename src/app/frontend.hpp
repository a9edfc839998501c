#pragma once

#include <atomic>
#include <string_view>

#include "allotter/options.hpp"
#include "app/layers.hpp"
#include "app/option.hpp"
#include "cluster/cluster.hpp"
#include "core/run/run.hpp"

namespace allotter::app {

/// A command's link to its user: a terminal, a Python caller or the page.
class Frontend {
 public:
  virtual ~Frontend() = default;

  /// Seconds since the frontend was made. The time limit counts from then.
  [[nodiscard]] double seconds() const { return since_start_.seconds(); }
  /// Set once the user wants the best plan so far.
  virtual const std::atomic<bool>& interrupt() = 0;
  [[nodiscard]] virtual Spelling spelling() const = 0;
  /// The ranks that run this command together, if there are several.
  [[nodiscard]] virtual cluster::Cluster* cluster() const { return nullptr; }

  /// A status line, which a frontend may drop.
  virtual void tell(std::string_view /*line*/) {}
  /// A line that the user should see even when all goes well, such as a guess.
  virtual void note(std::string_view line) = 0;
  virtual void show(const Progress& progress) = 0;
  /// Text that is the command's result.
  virtual void print(std::string_view /*text*/) {}
  /// Hands over the result. The document is valid only during the call.
  virtual void deliver(const Document& document, bool as_json) {
    print(as_json ? to_json(document) : to_text(document));
  }

  /// Freeing a large problem takes time. A frontend that exits after the run can keep the session, and never
  /// free it.
  virtual void keep(const std::shared_ptr<void>& /*session*/) {}

 private:
  Stopwatch since_start_;
};

}  // namespace allotter::app
