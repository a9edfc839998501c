#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/constants.hpp"
#include "core/base/text.hpp"
#include "report/assets.hpp"

namespace allotter::report {
namespace {

// These keep a report small enough to mail, and quick to open.
constexpr std::size_t kMostTableBytes = 600'000;
constexpr std::size_t kMostTableRows = 2000;
constexpr std::size_t kMostLines = 100;
constexpr std::size_t kLongestLine = 4000;
constexpr std::size_t kLongestTableCell = 400;

std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char c : printable_lines(clipped(text, kLongestLine))) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"';
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

std::string paragraphs(const std::vector<std::string>& lines) {
  std::string html;
  for (std::size_t at = 0; at < std::min(lines.size(), kMostLines); ++at) {
    // A remark that begins with a newline is a text table for the terminal. The page has a chart for it.
    if (!lines[at].starts_with('\n')) html += fmt::format("<p>{}</p>\n", html_text(lines[at]));
  }
  return lines.size() <= kMostLines ? html
                                    : html + fmt::format("<p>And {} more.</p>\n", lines.size() - kMostLines);
}

/// With thousands separators and five significant digits. It gets more digits where it would otherwise look
/// equal to `beside`, as an objective may to its bound.
std::string formatted_number(const Number& number, const std::optional<Number>& beside = {}) {
  constexpr double kFifthDigit = 1e-4;
  constexpr double kLeastVisibleGap = 1e-6;
  // Outside this range, a number is written with an exponent.
  constexpr double kFinestUnit = 1e-12;
  constexpr double kLargestPlain = 1e15;
  const double value = number.to_double();
  const double apart = beside ? std::abs(value - beside->to_double()) : 0;
  const double unit =
      std::min(std::abs(value) * kFifthDigit, apart > kLeastVisibleGap * std::abs(value) ? apart : kInfinity);
  if (!number.is_integer() && (std::abs(value) >= kLargestPlain || unit < kFinestUnit))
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
std::string objective_heading(const io::Document& document) {
  const std::string own = own_title(document, "value");
  const bool says_more = std::ranges::count(document.columns, "value") > 0 && lower_case(own) != "value";
  return says_more ? fmt::format("{} ({})", document.objective_title, own) : document.objective_title;
}

std::string gain_in_words(const Summary& summary, const Number& before) {
  constexpr double kRoundingError = 1e-9;
  const double gain = std::abs(summary.objective->to_double() - before.to_double());
  if (gain <= kRoundingError * std::abs(before.to_double()))
    return "That is the same as the plan it started from.";
  return fmt::format("That is {}{} {} than the {} of the plan it started from.", formatted_number(gain),
                     before.to_double() > 0 ? fmt::format(" ({:.1f}%)", 100 * gain / before.to_double()) : "",
                     *summary.objective < before ? "less" : "more", formatted_number(before));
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
  lines.push_back(fmt::format(
      "{}: {}, {} (the {} {})", objective_heading(document),
      formatted_number(*summary.objective, summary.bound), is_proved ? "proved optimal" : "not proved best",
      summary.sense == Sense::minimize ? "least" : "most", is_proved ? "possible" : "found"));
  if (!is_proved) {
    lines.push_back(
        fmt::format("The search ended because {}. {}", io::why_stopped(summary.stopped_by),
                    summary.bound && summary.gap
                        ? fmt::format("No plan can beat {}, a gap of {:.3g}%.",
                                      formatted_number(*summary.bound, summary.objective), 100 * *summary.gap)
                        : "This method proves no limit on how much better a plan could be."));
  }
  if (!document.doubts.empty()) lines[0] += ", if " + io::assumptions_of(document.doubts);
  if (document.start_objective) lines.push_back(gain_in_words(summary, *document.start_objective));
  return lines;
}

std::string answer_html(const io::Document& document) {
  std::vector<std::string> lines = answer_lines(document);
  const std::string headline = lines[0];
  lines.erase(lines.begin());
  const bool is_doubtful =
      document.has_valid_plan() && !(document.caution.empty() && document.doubts.empty());
  if (is_doubtful && !document.caution.empty()) lines.push_back(document.caution);
  std::ranges::move(io::omissions(document), std::back_inserter(lines));
  lines.insert(lines.end(), document.remarks.begin(), document.remarks.end());
  return fmt::format("<header class=\"{}\">\n<h1>{}</h1>\n{}</header>\n",
                     is_doubtful ? "doubtful" : to_string(document.summary.status), html_text(headline),
                     paragraphs(lines));
}

std::string table_html(const io::Document& document) {
  const io::Sheet& sheet = document.overview ? *document.overview : document;
  if (sheet.rows == 0) return "";
  const auto cell = [](std::string_view tag, const io::Field& field, const std::string& text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, field.index() == 0 ? "" : " class=n",
                       html_text(clipped(text, kLongestTableCell)));
  };
  std::string html = "<section id=plan><h2>The plan</h2>\n<div class=scroll><table><thead><tr>";
  const std::vector<io::Field> first = sheet.row(0);
  for (std::size_t column = 0; column < first.size(); ++column)
    html += cell("th", first[column], heading_of(document, sheet.columns[column]));
  html += "</thead>\n<tbody>\n";
  std::size_t row = 0;
  for (; row < std::min(sheet.rows, kMostTableRows) && html.size() < kMostTableBytes; ++row) {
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
    json.key("title").value(objective_heading(document));
    json.key("maximize").value(summary.sense == Sense::maximize);
    if (!summary.objective) return;
    if (document.picture) json.key("picture").object([&] { document.picture(json); });
    if (document.violations) return;
    json.key("progress").array([&] {
      for (const auto& [seconds, objective, bound] : document.history) json.tuple(seconds, objective, bound);
      json.tuple(summary.seconds, summary.objective, summary.bound);
    });
  });
  // Escaping < keeps a name that holds </script> from ending the element.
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
  const bool has_title = !document.title.empty();
  const std::string title =
      has_title ? fmt::format("<p class=\"title\">{}</p>\n", html_text(document.title)) : "";
  const std::string tab_title =
      has_title ? document.title : fmt::format("Allotter {}: {}", document.problem, document.input);
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{tab_title}</title>
<style>{style}</style>
<main>
{title}{answer}{table}<div id="pictures"><noscript>The charts need JavaScript.</noscript></div>
<footer><p>Allotter {problem} · {input}</p>
{footer}</footer>
</main>
<script type="application/json" id="data">{data}</script>
<script>{charts}{picture}{page}</script>
</html>
)",
      fmt::arg("tab_title", html_text(tab_title)), fmt::arg("style", assets::kStyle),
      fmt::arg("title", title), fmt::arg("answer", answer_html(document)),
      fmt::arg("table", table_html(document)), fmt::arg("problem", document.problem),
      fmt::arg("input", html_text(document.input)), fmt::arg("footer", paragraphs(footer)),
      fmt::arg("data", data_json(document)), fmt::arg("charts", assets::kCharts),
      fmt::arg("picture", document.script), fmt::arg("page", assets::kPage));
}

}  // namespace allotter::report
