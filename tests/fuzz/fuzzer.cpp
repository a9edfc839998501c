// libFuzzer's entry. ALLOTTER_PARSER names the parser; scripts/fuzz runs them all.

#include <zip.h>

#include <cstdint>
#include <cstdlib>

#include "fuzz/parsers.hpp"

namespace {

/// Mutations of a zip file die at its checksums, so the input is the parts, and they are packed here.
std::string workbook_of(const std::string& parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  constexpr auto kNames = std::to_array(
      {"_rels/.rels", "book.xml", "_rels/book.xml.rels", "strings.xml", "styles.xml", "sheet.xml"});
  std::array<std::string, kNames.size()> contents;
  for (std::size_t at = 0; at < kNames.size(); ++at) {
    const std::string& content = contents.at(at) = allotter::app::fuzz::file_within(parts, at);
    zip_file_add(archive, kNames.at(at), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    zip_set_file_compression(archive, at, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  std::string packed(parts.size() + 4096, '\0');
  zip_source_open(buffer);
  packed.resize(zip_source_read(buffer, packed.data(), packed.size()));
  zip_source_close(buffer);
  zip_source_free(buffer);
  return packed;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const named = std::getenv("ALLOTTER_PARSER");  // NOLINT(concurrency-mt-unsafe)
  const std::string parser = named != nullptr ? named : "table";
  const std::string bytes(data, data + size);
  allotter::app::fuzz::parses(parser, parser == "workbook" ? workbook_of(bytes) : bytes);
  return 0;
}
