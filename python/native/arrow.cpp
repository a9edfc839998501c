#include "arrow.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "allotter/error.hpp"

namespace allotter::python {
namespace {

namespace nb = nanobind;

// The interface fixes the layout of these three.
struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowArrayStream {
  int (*get_schema)(ArrowArrayStream*, ArrowSchema*);
  int (*get_next)(ArrowArrayStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

/// Empty until its producer fills it, and then given back to the producer at the end.
template <class T>
struct Borrowed : T {
  Borrowed() : T{} {}
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;
  ~Borrowed() {
    if (this->release != nullptr) this->release(this);
  }
};

template <class T>
T& in_capsule(nb::handle capsule, const char* name) {
  auto* held = static_cast<T*>(PyCapsule_GetPointer(capsule.ptr(), name));
  if (held == nullptr) throw nb::python_error();
  if (held->release == nullptr) throw InputError("the Arrow data has been read already");
  return *held;
}

/// An array, or one within it. The pointer keeps the outermost alive.
struct Chunk {
  std::shared_ptr<const ArrowArray> array;

  [[nodiscard]] Chunk part(const ArrowArray* inner) const { return {{array, inner}}; }
};

/// The format, the name, the children's types and the dictionary's type.
nb::tuple type_of(const ArrowSchema& schema) {
  nb::list children;
  for (const ArrowSchema* child : std::span(schema.children, schema.n_children))
    children.append(type_of(*child));
  return nb::make_tuple(schema.format, schema.name != nullptr ? schema.name : "", children,
                        schema.dictionary != nullptr ? nb::object(type_of(*schema.dictionary)) : nb::none());
}

nb::tuple read_array(nb::handle schema, nb::handle capsule) {
  auto& given = in_capsule<ArrowArray>(capsule, "arrow_array");
  const auto array = std::make_shared<Borrowed<ArrowArray>>();
  static_cast<ArrowArray&>(*array) = given;
  given.release = nullptr;
  return nb::make_tuple(type_of(in_capsule<ArrowSchema>(schema, "arrow_schema")), std::vector{Chunk{array}});
}

nb::tuple read_stream(nb::handle capsule) {
  auto& stream = in_capsule<ArrowArrayStream>(capsule, "arrow_array_stream");
  const auto require_success = [&](int code) {
    if (code == 0) return;
    const char* cause = stream.get_last_error(&stream);
    throw InputError(std::string("its Arrow stream failed: ") +
                     (cause != nullptr ? cause : "no cause given"));
  };
  Borrowed<ArrowSchema> schema;
  std::vector<Chunk> chunks;
  {
    // The producer may wait for threads of its own that run Python.
    const nb::gil_scoped_release released;
    require_success(stream.get_schema(&stream, &schema));
    while (true) {
      const auto array = std::make_shared<Borrowed<ArrowArray>>();
      require_success(stream.get_next(&stream, array.get()));
      if (array->release == nullptr) break;
      chunks.push_back({array});
    }
  }
  return nb::make_tuple(type_of(schema), std::move(chunks));
}

using BufferView = nb::ndarray<nb::numpy, const std::uint8_t, nb::ndim<1>>;

/// The interface gives no sizes: they follow from the type and the length.
std::optional<BufferView> buffer_of(const Chunk& chunk, std::int64_t at, std::size_t bytes) {
  if (at < 0 || at >= chunk.array->n_buffers) throw InputError("an Arrow array lacks a buffer of its type");
  const void* data = chunk.array->buffers[at];
  if (data == nullptr) return std::nullopt;
  return BufferView(static_cast<const std::uint8_t*>(data), {bytes}, nb::find(&chunk));
}

}  // namespace

void add_arrow(nb::module_& module) {
  nb::class_<Chunk>(module, "Chunk")
      .def_prop_ro("length", [](const Chunk& chunk) { return chunk.array->length; })
      .def_prop_ro("offset", [](const Chunk& chunk) { return chunk.array->offset; })
      .def_prop_ro("null_count", [](const Chunk& chunk) { return chunk.array->null_count; })
      .def_prop_ro("buffer_count", [](const Chunk& chunk) { return chunk.array->n_buffers; })
      .def_prop_ro("children",
                   [](const Chunk& chunk) {
                     nb::list children;
                     for (const ArrowArray* child : std::span(chunk.array->children, chunk.array->n_children))
                       children.append(chunk.part(child));
                     return children;
                   })
      .def_prop_ro("dictionary",
                   [](const Chunk& chunk) {
                     if (chunk.array->dictionary == nullptr)
                       throw InputError("an Arrow array lacks its dictionary");
                     return chunk.part(chunk.array->dictionary);
                   })
      .def("buffer", buffer_of);
  module.def("read_arrow_array", read_array);
  module.def("read_arrow_stream", read_stream);
}

}  // namespace allotter::python
