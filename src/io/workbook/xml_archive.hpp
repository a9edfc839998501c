#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/bytes/zip_file.hpp"

namespace allotter::io {

/// An XML start tag. Names have no namespace prefix.
struct Tag {
  std::string_view name;
  const char** attributes;

  /// Empty if there is no such attribute.
  std::string_view operator[](std::string_view attribute) const;
  [[nodiscard]] bool is_true(std::string_view attribute) const {
    return (*this)[attribute] == "1" || (*this)[attribute] == "true";
  }
};

struct XmlHandlers {
  std::function<void(const Tag&)> open;
  std::function<void(std::string_view name)> close = {};
  std::function<void(std::string_view piece)> text = {};
};

/// A zip file of XML parts, held in memory. Faults are reported through the source that is passed.
class XmlArchive {
 public:
  XmlArchive(std::string content, const Source& source);

  /// Streams a part. Returns false if there is none of that name.
  bool parse(const std::string& part, const XmlHandlers& handlers, const Source& source);

 private:
  std::string content_;
  ZipFile zip_;
  /// What may still be unpacked, over all parts.
  std::uint64_t allowance_;
};

}  // namespace allotter::io
