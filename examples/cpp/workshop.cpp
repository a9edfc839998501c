#include <allotter/files.hpp>
#include <allotter/match.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("give the path of workshop.csv");
  allotter::ProblemFile<allotter::match::Problem> file(argv[1], {{"maximize", "1"}});
  const auto result = allotter::match::solve(file.problem());
  file.write("plan.xlsx", result);
  file.write("plan.html", result);
  const auto other = allotter::match::why_not(file.problem(), result, {.agent = 0, .task = 0});
  if (other.loss) std::cout << "the first pair would lose " << other.loss->to_string() << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
