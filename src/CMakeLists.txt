# One library for each folder. USES names the folders that it may call, as in docs/architecture.md, and UNITY
# holds the options of cmake/unity.cmake.
#
# Static libraries would resolve any call once they met in the program. So each is also linked whole with only
# what it uses, and a call that crosses the layers fails there.
file(CONFIGURE OUTPUT empty_main.cpp CONTENT "int main() { return 0; }\n")
add_library(empty_main OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty_main.cpp)

function(add_layer name)
  cmake_parse_arguments(LAYER "" "" "USES;PACKAGES;UNITY" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(TRANSFORM LAYER_USES PREPEND twinyield_)
  add_library(twinyield_${name} STATIC ${sources})
  compile_together(twinyield_${name} ${LAYER_UNITY})
  target_include_directories(twinyield_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(twinyield_${name} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_PACKAGES})

  # The layers are the same in every build, and a sanitized one links slowly.
  if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
    return()
  endif()
  add_executable(${name}_stays_in_its_layer $<TARGET_OBJECTS:empty_main>)
  target_link_libraries(${name}_stays_in_its_layer PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,twinyield_${name}>)
endfunction()

add_layer(math PACKAGES Boost::headers)
add_layer(simd USES math PACKAGES hwy::hwy)
add_layer(text PACKAGES fmt::fmt ICU::i18n ICU::uc PkgConfig::libzip pugixml::pugixml)
add_layer(files UNITY LIGHT USES text PACKAGES fmt::fmt nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB)
add_layer(network UNITY LIGHT APART touchstone USES files math
  PACKAGES Eigen3::Eigen fmt::fmt)
add_layer(cable USES simd text PACKAGES Boost::headers)
add_layer(section UNITY APART field USES cable PACKAGES Eigen3::Eigen hwy::hwy)
add_layer(line USES cable network PACKAGES hwy::hwy)
add_layer(metrics UNITY LIGHT APART kinds single_precision step USES line PACKAGES fmt::fmt hwy::hwy PkgConfig::muparser)
add_layer(sampling USES simd PACKAGES Boost::headers Eigen3::Eigen hwy::hwy)
add_layer(stats USES simd PACKAGES Boost::headers hwy::hwy)
add_layer(study UNITY LIGHT USES metrics sampling PACKAGES fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
add_layer(engine USES section stats study PACKAGES fmt::fmt TBB::tbb)
add_layer(presentation UNITY LIGHT USES study PACKAGES fmt::fmt nlohmann_json::nlohmann_json)
add_layer(results UNITY LIGHT USES presentation PACKAGES fmt::fmt hdf5::hdf5 hdf5::hdf5_hl nlohmann_json::nlohmann_json ZLIB::ZLIB)
add_layer(jobs UNITY LIGHT USES engine results PACKAGES cereal::cereal fmt::fmt TBB::tbb)
add_layer(analyses UNITY LIGHT APART fitting sensitivity yield USES jobs
  PACKAGES cereal::cereal Eigen3::Eigen fmt::fmt $<IF:$<TARGET_EXISTS:NLopt::nlopt>,NLopt::nlopt,NLopt::nlopt_cxx>
           nlohmann_json::nlohmann_json TBB::tbb ZLIB::ZLIB)
target_include_directories(twinyield_analyses SYSTEM PRIVATE ${CERES_INCLUDE_DIR})

add_layer(report UNITY LIGHT USES analyses PACKAGES fmt::fmt nlohmann_json::nlohmann_json)
add_layer(serve UNITY LIGHT USES report PACKAGES fmt::fmt nlohmann_json::nlohmann_json PkgConfig::httplib Threads::Threads)
include(${PROJECT_SOURCE_DIR}/cmake/pages.cmake)
set(chart_scripts charts curves bars sweep draw)
list(TRANSFORM chart_scripts REPLACE ".+" "report/page/\\0.js")
embed_page(report twinyield::page_template report.h STYLES report/page/style.css
  SCRIPTS ${chart_scripts} report/page/page.js)
embed_page(serve twinyield::serve::page server.h STYLES report/page/style.css serve/page/style.css
  SCRIPTS ${chart_scripts} serve/page/patch.js serve/page/form.js serve/page/page.js)

# Without these, GCC on x86 leaves the kernel's independent polynomials one after the other.
set_source_files_properties(line/cascade.cpp line/exact_line.cpp line/fixture.cpp line/slices.cpp line/weak_line.cpp
  line/fast_cascade.cpp
  metrics/losses.cpp metrics/single_precision/line_kernel.cpp metrics/single_precision/modes.cpp
  metrics/single_precision/window.cpp
  PROPERTIES
  COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")

add_custom_target(version
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/version.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/files/version.cmake
  BYPRODUCTS version.cpp
  COMMENT "Checking the commit")
target_sources(twinyield_files PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)

function(embed_example list name path)
  set(example ${PROJECT_SOURCE_DIR}/studies/${path})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example})
  file(READ ${example} text)
  set(${list} "${${list}}{\"${name}\", R\"study(${text})study\"},\n" PARENT_SCOPE)
endfunction()
foreach(name 26awg foam-skin co-extruded 224g floor)
  embed_example(STARTER_STUDIES ${name} ${name}.toml)
endforeach()
foreach(path specs/802.3bj.toml specs/802.3dj.toml specs/usb-3.1.toml)
  embed_example(SPECIFICATIONS ${path} ${path})
endforeach()
configure_file(cli/starter_study.h.in cli/starter_study.h @ONLY)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(twinyield ${cli_sources})
compile_together(twinyield LIGHT)
target_include_directories(twinyield PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(twinyield PRIVATE twinyield_serve CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(twinyield PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_custom_command(TARGET twinyield POST_BUILD COMMAND twinyield --bash-completion > ${PROJECT_BINARY_DIR}/completion.bash)

# For other programs.
set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
add_library(twinyield_library SHARED $<TARGET_OBJECTS:twinyield_analyses> $<TARGET_OBJECTS:twinyield_engine>
  $<TARGET_OBJECTS:twinyield_study>)
add_library(twinyield::twinyield ALIAS twinyield_library)
target_link_libraries(twinyield_library PRIVATE twinyield_analyses)
target_link_options(twinyield_library PRIVATE LINKER:--version-script=${exports} LINKER:--no-undefined)
target_include_directories(twinyield_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(twinyield_library INTERFACE cxx_std_20)
set_target_properties(twinyield_library PROPERTIES
  OUTPUT_NAME twinyield EXPORT_NAME twinyield VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports})

if(TARGET pybind11::module)
  add_subdirectory(python)
endif()

# Builds just what `cmake --install` delivers, and none of the tests.
add_custom_target(products)
add_dependencies(products twinyield twinyield_library)
if(TARGET twinyield_python)
  add_dependencies(products twinyield_python)
endif()
