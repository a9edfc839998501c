#include "io/workbook/xml_archive.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <exception>

#include "core/base/text.hpp"

namespace allotter::io {
namespace {

constexpr std::uint64_t kMostUnpacked = std::uint64_t{4} << 30;
constexpr int kDeepestXml = 64;

/// Most names are a letter or two, for which a loop beats strlen and memchr.
std::string_view without_prefix(const char* name) {
  const char* end = name;
  for (; *end != '\0'; ++end) {
    if (*end == ':') name = end + 1;
  }
  return {name, end};
}

/// Expat, with exceptions carried across its C frames.
class XmlParser {
 public:
  XmlParser(const XmlHandlers& handlers, const Source& source, const std::string& part)
      : handlers_(handlers), source_(source), part_(printable(part)) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*, const char*, int) {
      guarded(self, [](XmlParser& parser) { parser.fail("a workbook's XML has no DOCTYPE"); });
    });
  }

  /// An empty piece is the end.
  void feed(std::string_view piece) {
    const XML_Status status =
        XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK)
      fail(fmt::format("the XML is damaged: {}", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

  [[noreturn]] void fail(std::string_view cause) const { source_.fail(part_, cause); }

 private:
  template <class Step>
  static void guarded(void* self, Step step) {
    auto& parser = *static_cast<XmlParser*>(self);
    try {
      if (!parser.thrown_) step(parser);
    } catch (...) {
      parser.thrown_ = std::current_exception();
      XML_StopParser(parser.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* self, const char* name, const char** attributes) {
    guarded(self, [&](XmlParser& parser) {
      if (++parser.depth_ > kDeepestXml)
        parser.fail(fmt::format("the XML nests deeper than the limit of {}", kDeepestXml));
      parser.handlers_.open({without_prefix(name), attributes});
    });
  }

  static void on_close(void* self, const char* name) {
    guarded(self, [&](XmlParser& parser) {
      --parser.depth_;
      if (parser.handlers_.close) parser.handlers_.close(without_prefix(name));
    });
  }

  static void on_text(void* self, const char* text, int length) {
    guarded(self, [&](XmlParser& parser) {
      if (parser.handlers_.text) parser.handlers_.text({text, static_cast<std::size_t>(length)});
    });
  }

  const XmlHandlers& handlers_;
  const Source& source_;
  std::string part_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  std::exception_ptr thrown_;
  int depth_ = 0;
};

}  // namespace

std::string_view Tag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == attribute) return pair[1];
  }
  return "";
}

XmlArchive::XmlArchive(std::string content, const Source& source)
    : content_(std::move(content)),
      zip_(content_),
      allowance_(std::min((std::uint64_t{64} << 20) + std::uint64_t{100} * content_.size(), kMostUnpacked)) {
  if (zip_.is_damaged()) source.fail("", "the workbook is damaged or truncated");
}

bool XmlArchive::parse(const std::string& part, const XmlHandlers& handlers, const Source& source) {
  source.poll_run();
  const auto entry = zip_.find(part);
  if (!entry) return false;
  XmlParser parser(handlers, source, part);
  const auto require_room = [&](std::uint64_t size) {
    if (size > allowance_)
      parser.fail("the workbook unpacks past the limit: 64 MiB and 100 times its size, or 4 GiB");
  };
  require_room(entry->size);
  const std::unique_ptr<Bytes> bytes = zip_.open(*entry, source);
  std::string buffer(std::clamp<std::uint64_t>(entry->size, 1 << 12, 1 << 18), '\0');
  for (std::size_t got = 1; got > 0;) {
    got = bytes->read_some(buffer.data(), buffer.size());
    require_room(got);
    allowance_ -= got;
    parser.feed({buffer.data(), got});
  }
  return true;
}

}  // namespace allotter::io
