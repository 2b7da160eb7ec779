# The package is put together in build/python/, so that it can be imported from there.
set(package ${PROJECT_BINARY_DIR}/python/twinyield)
file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
file(GLOB package_files CONFIGURE_DEPENDS twinyield/*.py twinyield/*.pyi twinyield/py.typed)

pybind11_add_module(twinyield_python NO_EXTRAS ${binding_sources})
compile_together(twinyield_python LIGHT)
target_link_libraries(twinyield_python PRIVATE twinyield_report fmt::fmt nlohmann_json::nlohmann_json)
# The module shows the process nothing but its entry point.
target_link_options(twinyield_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(twinyield_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)

add_custom_target(python_files COMMAND ${CMAKE_COMMAND} -E make_directory ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different ${package_files} ${package} COMMENT "Checking the Python files")
add_dependencies(twinyield_python python_files)

set(destination lib/python3/dist-packages/twinyield)
install(TARGETS twinyield_python LIBRARY DESTINATION ${destination} COMPONENT python)
install(FILES ${package_files} DESTINATION ${destination} COMPONENT python)
install(FILES ${CHART_LICENCE_FILE} DESTINATION ${destination} RENAME chart.js-copyright COMPONENT python)
