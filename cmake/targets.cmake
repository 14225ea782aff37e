# The settings of our own code. Generated code is compiled without the warnings.
function(fleettwin_settings target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_definitions(${target} PRIVATE FLEETTWIN_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wno-missing-field-initializers $<$<BOOL:${FLEETTWIN_WERROR}>:-Werror>)
endfunction()

# fleettwin_library(NAME SOURCES file... [PUBLIC target...] [PRIVATE target...])
# makes the static library fleettwin::NAME.
function(fleettwin_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(fleettwin_${name} STATIC ${ARG_SOURCES})
  add_library(fleettwin::${name} ALIAS fleettwin_${name})
  fleettwin_settings(fleettwin_${name})
  target_link_libraries(fleettwin_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# fleettwin_program(NAME SOURCES file... LINKS target...) makes bin/NAME.
function(fleettwin_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINKS" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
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
