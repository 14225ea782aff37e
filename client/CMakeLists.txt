fleettwin_library(client FOLDERS library PUBLIC fleettwin::api PRIVATE fleettwin::service)

fleettwin_library(table FOLDERS importers/table
  PUBLIC fleettwin::api
  PRIVATE absl::strings absl::time PkgConfig::expat PkgConfig::zip)

file(GLOB importers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} importers/*.cpp)
fleettwin_library(importers FOLDERS importers/loads importers/recorder SOURCES ${importers}
  PUBLIC fleettwin::definition fleettwin::table
  PRIVATE absl::strings tomlplusplus::tomlplusplus ZLIB::ZLIB)

fleettwin_library(cli FOLDERS cli EXCEPT cli/main.cpp
  PRIVATE CLI11::CLI11 fleettwin::client fleettwin::importers)
file(GLOB templates CONFIGURE_DEPENDS cli/templates/*)
fleettwin_embed(fleettwin_cli client/cli/templates.h template_files ${templates})
fleettwin_program(fleettwin SOURCES cli/main.cpp LINKS fleettwin::cli fleettwin::model_kinds)

# A library's folders all include the same headers, so they share one translation unit. CLI11
# keeps its own, so that editing a command does not compile it again.
foreach(name IN ITEMS cli importers table)
  get_target_property(sources fleettwin_${name} SOURCES)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
endforeach()
set_source_files_properties(cli/offline/completion.cpp cli/options/command_line.cpp
  PROPERTIES UNITY_GROUP parser)
# Commands spend their time in the server and in the other libraries.
target_compile_options(fleettwin_cli PRIVATE -Og)

fleettwin_program(fleettwin-example-fleet
  SOURCES examples/simulated_fleet.cpp
  LINKS fleettwin::client)
fleettwin_program(fleettwin-example-trainers SOURCES examples/school/records.cpp LINKS fmt::fmt)
fleettwin_embed(fleettwin-example-trainers client/examples/school/definition.h school_files
  ${CMAKE_CURRENT_SOURCE_DIR}/examples/school/fleet.toml)
fleettwin_program(fleettwin-example-gateway SOURCES examples/gateway.cpp LINKS fleettwin::client)
fleettwin_program(fleettwin-example-wing SOURCES examples/wing/solver.cpp
  LINKS fleettwin::importers fleettwin::model_kinds)
