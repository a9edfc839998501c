#include "app/option.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/command.hpp"
#include "core/base/text.hpp"

namespace allotter::app {
namespace {

Option modified_copy(Option option, const auto& change) {
  change(option);
  return option;
}

const Option* any_option_named(std::string_view name) {
  for (const Command& command : all_commands()) {
    const auto found = std::ranges::find(command.options, name, &Option::name);
    if (found != command.options.end()) return &*found;
  }
  return nullptr;
}

}  // namespace

Option Option::usually(const std::string& value) const {
  return modified_copy(*this, [&](Option& copy) { copy.help += " (default: " + (copy.usual = value) + ")"; });
}

Option Option::usually(double value) const { return usually(fmt::to_string(value)); }

Option Option::within(double low, double high) const {
  return modified_copy(*this, [&](Option& copy) { std::tie(copy.least, copy.most) = std::pair(low, high); });
}

Option Option::one_of(std::vector<std::string> words) const {
  return modified_copy(*this, [&](Option& copy) { copy.choices = std::move(words); });
}

Option Option::flagged(std::string spelling) const {
  return modified_copy(*this, [&](Option& copy) { copy.flags = std::move(spelling); });
}

OptionTable operator+(OptionTable first, const OptionTable& second) {
  for (const Option& option : second) {
    if (std::ranges::count(first, option.name, &Option::name) == 0) first.push_back(option);
  }
  return first;
}

std::string spelled(std::string_view message, Spelling spelling) {
  std::string text;
  for (std::size_t open = 0; (open = message.find('`')) != std::string_view::npos;) {
    const std::size_t close = message.find('`', open + 1);
    const std::string_view inside = message.substr(open + 1, close - open - 1);
    const std::string_view name = inside.substr(0, inside.find('='));
    const Option* option = close == std::string_view::npos ? nullptr : any_option_named(name);
    text += message.substr(0, open);
    text +=
        option != nullptr ? spelling(*option, inside.substr(std::min(name.size() + 1, inside.size()))) : "`";
    message.remove_prefix((option != nullptr ? close : open) + 1);
  }
  return printable(text.append(message));
}

}  // namespace allotter::app
