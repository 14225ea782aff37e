#include "client/cli/templates.h"

#include "proto/suggestion.h"

namespace fleettwin {

std::string definition_template(const std::string& model, const std::string& name, bool is_us) {
  std::string text(template_files().at("fleet.toml.in"));
  text += template_files().at(model + ".toml.in");
  // A template gives a value that depends on the units as <<SI|US>>.
  for (std::size_t start = text.find("<<"); start != std::string::npos; start = text.find("<<")) {
    const std::size_t bar = text.find('|', start);
    const std::size_t end = text.find(">>", bar);
    text.replace(
        start, end + 2 - start,
        is_us ? text.substr(bar + 1, end - bar - 1) : text.substr(start + 2, bar - start - 2));
  }
  constexpr std::string_view kName = "@NAME@";
  return text.replace(text.find(kName), kName.size(), quote(name));
}

}  // namespace fleettwin
