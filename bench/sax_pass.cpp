// Prints the seconds that RapidJSON takes to read a file and keep nothing.

#include <rapidjson/filereadstream.h>
#include <rapidjson/reader.h>

#include <cstdio>
#include <vector>

#include "core/run/run.hpp"

int main(int argc, char** argv) {
  const allotter::Stopwatch watch;
  std::FILE* file = argc == 2 ? std::fopen(argv[1], "rb") : nullptr;
  if (file == nullptr) return 2;
  std::vector<char> buffer(std::size_t{1} << 17);
  rapidjson::FileReadStream stream(file, buffer.data(), buffer.size());
  rapidjson::BaseReaderHandler<> nothing;
  if (rapidjson::Reader().Parse(stream, nothing).IsError()) return 2;
  std::printf("%f\n", watch.seconds());
  return 0;
}
