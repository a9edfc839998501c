#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <system_error>

#include "allotter/cover.hpp"
#include "allotter/error.hpp"
#include "app/inputs.hpp"
#include "app/trial.hpp"
#include "arrow.hpp"
#include "core/base/text.hpp"
#include "drop_ins.hpp"
#include "job.hpp"
#include "program.hpp"
#include "sparse_drop_ins.hpp"
#include "values.hpp"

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

void add_errors(nb::module_& module) {
  static PyObject* input_error = PyErr_NewExceptionWithDoc(
      "allotter.InputError", "The data or the options are at fault.", PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(input_error, lenient_text(app::spelled(error.what(), keyword_spelling)).ptr());
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), lenient_text(error.what())).ptr());
    }
  });
}

/// The names "0", "1", ...
std::vector<std::string> positions(Index count) {
  std::vector<std::string> names(count);
  for (Index at = 0; at < count; ++at) names[at] = std::to_string(at);
  return names;
}

/// Anything that takes the place of a file.
struct Input {
  app::Held held;
};

Input input_of(std::any value) { return {std::make_shared<const std::any>(std::move(value))}; }

/// Such as "row 3" for a number, and "row 'Ana'" for any other label.
std::string called(std::string_view kind, const std::string& label) {
  const bool is_number = !label.empty() && label.find_first_not_of("0123456789") == std::string::npos;
  return std::string(kind) + ' ' + (is_number ? label : quote(label));
}

/// As a file, it would have its agents' names in a column before the others.
Input pairs_input(const PairTable& table) {
  return input_of(app::Labelled{
      input_of(table).held,
      [table](std::size_t row) { return called("row", table.agent_name(static_cast<Index>(row))); },
      [table](std::size_t column) {
        return column == 0 ? "the index" : called("column", table.task_name(static_cast<Index>(column - 1)));
      }});
}

template <class T>
bool take_numbers(nb::handle given, app::Column& column) {
  Array<T, 1> array;
  if (!nb::try_cast(given, array, false)) return false;
  auto& cells = column.cells.emplace<std::vector<T>>(array.size());
  for (std::size_t at = 0; at < cells.size(); ++at) cells[at] = array(at);
  return true;
}

/// The cells are an array of int64 or float64, or a list of strings.
app::Column column_of(std::string title, nb::handle cells) {
  app::Column column{std::move(title), {}};
  if (PyList_Check(cells.ptr()) ||
      (!take_numbers<std::int64_t>(cells, column) && !take_numbers<double>(cells, column)))
    column.cells = nb::cast<std::vector<std::string>>(cells);
  return column;
}

/// A row that has no label is called by its position.
std::string row_called(const app::Column& labels, std::size_t row) {
  if (const auto* texts = std::get_if<std::vector<std::string>>(&labels.cells); texts && row < texts->size())
    return called("row", (*texts)[row]);
  const auto* wholes = std::get_if<std::vector<std::int64_t>>(&labels.cells);
  return called("row", wholes && row < wholes->size() ? std::to_string((*wholes)[row]) : std::to_string(row));
}

/// All the columns are equally long.
Input columns_input(const std::vector<std::string>& titles, const nb::list& cells, nb::handle row_labels) {
  app::Columns columns;
  for (std::size_t at = 0; at < titles.size(); ++at) columns.push_back(column_of(titles[at], cells[at]));
  const auto labels = std::make_shared<const app::Column>(column_of("", row_labels));
  return input_of(app::Labelled{
      input_of(std::move(columns)).held, [labels](std::size_t row) { return row_called(*labels, row); },
      [titles](std::size_t at) {
        return called("column", at < titles.size() && !titles[at].empty() ? titles[at] : std::to_string(at));
      }});
}

/// The refusal or None, the title that took each role, and the title and role of each row and column.
nb::tuple trial_of(const Job& job) {
  const app::Trial trial = [&] {
    const nb::gil_scoped_release released;
    return job.try_reading();
  }();
  nb::list roles;
  for (const app::Role& one : trial.understood.roles)
    roles.append(nb::make_tuple(lenient_text(one.title), lenient_text(one.role)));
  return nb::make_tuple(trial.refusal ? lenient_text(*trial.refusal) : nb::none(),
                        trial.understood.found_titles, roles);
}

void add_tables(nb::module_& module) {
  nb::class_<PairTable>(module, "PairTable")
      .def_static("dense", dense_table<double>, nb::arg().noconvert())
      .def_static("dense", dense_table<float>, nb::arg().noconvert())
      .def_static("dense", dense_table<std::int64_t>, nb::arg().noconvert())
      .def_static("sparse", sparse_table<double>)
      .def_static("sparse", sparse_table<std::int64_t>)
      .def("with_names", &PairTable::with_names)
      .def("with_positions", [](const PairTable& table) {
        return table.with_names(positions(table.agents()), positions(table.tasks()));
      });
  nb::class_<Input>(module, "Input")
      .def_static("pairs", pairs_input)
      .def_static("ranges", [](const PairTable& low,
                               const PairTable& high) { return input_of(cover::Ranges{low, high}); })
      .def_static("scenarios",
                  [](std::vector<PairTable> tables, std::vector<double> weights) {
                    return input_of(cover::Scenarios{std::move(tables), std::move(weights)});
                  })
      .def_static("columns", columns_input)
      .def_static("json", [](std::string text) { return input_of(std::move(text)); })
      .def_static("folder", [](const std::map<std::string, Input>& tables) {
        app::Folder folder;
        for (const auto& [name, table] : tables) folder[name] = table.held;
        return input_of(std::move(folder));
      });
}

void add_job(nb::module_& module) {
  using Released = nb::call_guard<nb::gil_scoped_release>;
  nb::class_<app::Document>(module, "Document")
      .def_prop_ro("columns", [](const app::Document& document) { return document.columns; })
      .def("fields",
           [](const app::Document& document, const nb::dict& labels) {
             return dict_of([&](auto& out) { write_result(out, document); }, labels);
           })
      .def("details",
           [](const app::Document& document, const nb::dict& labels) {
             return dict_of([&](auto& out) { write_details(out, document); }, labels);
           })
      .def("json", [](const app::Document& document) { return lenient_text(to_json(document)); })
      .def("text", [](const app::Document& document) { return lenient_text(to_text(document)); })
      .def("page", [](const app::Document& document) { return lenient_text(report::to_html(document)); });
  nb::class_<Job>(module, "Job")
      .def(nb::init<std::string_view>())
      .def("set", [](Job& job, std::string_view option,
                     const nb::bytes& text) { job.request.set(option, bytes_of(text)); })
      .def("hold", [](Job& job, std::string_view option, std::string name,
                      const Input& input) { job.request.set(option, std::move(name), input.held); })
      .def("try_reading", trial_of)
      .def("run", &Job::run, Released())
      .def("start", &Job::start)
      .def("wait", &Job::wait, Released())
      .def("stop", &Job::stop)
      .def("finish", &Job::finish)
      .def("warnings", [](const Job& job) {
        nb::list lines;
        for (const std::string& line : job.warnings) lines.append(lenient_text(line));
        return lines;
      });
  module.def("meaning_of", app::meaning_of_title);
  module.def("means_no_answer", app::means_no_answer);
  module.def("options_of", [](std::string_view command) {
    std::map<std::string, std::pair<bool, std::string>> options;
    for (const app::Option& option : command_named(command).options)
      options[option.name] = {option.kind == app::Option::Kind::table,
                              app::spelled(option.help, keyword_spelling)};
    return options;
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
  python::add_arrow(module);
  python::add_job(module);
  python::add_drop_ins(module);
  python::add_sparse_drop_ins(module);
  module.def("run_program", [](const std::vector<nanobind::bytes>& arguments) {
    std::vector<std::string> words(arguments.size());
    std::ranges::transform(arguments, words.begin(), python::bytes_of);
    cli::run_program(std::move(words));
  });
}
