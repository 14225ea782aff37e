fleettwin_library(store FOLDERS store
  PRIVATE PkgConfig::xxhash PkgConfig::zstd spdlog::spdlog SQLite::SQLite3)

fleettwin_schema(entries FILES cluster/entry.proto)
fleettwin_library(cluster FOLDERS cluster
  PUBLIC fleettwin::store
  PRIVATE absl::strings fleettwin::api fleettwin::entries PkgConfig::nats PkgConfig::xxhash
          spdlog::spdlog)

fleettwin_library(telemetry FOLDERS telemetry
  PRIVATE fleettwin::api PkgConfig::prometheus spdlog::spdlog)

# Checks a definition and builds its models. It touches no journal, so the client links it too.
fleettwin_library(definition FOLDERS twin/definition EXCEPT twin/definition/models/model_kinds.cpp
  PUBLIC fleettwin::api fleettwin::models)
# Each program links this table itself, so that the tests can link another in its place.
fleettwin_library(model_kinds OBJECT SOURCES twin/definition/models/model_kinds.cpp
  PUBLIC fleettwin::definition)

fleettwin_library(twin
  FOLDERS twin/answers twin/backtest twin/facts twin/history twin/planning twin/risk
          twin/screening twin/snapshots twin/state
  SOURCES twin/engine.cpp twin/verification.cpp
  PUBLIC fleettwin::definition fleettwin::store fleettwin::telemetry
  PRIVATE absl::strings Boost::headers spdlog::spdlog Threads::Threads)

fleettwin_library(access FOLDERS access
  PUBLIC fleettwin::twin
  PRIVATE absl::strings OpenSSL::SSL spdlog::spdlog)

fleettwin_library(rpc FOLDERS rpc
  PUBLIC fleettwin::access fleettwin::service
  PRIVATE ${GRPC_REFLECTION} absl::status absl::strings absl::synchronization fleettwin::importers
          spdlog::spdlog)

fleettwin_library(dashboard SOURCES dashboard/assets.cpp PRIVATE fmt::fmt)
file(GLOB pages CONFIGURE_DEPENDS dashboard/web/*)
fleettwin_embed(fleettwin_dashboard server/dashboard/assets.h dashboard_files ${pages} ${CHART_JS})

fleettwin_library(http FOLDERS http
  PRIVATE absl::status absl::strings fleettwin::dashboard fleettwin::rpc PkgConfig::httplib
          OpenSSL::SSL spdlog::spdlog)

fleettwin_library(server OBJECT FOLDERS program
  PUBLIC absl::strings CLI11::CLI11 fleettwin::cluster fleettwin::http fleettwin::rpc spdlog::spdlog)
fleettwin_program(fleettwin-server LINKS fleettwin::model_kinds fleettwin::server)
