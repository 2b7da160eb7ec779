# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# CMake would keep room for another search path with an empty entry, which makes the loader look for libraries
# in the folder that the program is run in.
set_target_properties(twinyield twinyield_library PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
# The portable archive has only the component `program`.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
install(TARGETS twinyield_library EXPORT twinyield INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)

# The library hides what it is built on, so its package needs no other.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/twinyield)
install(EXPORT twinyield NAMESPACE twinyield:: FILE twinyieldConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(twinyieldConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/twinyieldConfigVersion.cmake DESTINATION ${package_folder})

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS twinyield)
install(DIRECTORY studies DESTINATION ${CMAKE_INSTALL_DATADIR}/twinyield)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CONTRIBUTING.md TYPE DOC)
install(FILES ${CHART_LICENCE_FILE} TYPE DOC RENAME chart.js-copyright)
install(FILES ${PROJECT_BINARY_DIR}/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME twinyield)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The twinyield project")
set(CPACK_PACKAGE_DESCRIPTION
    "Finds what share of a twinax cable's production passes its limits on mode\nconversion and loss, which tolerance is to blame, and how wide each may be.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# The program needs neither, and the Python module both.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, slurm-client")
include(CPack)
