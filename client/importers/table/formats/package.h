#pragma once

#include <expat.h>
#include <zip.h>

#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "client/importers/table/formats/disk_file.h"

namespace fleettwin {

/// Is told of an XML document's pieces in order. Names come without their prefixes.
class XmlVisitor {
 public:
  struct Attributes {
    const char** pairs;

    /// Empty if it is absent.
    std::string_view operator[](std::string_view name) const;
  };

  virtual ~XmlVisitor() = default;

  virtual void open(std::string_view element, Attributes attributes) = 0;
  virtual void text(std::string_view /*piece*/) {}
  virtual void close(std::string_view /*element*/) {}
};

/// For an attribute of XML Schema's type boolean.
inline bool is_xml_true(std::string_view value) {
  return value == "1" || value == "true";
}

/// A ZIP archive of XML parts, as an .xlsx file is. Copies share it. Every failure throws
/// FileError.
class Package {
 public:
  explicit Package(const DiskFile& file);

  void read(const std::string& part, XmlVisitor& visitor) const;
  [[noreturn]] void refuse(std::string_view reason) const;

 private:
  friend class PartReader;

  std::filesystem::path name_;
  std::shared_ptr<zip_t> archive_;
};

/// One part of a package, which is unpacked and parsed a little at a time.
class PartReader {
 public:
  PartReader(Package package, const std::string& part, XmlVisitor& visitor);
  PartReader(PartReader&&) = delete;  // Expat holds its address.

  /// Returns false if there was nothing left.
  bool read_more();

 private:
  static void handle_event(void* self, const auto& handle);

  Package package_;
  XmlVisitor* visitor_;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> part_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::exception_ptr failure_;
  XML_Index fed_ = 0;
  XML_Index last_event_ = 0;
  int depth_ = 0;
  bool has_ended_ = false;
};

}  // namespace fleettwin
