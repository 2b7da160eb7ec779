cmake_minimum_required(VERSION 3.25)
# C is enabled because FindHDF5 probes with it.
project(twinyield VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Monte Carlo analysis of manufacturing tolerances in twinax cable")

option(TWINYIELD_TESTS "Build the tests" OFF)
option(TWINYIELD_UNITY "Compile the sources of each library as one file, which is faster but hides a missing include" ON)
option(TWINYIELD_FUZZ "Build the libFuzzer targets, with Clang" OFF)
option(TWINYIELD_PYTHON "Build the Python module, if Python and pybind11 are found" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -fno-math-errno -fno-semantic-interposition)
# A multiply and add fused at the compiler's whim would keep the two wires of a balanced cable from cancelling.
add_compile_options(-ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies inside std::string that are not there.
  add_compile_options(-Wno-restrict)
endif()

# The assembler then works beside the compiler, and writes no temporary file.
add_compile_options(-pipe)

if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  # SIMD code compiles slowly under the sanitizers, so only the narrowest instruction set and the widest that this
  # processor runs are kept. Those two show any access out of bounds. Highway calls AVX-512 AVX3.
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx512vl\"); }" TWINYIELD_RUNS_AVX512)
  add_compile_definitions(TWINYIELD_SKIPPED_TARGETS=HWY_SSSE3+HWY_$<IF:$<BOOL:${TWINYIELD_RUNS_AVX512}>,AVX2,AVX3>)
  # GCC 13 and later would also move every stack frame to the heap, which makes the tests half as long again.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=asan-use-after-return=0>)
  # UBSan checks every use of a pointer. A trap compiles faster than a message, and ASan then prints where it was.
  include(CheckCXXCompilerFlag)
  set(traps -fsanitize-trap=null,alignment,object-size,pointer-overflow)
  check_cxx_compiler_flag(${traps} TWINYIELD_CAN_TRAP)
  add_compile_options($<$<BOOL:${TWINYIELD_CAN_TRAP}>:${traps}>)
endif()

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(cereal REQUIRED)
# The fit uses only the header of Ceres Solver's dense solver, so its library and that one's many needs are not linked.
find_path(CERES_INCLUDE_DIR ceres/tiny_solver.h REQUIRED)
find_package(CLI11 REQUIRED)
# Eigen 5 refuses a request for 3.4, so the version is checked afterwards.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "twinyield needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)
find_package(hwy REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(nlohmann_json REQUIRED)
find_package(NLopt REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
# From Debian 13 on, the header calls libcrypto itself, but its package does not say so.
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib>=0.11 libcrypto)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)
# libzip's own CMake package insists on its command-line tools.
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)

if(TWINYIELD_PYTHON)
  # Debian's packages are for the system's Python, which need not be the first on the path.
  find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
  find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
  if(Python_FOUND)
    find_package(pybind11 2.10 CONFIG)
  endif()
endif()

include(cmake/unity.cmake)
add_subdirectory(src)
include(cmake/install.cmake)

if(TWINYIELD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TWINYIELD_TESTS OR TWINYIELD_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

# For tools/bench. Building the tests keeps it compiled and linted.
add_executable(peak tools/benchmark/peak.cpp)
target_include_directories(peak PRIVATE src tools/benchmark)
target_link_libraries(peak PRIVATE hwy::hwy)
set_target_properties(peak PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${TWINYIELD_TESTS}>>)
