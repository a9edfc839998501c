#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/constants.hpp"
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

/// With its thousands marked, and to five digits, or to more where the bound would look the same.
std::string figure(const Number& number, const std::optional<Number>& beside = {}) {
  const double value = number.to_double();
  const double apart = beside ? std::abs(value - beside->to_double()) : 0;
  const double unit = std::min(std::abs(value) * 1e-4, apart > 1e-6 * std::abs(value) ? apart : kInfinity);
  if (!number.is_integer() && (std::abs(value) >= 1e15 || unit < 1e-12))
    return fmt::format("{:.5g}", value + 0.0);
  std::string text =
      number.is_integer()
          ? number.to_string()
          : fmt::format("{:.{}f}", value, std::max(-static_cast<int>(std::floor(std::log10(unit))), 0));
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  for (std::size_t at = std::min(text.find('.'), text.size()); at > (value < 0 ? 4 : 3);)
    text.insert(at -= 3, ",");
  return text;
}

/// The user's own title for a column of the plan, or else ours.
std::string own_title(const io::Document& document, const std::string& role) {
  const auto found = document.own_titles.find(role);
  return found != document.own_titles.end() ? found->second : role;
}

std::string heading_of(const io::Document& document, std::string column) {
  if (column == "agent" || column == "task" || column == "value" || column == "job" || column == "site") {
    if (const std::string own = own_title(document, column); own != column) return own;
  }
  std::ranges::replace(column, '_', ' ');
  if (column[0] >= 'a' && column[0] <= 'z') column[0] += 'A' - 'a';
  return column;
}

/// Such as "Total (Minutes)".
std::string measure_of(const io::Document& document) {
  const std::string own = own_title(document, "value");
  const bool says_more = std::ranges::count(document.columns, "value") > 0 && lower_case(own) != "value";
  return says_more ? fmt::format("{} ({})", document.objective_title, own) : document.objective_title;
}

std::string gain_in_words(const Summary& summary, const Number& before) {
  const double gain = std::abs(summary.objective->to_double() - before.to_double());
  if (gain <= 1e-9 * std::abs(before.to_double())) return "That is the same as the plan it started from.";
  return fmt::format("That is {}{} {} than the {} of the plan it started from.", figure(gain),
                     before.to_double() > 0 ? fmt::format(" ({:.1f}%)", 100 * gain / before.to_double()) : "",
                     *summary.objective < before ? "less" : "more", figure(before));
}

/// The headline, and the lines under it.
std::vector<std::string> answer_lines(const io::Document& document) {
  const Summary& summary = document.summary;
  std::vector<std::string> lines;
  if (!document.has_valid_plan() || document.violations || !document.plain_answer.empty()) {
    const std::string verdict = io::verdict(document);
    for (std::size_t at = 0; at < verdict.size(); at += lines.back().size() + 1)
      lines.push_back(verdict.substr(at, verdict.find('\n', at) - at));
    return lines;
  }
  const bool is_proved = summary.status == Status::optimal;
  lines.push_back(
      fmt::format("{}: {}, {} (the {} {})", measure_of(document), figure(*summary.objective, summary.bound),
                  is_proved ? "proved optimal" : "not proved best",
                  summary.sense == Sense::minimize ? "least" : "most", is_proved ? "possible" : "found"));
  if (!is_proved) {
    lines.push_back(
        fmt::format("The search ended because {}. {}", io::why_stopped(summary.stopped_by),
                    summary.bound && summary.gap
                        ? fmt::format("No plan can beat {}, a gap of {:.3g}%.",
                                      figure(*summary.bound, summary.objective), 100 * *summary.gap)
                        : "This method proves no limit on how much better a plan could be."));
  }
  if (document.start_objective) lines.push_back(gain_in_words(summary, *document.start_objective));
  return lines;
}

std::string answer_html(const io::Document& document) {
  std::vector<std::string> lines = answer_lines(document);
  const std::string headline = lines[0];
  lines.erase(lines.begin());
  std::ranges::move(io::omissions(document), std::back_inserter(lines));
  lines.insert(lines.end(), document.remarks.begin(), document.remarks.end());
  return fmt::format("<header class=\"{}\">\n<h1>{}</h1>\n{}</header>\n", to_string(document.summary.status),
                     html_text(headline), paragraphs(lines));
}

std::string table_html(const io::Document& document) {
  const io::Sheet& sheet = document.overview ? *document.overview : document;
  if (sheet.rows == 0) return "";
  const auto cell = [](std::string_view tag, const io::Field& field, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, field.index() == 0 ? "" : " class=n",
                       html_text(clipped(text, 400)));
  };
  std::string html = "<section id=plan><h2>The plan</h2>\n<div class=scroll><table><thead><tr>";
  const std::vector<io::Field> first = sheet.row(0);
  for (std::size_t column = 0; column < first.size(); ++column)
    html += cell("th", first[column], heading_of(document, sheet.columns[column]));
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
    html += fmt::format("<p>These are the first {} of {} rows. A saved workbook has the whole plan.</p>\n",
                        row, sheet.rows);
  return html + "</section>\n";
}

std::string data_json(const io::Document& document) {
  const Summary& summary = document.summary;
  const std::string data = io::json_object([&](io::ValueWriter& json) {
    json.key("title").value(measure_of(document));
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
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{11}</title>
<style>{2}</style>
<main>
{10}{3}{4}<div id="pictures"><noscript>The charts need JavaScript.</noscript></div>
<footer><p>Allotter {0} · {1}</p>
{5}</footer>
</main>
<script type="application/json" id="data">{6}</script>
<script>{7}{8}{9}</script>
</html>
)",
      document.problem, html_text(document.input), assets::kStyle, answer_html(document),
      table_html(document), paragraphs(footer), data_json(document), assets::kCharts, document.script,
      assets::kPage,
      document.title.empty() ? "" : fmt::format("<p class=\"title\">{}</p>\n", html_text(document.title)),
      html_text(document.title.empty() ? fmt::format("Allotter {}: {}", document.problem, document.input)
                                       : document.title));
}

}  // namespace allotter::report
