# Writes OUTPUT, a source file whose FUNCTION gives the text of each of FILES by its name. HEADER
# declares that function.
set(source "#include \"${HEADER}\"\n\nnamespace fleettwin {\n\n")
string(APPEND source "const std::map<std::string_view, std::string_view>& ${FUNCTION}() {\n")
string(APPEND source "  using namespace std::string_view_literals;\n")
string(APPEND source "  static const std::map<std::string_view, std::string_view> files{\n")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE ".." "\\\\x\\0" bytes "${bytes}")
  string(APPEND source "      {\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "${source}  };\n  return files;\n}\n\n}  // namespace fleettwin\n")
