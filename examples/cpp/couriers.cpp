#include <allotter/cover.hpp>
#include <allotter/match.hpp>
#include <iostream>

int main() try {
  const auto minutes = allotter::PairTable::matrix<double>(2, 2, {4, 1, 2, 8});
  const auto result = allotter::match::solve({minutes});
  for (const auto [agent, task] : result.plan) std::cout << agent << " takes " << task << '\n';
  std::cout << result.summary.objective->to_string() << " minutes, " << to_string(result.summary.status)
            << '\n';

  const auto chances = allotter::PairTable::matrix<double>(3, 2, {0.5, 0.1, 0.5, 0.2, 0.1, 0.9});
  const auto covered = allotter::cover::solve({chances}, {.time_limit = 5});
  std::cout << covered.summary.objective->to_double() << " deliveries expected\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
