#include "client/importers/table/formats/package.h"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <utility>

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

// No exception may pass through Expat's frames.
void PartReader::handle_event(void* self, const auto& handle) {
  PartReader& reader = *static_cast<PartReader*>(self);
  try {
    if (!reader.failure_) {
      reader.last_event_ = reader.fed_;
      handle(reader);
    }
  } catch (...) {
    reader.failure_ = std::current_exception();
    XML_StopParser(reader.parser_.get(), XML_FALSE);
  }
}

PartReader::PartReader(Package package, const std::string& part, XmlVisitor& visitor)
    : package_(std::move(package)),
      visitor_(&visitor),
      part_(zip_fopen(package_.archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose),
      parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  if (!part_) {
    package_.refuse(fmt::format("it has no part {}", quote(part)));
  }
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(parser_.get(), [](void* self, const char* name, const char** pairs) {
    handle_event(self, [&](PartReader& reader) {
      if (++reader.depth_ > kDeepest) {
        reader.package_.refuse("its XML is nested too deeply");
      }
      reader.visitor_->open(local(name), {pairs});
    });
  });
  XML_SetEndElementHandler(parser_.get(), [](void* self, const char* name) {
    handle_event(self, [&](PartReader& reader) {
      --reader.depth_;
      reader.visitor_->close(local(name));
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* start, int size) {
    handle_event(self, [&](PartReader& reader) { reader.visitor_->text({start, start + size}); });
  });
}

bool PartReader::read_more() {
  if (has_ended_) {
    return false;
  }
  std::array<char, 4096> buffer{};
  const zip_int64_t count = zip_fread(part_.get(), buffer.data(), buffer.size());
  if (count < 0) {
    package_.refuse(zip_file_strerror(part_.get()));
  }
  has_ended_ = count == 0;
  if (fed_ += count; fed_ - last_event_ > kLongestTag) {
    package_.refuse("its XML has a tag that never ends");
  }
  if (XML_Parse(parser_.get(), buffer.data(), static_cast<int>(count),
                has_ended_ ? XML_TRUE : XML_FALSE) != XML_STATUS_OK) {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    package_.refuse(XML_ErrorString(XML_GetErrorCode(parser_.get())));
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
  for (PartReader reader(*this, part, visitor); reader.read_more();) {
  }
}

void Package::refuse(std::string_view reason) const {
  throw FileError(name_, 0, fmt::format("cannot be read as an .xlsx workbook: {}", reason));
}

}  // namespace fleettwin
