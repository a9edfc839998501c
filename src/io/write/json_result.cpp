#include <ranges>

#include "core/base/text.hpp"
#include "io/write/document.hpp"

namespace allotter::io {

void write_details(ValueWriter& json, const Document& document) {
  if (!document.summary.reason.empty()) json.key("reason").value(document.summary.reason);
  if (const auto& violations = document.violations) {
    json.key("valid").value(violations->empty());
    json.key("violations").objects(*violations, [&](const Violation& violation) {
      json.key("rule").value(violation.rule);
      json.key("message").value(violation.message);
    });
  }
  if (document.roles) {
    json.key("read").value(document.input);
    json.key("input").objects(*document.roles, [&](const Role& one) {
      json.key("file").value(one.file);
      json.key("place").value(one.place);
      json.key("title").value(one.title);
      json.key("role").value(one.role);
    });
  }
  if (document.details) document.details(json);
}

void write_plan(ValueWriter& json, const Sheet& plan) {
  json.objects(std::views::iota(std::size_t{0}, plan.rows), [&](std::size_t row) {
    const std::vector<Field> fields = plan.row(row);
    for (std::size_t k = 0; k < fields.size(); ++k) {
      std::visit([&](const auto& field) { json.key(plan.columns[k]).value(field); }, fields[k]);
    }
  });
}

void write_result(ValueWriter& json, const Document& document) {
  const Summary& summary = document.summary;
  json.key("problem").value(document.problem);
  json.key("method").value(document.method);
  json.key("sense").value(to_string(summary.sense));
  json.key("status").value(to_string(summary.status));
  json.key("stopped_by").value(to_string(summary.stopped_by));
  json.key("objective").value(summary.objective);
  json.key("bound").value(summary.bound);
  json.key("gap").value(summary.gap);
  json.key("seed").value(document.seed);
  json.key("seconds").object([&] {
    json.key("read").value(document.read_seconds);
    json.key("solve").value(summary.seconds);
  });
  write_plan(json.key("plan"), document);
  json.key("notes").values(document.notes | std::views::transform(&Note::text));
  json.key("unread").array([&] {
    for (const Doubt& doubt : document.doubts) {
      if (doubt.taken_for.empty()) json.value(doubt.title);
    }
  });
}

std::string to_json(const Document& document) {
  return printable_json(json_object([&](ValueWriter& json) {
    json.key("format").value(1);
    write_result(json, document);
    json.key("details").object([&] { write_details(json, document); });
  }));
}

}  // namespace allotter::io
