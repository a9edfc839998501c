#include "program.hpp"

int main(int argc, char** argv) { allotter::cli::run_program({argv + 1, argv + argc}); }
