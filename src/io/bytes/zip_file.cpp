#include "io/bytes/zip_file.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/base/text.hpp"

namespace allotter::io {
namespace {

class EntryBytes final : public Bytes {
 public:
  EntryBytes(zip* archive, const ZipFile::Entry& entry, const Source& source)
      : source_(source),
        name_(printable(entry.name)),
        file_(zip_fopen_index(archive, entry.index, 0), zip_fclose) {
    if (!file_) source.fail(name_, fmt::format("it cannot be unpacked: {}", zip_strerror(archive)));
  }

  std::size_t read_some(char* into, std::size_t count) override {
    source_.poll_run();
    const zip_int64_t got = zip_fread(file_.get(), into, std::min(count, kMostAtOnce));
    if (got < 0) source_.fail(name_, fmt::format("it is damaged: {}", zip_file_strerror(file_.get())));
    return static_cast<std::size_t>(got);
  }

 private:
  const Source& source_;
  std::string name_;
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file_;
};

class UnzippedBytes final : public Bytes {
 public:
  UnzippedBytes(std::string content, const ZipFile::Entry& entry, const Source& source)
      : source_(source), content_(std::move(content)), zip_(content_), bytes_(zip_.open(entry, source)) {
    require_room(entry.size);
  }

  std::size_t read_some(char* into, std::size_t count) override {
    const std::size_t got = bytes_->read_some(into, count);
    require_room(given_ += got);
    return got;
  }

 private:
  void require_room(std::uint64_t size) const {
    if (size > most_unpacked(content_.size())) source_.fail("", kUnpacksTooFar);
  }

  const Source& source_;
  std::string content_;
  ZipFile zip_;
  std::unique_ptr<Bytes> bytes_;
  std::uint64_t given_ = 0;
};

/// A folder, or a file that the system adds and hides.
bool is_clutter(std::string_view path) {
  const std::string_view file = path.substr(path.find_last_of("/\\") + 1);
  return file.empty() || file.starts_with('.') || file.starts_with("~$") || lower_case(file) == "thumbs.db" ||
         path.find("__MACOSX") != std::string_view::npos;
}

/// Plain text may be a table, but beside one it is more likely a README.
enum class TableLikeness : std::uint8_t { none, text, table };

TableLikeness likeness_of(std::string_view path) {
  static constexpr std::array kEndings{".csv", ".tsv", ".xlsx", ".json", ".geojson", ".npy", ".sm", ".asn"};
  const std::string lower = lower_case(path);
  if (std::ranges::any_of(kEndings, [&](const char* ending) { return lower.ends_with(ending); }))
    return TableLikeness::table;
  return lower.ends_with(".txt") ? TableLikeness::text : TableLikeness::none;
}

std::string listed_entries(const std::vector<ZipFile::Entry>& entries) {
  std::vector<std::string> names(entries.size());
  std::ranges::transform(entries, names.begin(),
                         [](const ZipFile::Entry& entry) { return quote(entry.name); });
  return in_words(names, 5);
}

}  // namespace

void ZipFile::Discard::operator()(zip* archive) const { zip_discard(archive); }

ZipFile::ZipFile(std::string_view content) {
  zip_source_t* buffer = zip_source_buffer_create(content.data(), content.size(), 0, nullptr);
  if (buffer == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (!archive_) zip_source_free(buffer);
}

std::optional<ZipFile::Entry> ZipFile::entry_at(std::uint64_t index) const {
  zip_stat_t stat{};
  if (zip_stat_index(archive_.get(), index, 0, &stat) != 0) return std::nullopt;
  return Entry{index, stat.name, stat.size};
}

std::optional<ZipFile::Entry> ZipFile::find(const std::string& name) const {
  // Only the exact name is hashed.
  zip_int64_t index = zip_name_locate(archive_.get(), name.c_str(), 0);
  if (index < 0) index = zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE);
  return index < 0 ? std::nullopt : entry_at(index);
}

bool ZipFile::is_document() const { return find("_rels/.rels") || find("mimetype"); }

ZipFile::Entry ZipFile::only_table(const Source& source) const {
  std::vector<Entry> files;
  TableLikeness best = TableLikeness::text;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    source.poll_now_and_then();
    std::optional<Entry> entry = entry_at(index);
    if (!entry || is_clutter(entry->name)) continue;
    best = std::max(best, likeness_of(entry->name));
    files.push_back(*std::move(entry));
  }
  std::vector<Entry> tables;
  std::vector<Entry> others;
  for (Entry& file : files) (likeness_of(file.name) == best ? tables : others).push_back(std::move(file));
  if (tables.empty()) {
    source.fail("", others.empty() ? "the zip file is empty"
                                   : "the zip file holds no table, such as a .csv or .xlsx file, but only " +
                                         listed_entries(others));
  }
  if (tables.size() > 1) {
    source.fail("", fmt::format("the zip file holds {} tables, {}; unpack it, and give the one that is meant",
                                tables.size(), listed_entries(tables)));
  }
  if (!others.empty())
    source.note(fmt::format("{} was read, and not {}", quote(tables[0].name), listed_entries(others)));
  return tables[0];
}

std::unique_ptr<Bytes> ZipFile::open(const Entry& entry, const Source& source) const {
  return std::make_unique<EntryBytes>(archive_.get(), entry, source);
}

std::unique_ptr<Bytes> unzipped_bytes(std::string content, const ZipFile::Entry& entry,
                                      const Source& source) {
  return std::make_unique<UnzippedBytes>(std::move(content), entry, source);
}

}  // namespace allotter::io
