fleettwin_library(client
  SOURCES library/client.cpp library/connection.cpp library/failover.cpp
          library/load_uploader.cpp library/reading_stream.cpp
  PUBLIC fleettwin::api
  PRIVATE fleettwin::service)

fleettwin_library(table
  SOURCES importers/table/conventions.cpp importers/table/csv.cpp importers/table/dates.cpp
          importers/table/disk_file.cpp importers/table/encoding.cpp importers/table/faults.cpp
          importers/table/heading.cpp importers/table/input_table_columns.cpp
          importers/table/input_table_rows.cpp importers/table/numbers.cpp
          importers/table/package.cpp importers/table/records.cpp importers/table/table_search.cpp
          importers/table/units.cpp importers/table/workbook.cpp importers/table/worksheet.cpp
  PUBLIC fleettwin::api
  PRIVATE absl::strings absl::time PkgConfig::expat PkgConfig::zip)

fleettwin_library(importers
  SOURCES importers/definition_file.cpp importers/failures_file.cpp importers/fleet_columns.cpp
          importers/flight_spool.cpp importers/inspections_file.cpp importers/loads_file.cpp
          importers/readings_file.cpp importers/repairs_file.cpp importers/spool.cpp
          importers/export_file.cpp importers/surrogate_files.cpp
  PUBLIC fleettwin::definition fleettwin::table
  PRIVATE absl::strings tomlplusplus::tomlplusplus)

fleettwin_program(fleettwin
  SOURCES cli/backtest_command.cpp cli/band_table.cpp cli/command_line.cpp cli/count_command.cpp
          cli/audit_command.cpp cli/credentials.cpp cli/export_commands.cpp cli/moments.cpp
          cli/token_commands.cpp
          cli/completion.cpp cli/definition_commands.cpp cli/templates.cpp
          cli/explain_command.cpp cli/file_notes.cpp cli/fleet_commands.cpp
          cli/import_commands.cpp cli/inspection_commands.cpp cli/life_commands.cpp
          cli/life_wording.cpp cli/main.cpp cli/option_sets.cpp cli/output.cpp
          cli/plan_command.cpp cli/progress.cpp cli/reading_commands.cpp
          cli/repair_commands.cpp cli/risk_command.cpp
          cli/risk_wording.cpp cli/sensitivity_command.cpp cli/surrogate_commands.cpp
          cli/twin_command.cpp cli/wording.cpp
  LINKS CLI11::CLI11 fleettwin::client fleettwin::importers fleettwin::model_kinds)
file(GLOB templates CONFIGURE_DEPENDS cli/templates/*)
fleettwin_embed(fleettwin client/cli/templates.h template_files ${templates})

set_target_properties(fleettwin fleettwin_importers fleettwin_table PROPERTIES UNITY_BUILD OFF)

fleettwin_program(fleettwin-example-fleet
  SOURCES examples/simulated_fleet.cpp
  LINKS fleettwin::client)
fleettwin_program(fleettwin-example-gateway SOURCES examples/gateway.cpp LINKS fleettwin::client)
fleettwin_program(fleettwin-example-wing SOURCES examples/wing/solver.cpp
  LINKS fleettwin::importers fleettwin::model_kinds)
