#pragma once

#include <map>
#include <optional>
#include <string>

#include "allotter/pair_table.hpp"
#include "app/layers.hpp"
#include "app/option.hpp"

namespace allotter::app {

/// What the user asked of one command: a checked value for each option that was given.
class Request {
 public:
  struct Value {
    std::string text;
    /// For a table in memory. The text is then its name in messages.
    Held held = nullptr;
  };

  /// The table must outlive the request.
  explicit Request(const OptionTable& options) : options_(options) {}

  /// A toggle is "1" or "0". Throws InputError if there is no such option, or the value does not suit it.
  void set(std::string_view name, std::string text, Held held = nullptr);
  /// Null unless the option was given. The other getters throw for an option that the command lacks.
  [[nodiscard]] const Value* given(std::string_view name) const;

  /// Whether it was given, and is on if it is a toggle.
  [[nodiscard]] bool has(std::string_view name) const;
  /// These give the default in place of a value that was not given.
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<double> real(std::string_view name) const;
  [[nodiscard]] std::optional<std::uint64_t> whole(std::string_view name) const;
  /// For a whole number whose range fits an Index.
  [[nodiscard]] Index count(std::string_view name, Index otherwise = 0) const {
    return static_cast<Index>(whole(name).value_or(otherwise));
  }

 private:
  [[nodiscard]] const Option& option(std::string_view name) const;

  const OptionTable& options_;
  std::map<std::string, Value, std::less<>> values_;
};

}  // namespace allotter::app
