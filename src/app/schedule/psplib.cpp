#include <fmt/format.h>

#include <sstream>

#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"
#include "io/table/cell.hpp"

namespace allotter::app {
namespace {

/// A line that holds only whole numbers.
struct NumberLine {
  std::size_t line;
  std::vector<Index> numbers;
};

struct PsplibSections {
  std::vector<NumberLine> successors;
  std::vector<NumberLine> requests;
  std::vector<NumberLine> limits;
};

PsplibSections psplib_sections(Source& source) {
  source.start_text();
  std::istringstream text{std::string(source.peek_all())};
  PsplibSections sections;
  std::vector<NumberLine>* open = nullptr;
  std::string line;
  for (std::size_t number = 1; std::getline(text, line); ++number) {
    if (line.starts_with('*')) open = nullptr;
    if (line.starts_with("PRECEDENCE RELATIONS")) open = &sections.successors;
    if (line.starts_with("REQUESTS/DURATIONS")) open = &sections.requests;
    if (line.starts_with("RESOURCEAVAILABILITIES")) open = &sections.limits;
    const std::vector<std::string> words = words_of(line);
    if (open == &sections.limits && std::ranges::count(words, "N") + std::ranges::count(words, "D") > 0)
      source.fail(source.place(number), "only renewable resources can be read");
    if (open == nullptr || words.empty() || !parse_cell(words[0]).is_number()) continue;
    open->push_back({number, {}});
    for (const std::string& word : words) {
      const Cell cell = parse_cell(word);
      if (cell.kind != Cell::Kind::integer || cell.integer < 0 || cell.integer > kMostPeriods)
        source.fail(source.place(number),
                    fmt::format("{} is not a whole number from 0 to {}", quote(word), kMostPeriods));
      open->back().numbers.push_back(static_cast<Index>(cell.integer));
    }
  }
  if (sections.successors.empty() || sections.requests.size() != sections.successors.size() ||
      sections.limits.size() != 1)
    source.fail(
        "",
        "a PSPLIB project needs a line of successors and one of requests for each job, and one of limits");
  return sections;
}

}  // namespace

schedule::Problem read_psplib(Source& source) {
  const auto [successors, requests, limits] = psplib_sections(source);
  const auto jobs = static_cast<Index>(requests.size());
  const std::vector<Index>& most = limits[0].numbers;
  schedule::Problem problem;
  std::int64_t periods = 1;
  for (Index job = 0; job < jobs; ++job) {
    const auto& [line, numbers] = successors[job];
    if (numbers.size() < 3 || numbers[0] != job + 1 || numbers[1] != 1 ||
        numbers[2] + 3 != std::ssize(numbers))
      source.fail(source.place(line),
                  fmt::format("this should be job {}, with 1 mode and its successors", job + 1));
    for (const Index after : std::span(numbers).subspan(3)) {
      if (after < 1 || after > jobs)
        source.fail(source.place(line), fmt::format("there is no job {}", after));
      problem.precedences.push_back({job, after - 1});
    }
    if (requests[job].numbers.size() != 3 + most.size() || requests[job].numbers[0] != job + 1)
      source.fail(source.place(requests[job].line),
                  fmt::format("this should be job {}, its mode, its duration and each request", job + 1));
    periods += requests[job].numbers[2];
  }
  if (std::pow(periods, 2) * static_cast<double>(most.size() + 1) +
          4.0 * jobs * static_cast<double>(periods) >
      kMostValues)
    source.fail("", "the project expands to more than the limit of 200 million values");
  problem.scenarios.assign(periods, 1);
  for (const Index limit : most) {
    problem.resources.push_back({fmt::format("R{}", problem.resources.size() + 1),
                                 std::vector<double>(periods), std::vector<double>(periods, limit)});
  }
  for (const auto& [line, numbers] : requests) {
    const Index duration = numbers[2];
    schedule::Job& job = problem.jobs.emplace_back(
        std::to_string(numbers[0]), std::vector<Index>(periods - std::max(duration, 1) + 1, duration));
    for (Index start = 0; start < job.starts(); ++start) {
      for (Index resource = 0; resource < std::ssize(most); ++resource) {
        for (Index period = start; period < start + duration; ++period)
          job.add_workload(start, period, resource, numbers[3 + resource]);
      }
    }
  }
  return problem;
}

}  // namespace allotter::app
