#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <system_error>

#include "allotter/error.hpp"
#include "drop_ins.hpp"
#include "job.hpp"
#include "program.hpp"
#include "sparse_drop_ins.hpp"

namespace allotter::python {
namespace {

namespace nb = nanobind;

template <class T, std::size_t kAxes>
using Array = nb::ndarray<const T, nb::ndim<kAxes>, nb::device::cpu>;

Index side_length(std::size_t length) {
  if (length > std::numeric_limits<Index>::max())
    throw InputError("a table may have up to 2^31 rows or columns");
  return static_cast<Index>(length);
}

template <class T>
PairTable dense_table(const Array<T, 2>& cells) {
  return PairTable::view(cells.data(), side_length(cells.shape(0)), side_length(cells.shape(1)),
                         cells.stride(0), cells.stride(1), std::make_shared<const Array<T, 2>>(cells));
}

template <class T>
PairTable sparse_table(std::size_t agents, std::size_t tasks, const Array<Index, 1>& rows,
                       const Array<Index, 1>& columns, const Array<T, 1>& values) {
  const nb::gil_scoped_release released;
  std::vector<PairEntry<T>> entries(std::min({rows.size(), columns.size(), values.size()}));
  for (std::size_t at = 0; at < entries.size(); ++at) entries[at] = {rows(at), columns(at), values(at)};
  return PairTable::list(side_length(agents), side_length(tasks), entries);
}

std::string bytes_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// A message may quote a file's name or content that is not UTF-8.
nb::object lenient_text(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

void add_errors(nb::module_& module) {
  static PyObject* input_error = PyErr_NewExceptionWithDoc(
      "allotter.InputError", "The data or the options are at fault.", PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(input_error, lenient_text(error.what()).ptr());
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), lenient_text(error.what())).ptr());
    }
  });
}

void add_tables(nb::module_& module) {
  nb::class_<PairTable>(module, "PairTable")
      .def_static("dense", dense_table<double>, nb::arg().noconvert())
      .def_static("dense", dense_table<float>, nb::arg().noconvert())
      .def_static("dense", dense_table<std::int64_t>, nb::arg().noconvert())
      .def_static("sparse", sparse_table<double>)
      .def_static("sparse", sparse_table<std::int64_t>)
      .def("with_names", &PairTable::with_names);
}

void add_job(nb::module_& module) {
  using Released = nb::call_guard<nb::gil_scoped_release>;
  nb::class_<Job>(module, "Job")
      .def(nb::init<const std::string&>())
      .def("flag_names", &Job::flag_names)
      .def("set",
           [](Job& job, const std::string& flag, const nb::bytes& text) { job.set(flag, bytes_of(text)); })
      .def("attach_bytes", [](Job& job, const std::string& name,
                              const nb::bytes& bytes) { job.attach(name, bytes_of(bytes)); })
      .def("attach_table",
           [](Job& job, const std::string& name, const PairTable& table) { job.attach(name, table); })
      .def("attach_ranges", [](Job& job, const std::string& name, const PairTable& low,
                               const PairTable& high) { job.attach(name, cover::Ranges{low, high}); })
      .def("attach_scenarios",
           [](Job& job, const std::string& name, std::vector<PairTable> tables, std::vector<double> weights) {
             job.attach(name, cover::Scenarios{std::move(tables), std::move(weights)});
           })
      .def("start", &Job::start)
      .def("wait", &Job::wait, Released())
      .def("stop", &Job::stop)
      .def("finish", [](Job& job) {
        const Job::Output output = job.finish();
        nb::list notes;
        for (const std::string& note : output.notes) notes.append(lenient_text(note));
        return nb::make_tuple(output.json, lenient_text(output.text), lenient_text(output.page),
                              output.columns, notes);
      });
}

}  // namespace
}  // namespace allotter::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind's signature.
NB_MODULE(_native, module) {
  using namespace allotter;
  // An exception that is kept until exit holds its job, which is no leak.
  nanobind::set_leak_warnings(false);
  module.attr("__version__") = ALLOTTER_VERSION;
  python::add_errors(module);
  python::add_tables(module);
  python::add_job(module);
  python::add_drop_ins(module);
  python::add_sparse_drop_ins(module);
  module.def("run_program", [](const std::vector<nanobind::bytes>& arguments) {
    std::vector<std::string> words(arguments.size());
    std::ranges::transform(arguments, words.begin(), python::bytes_of);
    cli::run_program(std::move(words));
  });
}
