#include "client/importers/table/formats/package.h"

#include <expat.h>
#include <fmt/core.h>
#include <unistd.h>
#include <zip.h>

#include <array>

#include "client/importers/table/faults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// Expat keeps an unfinished tag, and every open element, in memory.
constexpr XML_Index kLongestTag = 1 << 20;
constexpr int kDeepest = 100;

std::string_view local(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}

}  // namespace

std::string_view XmlVisitor::Attributes::operator[](std::string_view name) const {
  for (const char** pair = pairs; *pair != nullptr; pair += 2) {
    if (local(pair[0]) == name) {
      return pair[1];
    }
  }
  return {};
}

struct Package::Reader::Parts {
  // No exception may pass through Expat's frames.
  template <class Visit>
  static void guard(void* self, const Visit& visit) {
    Parts& parts = *static_cast<Parts*>(self);
    try {
      if (!parts.failure) {
        parts.last_event = parts.fed;
        visit(parts);
      }
    } catch (...) {
      parts.failure = std::current_exception();
      XML_StopParser(parts.parser.get(), XML_FALSE);
    }
  }

  static void open(void* self, const char* name, const char** attributes) {
    guard(self, [&](Parts& parts) {
      if (++parts.depth > kDeepest) {
        parts.package.refuse("its XML is nested too deeply");
      }
      parts.visitor->open(local(name), {attributes});
    });
  }

  static void close(void* self, const char* name) {
    guard(self, [&](Parts& parts) {
      --parts.depth;
      parts.visitor->close(local(name));
    });
  }

  static void text(void* self, const char* piece, int size) {
    guard(self,
          [&](Parts& parts) { parts.visitor->text({piece, static_cast<std::size_t>(size)}); });
  }

  Package package;
  XmlVisitor* visitor;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> part;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser{XML_ParserCreate(nullptr),
                                                                 XML_ParserFree};
  std::exception_ptr failure;
  XML_Index fed = 0;
  XML_Index last_event = 0;
  int depth = 0;
  bool has_ended = false;
};

Package::Reader::Reader(const Package& package, const std::string& part, XmlVisitor& visitor)
    : parts_(
          new Parts{package,
                    &visitor,
                    {zip_fopen(package.archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose}}) {
  if (!parts_->part) {
    package.refuse(fmt::format("it has no part {}", quote(part)));
  }
  XML_SetUserData(parts_->parser.get(), parts_.get());
  XML_SetElementHandler(parts_->parser.get(), Parts::open, Parts::close);
  XML_SetCharacterDataHandler(parts_->parser.get(), Parts::text);
}

Package::Reader::~Reader() = default;

bool Package::Reader::read_more() {
  Parts& parts = *parts_;
  if (parts.has_ended) {
    return false;
  }
  std::array<char, 4096> buffer{};
  const zip_int64_t count = zip_fread(parts.part.get(), buffer.data(), buffer.size());
  if (count < 0) {
    parts.package.refuse(zip_file_strerror(parts.part.get()));
  }
  parts.has_ended = count == 0;
  if (parts.fed += count; parts.fed - parts.last_event > kLongestTag) {
    parts.package.refuse("its XML has a tag that never ends");
  }
  if (XML_Parse(parts.parser.get(), buffer.data(), static_cast<int>(count),
                parts.has_ended ? XML_TRUE : XML_FALSE) != XML_STATUS_OK) {
    if (parts.failure) {
      std::rethrow_exception(parts.failure);
    }
    parts.package.refuse(XML_ErrorString(XML_GetErrorCode(parts.parser.get())));
  }
  return true;
}

Package::Package(const DiskFile& file) : name_(file.name()) {
  const int descriptor = dup(file.descriptor());
  zip_t* archive = zip_fdopen(descriptor, 0, nullptr);
  if (archive == nullptr) {
    close(descriptor);
    refuse("its archive is damaged or cut short");
  }
  archive_.reset(archive, zip_discard);
}

void Package::read(const std::string& part, XmlVisitor& visitor) const {
  for (Reader reader(*this, part, visitor); reader.read_more();) {
  }
}

void Package::refuse(std::string_view reason) const {
  throw FileError(name_, 0, fmt::format("cannot be read as an .xlsx workbook: {}", reason));
}

}  // namespace fleettwin
