#pragma once

#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include "allotter/number.hpp"

namespace allotter::io {

/// Compact JSON whose numbers read back unchanged.
class JsonWriter {
 public:
  void value(std::string_view text) {
    writer_.String(text.data(), static_cast<rapidjson::SizeType>(text.size()));
  }

  void value(const Number& number) {
    const std::string text = std::isfinite(number.to_double()) ? number.to_string() : "null";
    writer_.RawValue(text.data(), text.size(), rapidjson::kNumberType);
  }

  template <std::same_as<bool> Bool>
  void value(Bool truth) {
    writer_.Bool(truth);
  }

  template <class T>
  void value(const std::optional<T>& maybe) {
    if (maybe) {
      value(*maybe);
    } else {
      writer_.Null();
    }
  }

  JsonWriter& key(std::string_view name) {
    value(name);
    return *this;
  }

  template <class Members>
  void object(Members members) {
    writer_.StartObject();
    members();
    writer_.EndObject();
  }

  template <class Items>
  void array(Items items) {
    writer_.StartArray();
    items();
    writer_.EndArray();
  }

  template <class Items>
  void values(const Items& items) {
    array([&] {
      for (const auto& item : items) value(item);
    });
  }

  /// An array with one object for each item.
  template <class Items, class Members>
  void objects(const Items& items, Members members) {
    array([&] {
      for (const auto& item : items) object([&] { members(item); });
    });
  }

  [[nodiscard]] std::string text() const { return {buffer_.GetString(), buffer_.GetSize()}; }

 private:
  rapidjson::StringBuffer buffer_;
  rapidjson::Writer<rapidjson::StringBuffer> writer_{buffer_};
};

}  // namespace allotter::io
