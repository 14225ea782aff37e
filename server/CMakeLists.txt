fleettwin_library(store
  SOURCES store/backup.cpp store/compression.cpp store/data_directory.cpp store/fact_table.cpp
          store/journal.cpp store/journal_format.cpp store/snapshot_store.cpp store/sqlite.cpp
          store/sqlite_journal.cpp
  PRIVATE PkgConfig::xxhash PkgConfig::zstd spdlog::spdlog SQLite::SQLite3)

fleettwin_schema(entries FILES cluster/entry.proto)
fleettwin_library(cluster
  SOURCES cluster/entry_log.cpp cluster/followed_stream.cpp cluster/jetstream.cpp cluster/move.cpp
          cluster/nats_connection.cpp cluster/nats_journal.cpp cluster/replica.cpp
  PUBLIC fleettwin::store
  PRIVATE absl::strings fleettwin::api fleettwin::entries PkgConfig::nats PkgConfig::xxhash
          spdlog::spdlog)

fleettwin_library(telemetry
  SOURCES telemetry/logging.cpp telemetry/metrics.cpp
  PRIVATE fleettwin::api PkgConfig::prometheus spdlog::spdlog)

# Checks a definition and builds its models. It touches no journal, so `fleet check` links it too.
fleettwin_library(definition
  SOURCES twin/definition/cfrp_definition.cpp twin/definition/coupling_definition.cpp
          twin/definition/crack_definition.cpp twin/definition/delamination_definition.cpp
          twin/definition/feature_crack_definition.cpp twin/definition/field.cpp
          twin/definition/fleet_model.cpp twin/definition/geometry_definition.cpp
          twin/definition/law_definition.cpp twin/definition/method_definition.cpp
          twin/definition/prior_definition.cpp twin/definition/table_definition.cpp
          twin/definition/wing_definition.cpp
  PUBLIC fleettwin::api fleettwin::coupling)

fleettwin_library(twin
  SOURCES twin/answers/estimate.cpp twin/answers/explanation.cpp twin/answers/history.cpp
          twin/answers/life_answer.cpp twin/answers/life_question.cpp
          twin/answers/sensitivity_answer.cpp twin/answers/sensor_answer.cpp
          twin/answers/spectrum.cpp twin/answers/twin_answer.cpp
          twin/backtest/backtest.cpp twin/backtest/rehearsal.cpp twin/backtest/timeline.cpp
          twin/facts/definition_change.cpp twin/facts/draft.cpp twin/facts/fact_bodies.cpp
          twin/facts/fleet_facts.cpp twin/facts/fleet_record.cpp
          twin/facts/flight_assembler.cpp twin/facts/ledger.cpp twin/facts/load_stream.cpp
          twin/facts/flight_packing.cpp twin/facts/flight_totals.cpp
          twin/facts/fact_transfer.cpp twin/facts/maintenance_facts.cpp
          twin/risk/learning_picks.cpp twin/risk/plan.cpp twin/risk/risk_answer.cpp
          twin/risk/risk_question.cpp
          twin/state/fleet_state.cpp twin/state/follower.cpp twin/state/load_history.cpp
          twin/state/posterior.cpp twin/state/snapshot.cpp twin/state/tail_twin.cpp
          twin/state/load_snapshot.cpp twin/state/shelf.cpp twin/state/twins.cpp
          twin/state/past.cpp twin/state/worker_pool.cpp
          twin/hangar.cpp twin/verification.cpp
  PUBLIC fleettwin::definition fleettwin::risk fleettwin::store fleettwin::telemetry
  PRIVATE Boost::headers spdlog::spdlog Threads::Threads)

fleettwin_library(access
  SOURCES access/gate.cpp access/keyring.cpp access/tls.cpp
  PUBLIC fleettwin::twin
  PRIVATE absl::strings OpenSSL::SSL spdlog::spdlog)

fleettwin_library(rpc
  SOURCES rpc/admin_calls.cpp rpc/grpc_server.cpp rpc/grpc_service.cpp rpc/lookout.cpp
          rpc/paging.cpp rpc/question_calls.cpp rpc/rankings.cpp rpc/record_calls.cpp rpc/relay.cpp
          rpc/served_call.cpp rpc/wire.cpp
  PUBLIC fleettwin::access fleettwin::service
  PRIVATE ${GRPC_REFLECTION} absl::status absl::strings absl::synchronization spdlog::spdlog)

fleettwin_library(dashboard SOURCES dashboard/assets.cpp PRIVATE fmt::fmt)
file(GLOB pages CONFIGURE_DEPENDS dashboard/web/*)
fleettwin_embed(fleettwin_dashboard server/dashboard/assets.h dashboard_files ${pages} ${CHART_JS})

fleettwin_library(http
  SOURCES http/connection.cpp http/http_server.cpp http/json_api.cpp http/listener.cpp
          http/site_policy.cpp
  PRIVATE absl::status absl::strings fleettwin::dashboard fleettwin::rpc PkgConfig::httplib
          OpenSSL::SSL spdlog::spdlog)

fleettwin_program(fleettwin-server
  SOURCES program/journal_choice.cpp program/main.cpp program/serve.cpp program/settings.cpp
  LINKS absl::strings CLI11::CLI11 fleettwin::cluster fleettwin::http fleettwin::rpc spdlog::spdlog)
