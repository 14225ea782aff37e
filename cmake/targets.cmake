# The settings of our own code. Generated code is compiled without the warnings.
function(fleettwin_settings target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_definitions(${target} PRIVATE FLEETTWIN_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
    $<$<BOOL:${FLEETTWIN_WERROR}>:-Werror>)
endfunction()

# fleettwin_sources(TARGET [FOLDERS folder...] [EXCEPT file...] [SOURCES file...]) adds the named
# files, and every .cpp file in and below the folders.
#
# Headers and templates cost far more to compile than our own code does, so the files are joined
# into one translation unit (a unity build) for each directory. Two kinds of file are set
# apart: those that use Eigen share one unit, and each Highway kernel has its own, since it
# includes itself once for each instruction set.
function(fleettwin_sources target)
  cmake_parse_arguments(ARG "" "" "FOLDERS;EXCEPT;SOURCES" ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FLEETTWIN_UNITY} UNITY_BUILD_MODE GROUP)
  list(TRANSFORM ARG_FOLDERS APPEND /*.cpp)
  if(ARG_FOLDERS)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARG_FOLDERS})
    list(REMOVE_ITEM files ${ARG_EXCEPT})
  endif()
  foreach(file IN LISTS files ARG_SOURCES)
    target_sources(${target} PRIVATE ${file})
    file(STRINGS ${file} uses_eigen REGEX "^#include .*(<Eigen/|/eigen_view.h)")
    cmake_path(GET file PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "in/${folder}" unit)
    if(uses_eigen)
      set(unit eigen)
    endif()
    if(NOT file MATCHES "_kernel.cpp$")
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${unit})
    endif()
  endforeach()
endfunction()

# fleettwin_library(NAME sources... [PUBLIC target...] [PRIVATE target...]) makes the static library
# fleettwin::NAME. The sources are given as to fleettwin_sources.
function(fleettwin_library name)
  cmake_parse_arguments(ARG "OBJECT" "" "PUBLIC;PRIVATE" ${ARGN})
  if(ARG_OBJECT)
    add_library(fleettwin_${name} OBJECT)
  else()
    add_library(fleettwin_${name} STATIC)
  endif()
  add_library(fleettwin::${name} ALIAS fleettwin_${name})
  fleettwin_sources(fleettwin_${name} ${ARG_UNPARSED_ARGUMENTS})
  fleettwin_settings(fleettwin_${name})
  target_link_libraries(fleettwin_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# fleettwin_program(NAME sources... LINKS target...) makes bin/NAME.
function(fleettwin_program name)
  cmake_parse_arguments(ARG "" "" "LINKS" ${ARGN})
  add_executable(${name})
  fleettwin_sources(${name} ${ARG_UNPARSED_ARGUMENTS})
  fleettwin_settings(${name})
  target_link_libraries(${name} PRIVATE ${ARG_LINKS})
  if(FLEETTWIN_SANITIZE STREQUAL thread)
    # Built in, as some tests run a program with an environment of their own.
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}-suppressions.cpp)
    file(CONFIGURE OUTPUT ${source} CONTENT [[extern "C" const char* __tsan_default_options() {
      return "suppressions=${PROJECT_SOURCE_DIR}/tests/long/thread_suppressions.txt"; }]])
    target_sources(${name} PRIVATE ${source})
  endif()
endfunction()

# fleettwin_schema(NAME [GRPC] FILES proto... [LINKS target...]) makes fleettwin::NAME from
# protos that are named relative to the current directory.
function(fleettwin_schema name)
  cmake_parse_arguments(ARG "GRPC" "" "FILES;LINKS" ${ARGN})
  set(out ${PROJECT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${out})
  foreach(proto IN LISTS ARG_FILES)
    string(REGEX REPLACE "\\.proto$" "" stem ${out}/${proto})
    set(made ${stem}.pb.cc ${stem}.pb.h)
    set(generators --cpp_out=${out})
    if(ARG_GRPC)
      list(APPEND made ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
      list(APPEND generators --grpc_out=${out} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN})
    endif()
    add_custom_command(OUTPUT ${made}
      COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} ${generators} ${proto}
      DEPENDS ${proto} VERBATIM)
    list(APPEND sources ${made})
  endforeach()
  add_library(fleettwin_${name} STATIC ${sources})
  add_library(fleettwin::${name} ALIAS fleettwin_${name})
  target_include_directories(fleettwin_${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  target_link_libraries(fleettwin_${name} PUBLIC protobuf::libprotobuf ${ARG_LINKS})
  # Every generated file has two static arrays of the same names, which one unit must tell apart.
  set_target_properties(fleettwin_${name} PROPERTIES
    UNITY_BUILD ${FLEETTWIN_UNITY} UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID FILE_ID
    UNITY_BUILD_CODE_BEFORE_INCLUDE [[
#define JOIN_EXPANDED(name, id) name##id
#define JOIN(name, id) JOIN_EXPANDED(name, id)
#define schemas JOIN(schemas, FILE_ID)
#define file_default_instances JOIN(file_default_instances, FILE_ID)]])
  if(ARG_GRPC)
    # The stubs only forward to gRPC, and optimising their templates takes long.
    target_compile_options(fleettwin_${name} PRIVATE -O0)
  endif()
endfunction()

# fleettwin_embed(TARGET HEADER FUNCTION file...) builds the files into a target: see embed.cmake.
function(fleettwin_embed target header function)
  set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  set(output ${PROJECT_BINARY_DIR}/generated/${function}.cpp)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DHEADER=${header} -DFUNCTION=${function}
            "-DFILES=${ARGN}" -P ${script}
    DEPENDS ${ARGN} ${script} VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
