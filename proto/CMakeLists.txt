fleettwin_schema(messages
  FILES fleettwin/v1/access.proto fleettwin/v1/doubt.proto fleettwin/v1/fact.proto
        fleettwin/v1/backtest.proto fleettwin/v1/crack.proto fleettwin/v1/definition.proto
        fleettwin/v1/explanation.proto fleettwin/v1/fleet.proto fleettwin/v1/inspection.proto
        fleettwin/v1/life.proto fleettwin/v1/loads.proto fleettwin/v1/monitored.proto
        fleettwin/v1/prior.proto fleettwin/v1/reading.proto
        fleettwin/v1/receipt.proto fleettwin/v1/repair.proto fleettwin/v1/risk.proto
        fleettwin/v1/screening.proto fleettwin/v1/sensitivity.proto fleettwin/v1/twin.proto
        fleettwin/v1/upload.proto fleettwin/v1/wing.proto fleettwin/v1/mission.proto
        fleettwin/v1/moment.proto fleettwin/v1/planning.proto fleettwin/v1/report.proto
        fleettwin/v1/service_history.proto fleettwin/v1/usage.proto)

fleettwin_schema(service GRPC
  FILES fleettwin/v1/service.proto
  LINKS fleettwin::messages PkgConfig::grpc)

# The API's conventions, which both of its sides follow.
fleettwin_library(api
  SOURCES cluster.cpp json.cpp resource_name.cpp secrets.cpp suggestion.cpp wording.cpp
  PUBLIC fleettwin::messages fmt::fmt)
