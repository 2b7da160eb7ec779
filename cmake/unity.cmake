# Headers and the templates in them take most of the time of compiling and linting. So a target's sources are
# compiled as one file, with the commonest headers precompiled. Names local to a file must differ within a target.
if(TWINYIELD_UNITY)
  file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
  add_library(precompiled OBJECT ${CMAKE_CURRENT_BINARY_DIR}/precompiled.cpp)
  target_link_libraries(precompiled PUBLIC fmt::fmt nlohmann_json::nlohmann_json)
  target_precompile_headers(precompiled PRIVATE <algorithm> <array> <chrono> <cmath> <complex> <deque> <filesystem>
    <fstream> <functional> <map> <memory> <mutex> <numeric> <optional> <ranges> <set> <span> <string> <thread>
    <variant> <vector> <fmt/format.h> <fmt/ranges.h> <nlohmann/json.hpp>)
endif()

# Each folder named after APART becomes a file of its own, but for its summaries and tables. LIGHT optimises the rest less, which halves its time:
# that is for code which only reads, writes or steers. GCC can then no longer see that an optional value is set.
function(compile_together target)
  if(NOT TWINYIELD_UNITY)
    return()
  endif()
  cmake_parse_arguments(UNITY "LIGHT" "" "APART" ${ARGN})
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(NOT group IN_LIST UNITY_APART OR source MATCHES "_(fields|presentation|summary|tables)[.]cpp$")
      set(group rest)
    endif()
    # A Highway kernel includes itself, and so stands alone.
    file(STRINGS ${source} is_kernel REGEX "foreach_target" LIMIT_COUNT 1)
    if(NOT is_kernel)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  if(UNITY_LIGHT)
    set(options "$<IF:$<CONFIG:Release>,-O1,-Og>")
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
      # AddressSanitizer's checks compile a quarter faster as calls than inline, and find the same faults.
      list(APPEND options -Wno-maybe-uninitialized "$<$<CONFIG:Sanitize>:--param=asan-instrumentation-with-call-threshold=0>")
    endif()
    # The sanitized tests fit few reels, so that code takes longer to optimise than to run.
    set(groups rest)
    if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
      list(APPEND groups fitting sensitivity)
    endif()
    foreach(group IN LISTS groups)
      set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx PROPERTIES
        COMPILE_OPTIONS "${options}")
    endforeach()
  endif()
  # A precompiled header serves only code that is compiled as it was, which a program's own sources are not by default.
  get_target_property(type ${target} TYPE)
  if(type STREQUAL EXECUTABLE)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(${target} PRIVATE -fPIC)
  endif()
  target_link_libraries(${target} PRIVATE fmt::fmt)
  target_precompile_headers(${target} REUSE_FROM precompiled)
endfunction()
