#include "proto/secrets.h"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

namespace fleettwin {
namespace {

constexpr std::string_view kPrefix = "ftw_";

}  // namespace

std::string new_secret() {
  std::array<unsigned char, 32> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot get random bytes");
  }
  return fmt::format("{}{:02x}", kPrefix, fmt::join(bytes, ""));
}

std::string read_credential(const std::string& file) {
  std::ostringstream text;
  errno = 0;
  if (!file.empty() && !(text << std::ifstream(file).rdbuf())) {
    throw std::runtime_error(
        file.starts_with(kPrefix)
            ? "a secret was given in place of the file that holds it"
            : fmt::format("cannot read {}: {}", file,
                          errno == 0 ? "it is empty" : std::generic_category().message(errno)));
  }
  return text.str();
}

}  // namespace fleettwin
