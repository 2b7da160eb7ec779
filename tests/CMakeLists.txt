find_package(doctest REQUIRED)
# Debian's packages are for the system's Python, which need not be the first on the path.
find_program(TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /tests/fuzz/)
add_executable(unit_tests ${sources})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
compile_together(unit_tests LIGHT APART engine line section)
target_include_directories(unit_tests PRIVATE .)
target_link_libraries(unit_tests PRIVATE twinyield_analyses doctest::doctest Eigen3::Eigen fmt::fmt
  nlohmann_json::nlohmann_json)
# The tests spend their time in the library, so this only shortens the build.
target_compile_options(unit_tests PRIVATE $<IF:$<CONFIG:Release>,-O1,-Og>)

foreach(folder analyses cable engine files jobs line math metrics network results sampling section stats study text)
  add_test(NAME ${folder} COMMAND unit_tests --source-file=*tests/${folder}/*)
  set_tests_properties(${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REPLACE test_ cli_ name ${name})
  add_test(NAME ${name} COMMAND ${TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  # pytest ends with status 5 if the preset selects none of a file's tests.
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 5
    ENVIRONMENT "TWINYIELD=$<TARGET_FILE:twinyield>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  # The preset slow would otherwise start pytest on every file, only to find nothing in most.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
  file(STRINGS ${script} has_slow_tests REGEX "mark\\.slow" LIMIT_COUNT 1)
  if(has_slow_tests)
    set_tests_properties(${name} PROPERTIES LABELS has_slow_tests)
  endif()
endforeach()
# The longest start first, so that none is left to run alone at the end.
set_tests_properties(cli_allocate cli_fit cli_floor cli_page cli_python cli_report cli_serve cli_slurm_sites cli_surrogate cli_tutorial cli_verdicts
  cli_without_rows analyses engine section PROPERTIES COST 100)
