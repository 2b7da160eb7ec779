# This runs at every build, and touches its output only when the commit or the sources have changed.
execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
                WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR}
                OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT COMMIT)
  set(COMMIT unknown)
endif()

# No commit tells two such builds apart, so a digest of the sources keeps their checkpoints and shards from mixing.
if(COMMIT MATCHES "dirty$|^unknown$")
  file(GLOB_RECURSE sources ${CMAKE_CURRENT_LIST_DIR}/../* ${CMAKE_CURRENT_LIST_DIR}/../../include/*)
  set(digest "")
  foreach(source IN LISTS sources)
    file(SHA256 ${source} own)
    string(SHA256 digest ${digest}${own})
  endforeach()
  string(SUBSTRING ${digest} 0 12 digest)
  string(APPEND COMMIT -${digest})
endif()
configure_file(${CMAKE_CURRENT_LIST_DIR}/version.cpp.in ${OUTPUT} @ONLY)
