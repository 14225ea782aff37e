#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "client/importers/table/formats/disk_file.h"

struct zip;

namespace fleettwin {

/// Is told of an XML document's pieces in order. Names come without their prefixes.
class XmlVisitor {
 public:
  struct Attributes {
    const char** pairs;

    /// Empty if it is absent.
    std::string_view operator[](std::string_view name) const;
  };

  XmlVisitor() = default;
  XmlVisitor(const XmlVisitor&) = delete;
  XmlVisitor& operator=(const XmlVisitor&) = delete;
  virtual ~XmlVisitor() = default;

  virtual void open(std::string_view element, Attributes attributes) = 0;
  virtual void text(std::string_view /*piece*/) {}
  virtual void close(std::string_view /*element*/) {}
};

/// A ZIP archive of XML parts, as an .xlsx file is. Copies share it. Every failure throws
/// FileError.
class Package {
 public:
  /// One part, which is unpacked and parsed a little at a time.
  class Reader {
   public:
    Reader(const Package& package, const std::string& part, XmlVisitor& visitor);
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    ~Reader();

    /// Returns false if there was nothing left.
    bool read_more();

   private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
  };

  explicit Package(const DiskFile& file);

  void read(const std::string& part, XmlVisitor& visitor) const;
  [[noreturn]] void refuse(std::string_view reason) const;

 private:
  std::filesystem::path name_;
  std::shared_ptr<zip> archive_;
};

}  // namespace fleettwin
