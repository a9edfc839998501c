#pragma once

#include <any>
#include <functional>
#include <string>

#include "app/inputs.hpp"

namespace allotter::app {

/// One problem and its result, from reading to the document. Each problem has a subclass.
class Session {
 public:
  /// What a plan file is for: its rows are pinned, or it is the plan to check or to start from.
  enum class PlanRole : std::uint8_t { pins, plan };
  /// Takes a plan found during the search, to keep the output file current. It may be empty.
  using Save = std::function<void(Document)>;
  /// Pointers to the library's Problem and Result, for the public header files.hpp.
  using Parts = std::pair<std::any, std::any>;

  explicit Session(const Request& request) : request_(request) {}
  virtual ~Session() = default;

  /// Returns a few words on what was read.
  virtual std::string read_problem(Source& source, Inputs& inputs) = 0;
  virtual void read_plan(Source& source, PlanRole role) = 0;
  virtual Evaluation check() = 0;
  /// The objective of the plan to start from, if that is whole and valid.
  virtual std::optional<Number> worth_of_start() { return worth_of(check()); }
  virtual void solve(const Options& options, const Save& save) = 0;
  /// The result of the last check or solve. It is valid only while this session lives.
  [[nodiscard]] virtual Document document() const = 0;
  virtual Parts parts() = 0;
  [[nodiscard]] virtual Sense sense() const {
    return request_.has("maximize") ? Sense::maximize : Sense::minimize;
  }
  /// Whether the chosen method distributes its work over MPI ranks.
  [[nodiscard]] virtual bool spreads() const { return false; }
  /// The extension of the problem's own file format, such as ".geojson", or empty.
  [[nodiscard]] virtual std::string own_extension() const { return ""; }

  [[nodiscard]] std::string method() const { return *request_.text("method"); }
  /// The writer for this path's extension. Throws InputError on an unknown extension.
  [[nodiscard]] std::function<std::string(const Document&)> writer_for(const std::string& path) const;

 protected:
  static std::optional<Number> worth_of(const Evaluation& plan) {
    return plan.valid() ? plan.objective : std::nullopt;
  }
  [[nodiscard]] bool writes_own_format() const;

  const Request& request_;
};

}  // namespace allotter::app
