#include "app/request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "allotter/error.hpp"
#include "core/base/platform.hpp"

namespace allotter::app {
namespace {

template <class T>
std::optional<T> parse_as(const std::optional<std::string>& text) {
  T value{};
  if (!text) return std::nullopt;
  const auto [end, error] = [&] {
    if constexpr (std::is_integral_v<T>) {
      return std::from_chars(text->data(), text->data() + text->size(), value);
    } else {
      return platform::parse_real(text->data(), text->data() + text->size(), value);
    }
  }();
  return error == std::errc() && end == text->data() + text->size() ? std::optional(value) : std::nullopt;
}

/// Empty if the text suits the option.
std::string validation_error(const Option& option, const std::string& text) {
  using Kind = Option::Kind;
  if (option.kind == Kind::toggle && text != "0" && text != "1")
    return "is true or false, not " + quote(text);
  if (const auto& words = option.choices; !words.empty() && std::ranges::count(words, text) == 0)
    return fmt::format("must be {} or {}, not {}", fmt::join(words.begin(), words.end() - 1, ", "),
                       words.back(), quote(text));
  if (option.kind != Kind::whole && option.kind != Kind::real) return "";
  const double value = parse_as<double>(text).value_or(-1);
  if (!std::isfinite(value) || value < 0 || (option.kind == Kind::whole && !parse_as<std::uint64_t>(text)))
    return fmt::format("needs a {}number, 0 or more, not {}", option.kind == Kind::whole ? "whole " : "",
                       quote(text));
  return value < option.least || value > option.most
             ? fmt::format("must be from {} to {}", option.least, option.most)
             : "";
}

}  // namespace

const Option& Request::option(std::string_view name) const {
  const auto found = std::ranges::find(options_, name, &Option::name);
  if (found == options_.end()) throw InputError("there is no option " + quote(name));
  return *found;
}

void Request::set(std::string_view name, std::string text, Held held) {
  if (const std::string fault = validation_error(option(name), text); !fault.empty())
    throw InputError(fmt::format("`{}` {}", name, fault));
  values_[std::string(name)] = {std::move(text), std::move(held)};
}

const Request::Value* Request::given(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? nullptr : &found->second;
}

bool Request::has(std::string_view name) const {
  return option(name).kind == Option::Kind::toggle ? text(name) == "1" : given(name) != nullptr;
}

std::optional<std::string> Request::text(std::string_view name) const {
  if (const Value* value = given(name)) return value->text;
  const std::string& usual = option(name).usual;
  return usual.empty() ? std::nullopt : std::optional(usual);
}

std::optional<double> Request::real(std::string_view name) const { return parse_as<double>(text(name)); }

std::optional<std::uint64_t> Request::whole(std::string_view name) const {
  return parse_as<std::uint64_t>(text(name));
}

}  // namespace allotter::app
