#include "values.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace allotter::python {
namespace {

namespace nb = nanobind;

class ObjectWriter final : public app::ValueWriter {
 public:
  explicit ObjectWriter(nb::dict labels) : labels_(std::move(labels)), open_{{nb::list(), {}}} {}

  void put_token(Token token) override {
    if (token >= Token::end_object) return open_.pop_back();
    if (token < Token::begin_object)
      return add(token == Token::null ? nb::none() : nb::cast(token == Token::yes));
    const nb::object container = token == Token::begin_object ? nb::object(nb::dict()) : nb::list();
    add(container);
    open_.push_back({container, open_.back().field});
  }

  void put_key(std::string_view name) override {
    // The rows of a list share their keys. Other keys, such as those of the prices, do not repeat.
    const bool is_row = PyList_Check(open_[open_.size() - 2].container.ptr());
    const auto known =
        is_row ? std::ranges::find(fields_, name, &decltype(fields_)::value_type::first) : fields_.end();
    if (known != fields_.end()) {
      open_.back().field = known->second;
      return;
    }
    Field& field = open_.back().field = {lenient_text(name), {}};
    field.labels = PyDict_GetItem(labels_.ptr(), field.key.ptr());
    if (is_row) fields_.emplace_back(name, field);
  }

  void put_text(std::string_view text) override {
    const nb::handle labels = open_.back().field.labels;
    if (std::int64_t position = 0;
        labels && PyRange_Check(labels.ptr()) &&
        std::from_chars(text.data(), text.data() + text.size(), position).ec == std::errc())
      return add(nb::int_(position));
    const nb::object name = lenient_text(text);
    PyObject* label =
        labels && PyDict_Check(labels.ptr()) ? PyDict_GetItem(labels.ptr(), name.ptr()) : nullptr;
    add(label != nullptr ? nb::borrow(label) : name);
  }

  void put_number(const Number& number) override {
    // From here on, JSON has a real with an exponent.
    constexpr double kLargestPlain = 1e16;
    const double real = number.to_double();
    if (std::abs(real) < kLargestPlain && real == std::trunc(real))
      return add(nb::int_(number.is_integer() ? static_cast<std::int64_t>(number.integer())
                                              : static_cast<std::int64_t>(real)));
    if (number.is_integer()) return add(nb::int_(lenient_text(number.to_string())));
    add(std::isfinite(real) ? nb::object(nb::float_(real)) : nb::none());
  }

  [[nodiscard]] nb::object root() const { return open_[0].container[0]; }

 private:
  struct Field {
    nb::object key;
    nb::handle labels;
  };
  struct Level {
    nb::object container;
    Field field;
  };

  void add(const nb::object& value) {
    PyObject* container = open_.back().container.ptr();
    if ((PyList_Check(container) ? PyList_Append(container, value.ptr())
                                 : PyDict_SetItem(container, open_.back().field.key.ptr(), value.ptr())) != 0)
      throw nb::python_error();
  }

  nb::dict labels_;
  std::vector<Level> open_;
  std::vector<std::pair<std::string, Field>> fields_;
};

}  // namespace

nb::object lenient_text(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size is given
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal(decoded);
}

nb::object dict_of(const app::Members& members, const nb::dict& labels) {
  ObjectWriter writer(labels);
  writer.object([&] { members(writer); });
  return writer.root();
}

}  // namespace allotter::python
