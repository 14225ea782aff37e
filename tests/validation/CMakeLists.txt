# It needs no test framework, so it is built with the programs.
fleettwin_library(oracles
  SOURCES ../support/cracks.cpp ../support/files.cpp ../support/fixed_schedule.cpp
          ../support/law_oracle.cpp ../support/monitored.cpp
          ../support/scalar_oracle.cpp ../support/wings.cpp
  PUBLIC fleettwin::importers fleettwin::twin)
set_source_files_properties(../support/files.cpp
  PROPERTIES COMPILE_DEFINITIONS FLEETTWIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

fleettwin_program(fleettwin-validate FOLDERS cases LINKS fleettwin::model_kinds fleettwin::oracles)
