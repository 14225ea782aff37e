# find_package(fleettwin) gives the target fleettwin::client.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(PkgConfig)
find_dependency(Protobuf)
pkg_check_modules(grpc REQUIRED QUIET IMPORTED_TARGET grpc++)
include(${CMAKE_CURRENT_LIST_DIR}/fleettwin-targets.cmake)
