# Compiles a target's sources folder by folder, as one file each. The libraries' headers take most of the time
# of compiling and linting, so this more than halves both. Names local to a file must differ within a folder.
function(compile_by_folder target)
  if(NOT TWINYIELD_UNITY)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    # A Highway kernel includes itself, and so stands alone.
    file(STRINGS ${source} is_kernel REGEX "foreach_target" LIMIT_COUNT 1)
    if(NOT is_kernel)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()
