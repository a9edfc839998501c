#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/assets.hpp"

namespace allotter::report {
namespace {

constexpr std::size_t kMostTableBytes = 600'000;
constexpr std::size_t kMostLines = 100;

std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char c : clipped(text, 4000)) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"';
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : c == '\n' ? "\n" : printable({&c, 1});
  }
  return escaped;
}

std::string paragraphs(const std::vector<std::string>& lines) {
  std::string html;
  for (std::size_t at = 0; at < std::min(lines.size(), kMostLines); ++at) {
    // A remark that begins with a line end is a table for a terminal, which the page draws instead.
    if (!lines[at].starts_with('\n')) html += fmt::format("<p>{}</p>\n", html_text(lines[at]));
  }
  return lines.size() <= kMostLines ? html
                                    : html + fmt::format("<p>And {} more.</p>\n", lines.size() - kMostLines);
}

std::string answer_html(const io::Document& document) {
  std::vector<std::string> lines;
  const std::string verdict = io::verdict(document);
  for (std::size_t at = 0; at < verdict.size(); at += lines.back().size() + 1)
    lines.push_back(verdict.substr(at, verdict.find('\n', at) - at));
  const std::string headline = lines[0];
  lines.erase(lines.begin());
  if (document.summary.status == Status::optimal)
    lines.emplace_back("No plan can do better: the gap is closed.");
  if (document.summary.status == Status::feasible && !document.summary.bound && !document.violations)
    lines.emplace_back("This method proves no limit on how much better a plan could be.");
  std::ranges::move(io::omissions(document), std::back_inserter(lines));
  lines.insert(lines.end(), document.remarks.begin(), document.remarks.end());
  return fmt::format("<header class=\"{}\">\n<h1>{}</h1>\n{}</header>\n", to_string(document.summary.status),
                     html_text(headline), paragraphs(lines));
}

std::string table_html(const io::Sheet& sheet) {
  if (sheet.rows == 0) return "";
  const auto cell = [](std::string_view tag, const io::Field& field, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, field.index() == 0 ? "" : " class=n",
                       html_text(clipped(text, 400)));
  };
  std::string html = "<section id=plan><h2>The plan</h2>\n<div class=scroll><table><thead><tr>";
  const std::vector<io::Field> first = sheet.row(0);
  for (std::size_t column = 0; column < first.size(); ++column)
    html += cell("th", first[column], sheet.columns[column]);
  html += "</thead>\n<tbody>\n";
  std::size_t row = 0;
  for (; row < std::min<std::size_t>(sheet.rows, 2000) && html.size() < kMostTableBytes; ++row) {
    html += "<tr>";
    for (const io::Field& field : sheet.row(row))
      html += cell("td", field, field.index() == 0 ? std::get<0>(field) : io::shown(std::get<1>(field)));
    html += '\n';
  }
  html += "</table></div>\n";
  if (row < sheet.rows)
    html += fmt::format(
        "<p>These are the first {} of {} rows. <code>-o plan.xlsx</code> saves the whole plan.</p>\n", row,
        sheet.rows);
  return html + "</section>\n";
}

std::string data_json(const io::Document& document) {
  const Summary& summary = document.summary;
  const std::string data = io::json_object([&](io::ValueWriter& json) {
    json.key("title").value(document.objective_title);
    json.key("maximize").value(summary.sense == Sense::maximize);
    if (!summary.objective) return;
    if (document.picture) json.key("picture").object([&] { document.picture(json); });
    if (document.violations) return;
    json.key("progress").array([&] {
      for (const auto& [seconds, objective, bound] : document.history) json.tuple(seconds, objective, bound);
      json.tuple(summary.seconds, summary.objective, summary.bound);
    });
  });
  // No name can then end the script element.
  std::string text;
  for (const char c : data) c == '<' ? text += "\\u003c" : text += c;
  return text;
}

}  // namespace

std::string to_html(const io::Document& document) {
  std::vector<std::string> footer;
  for (const io::Note& note : document.notes) {
    if (!note.is_omission) footer.push_back(note.text);
  }
  footer.push_back(fmt::format("Method {}, seed {}, {:.3g} s.", document.method, document.seed,
                               document.read_seconds + document.summary.seconds));
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Allotter {0}: {1}</title>
<style>{2}</style>
<main>
<p class="source">Allotter {0} · {1}</p>
{3}<div id="pictures"><noscript>The charts need JavaScript.</noscript></div>
{4}<footer>{5}</footer>
</main>
<script type="application/json" id="data">{6}</script>
<script>{7}{8}{9}</script>
</html>
)",
                     document.problem, html_text(document.input), assets::kStyle, answer_html(document),
                     table_html(document.overview.value_or(document)), paragraphs(footer),
                     data_json(document), assets::kCharts, document.script, assets::kPage);
}

}  // namespace allotter::report
