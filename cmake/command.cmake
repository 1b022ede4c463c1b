# Builds and installs `safety-controller`. The package's share folder is its npm package root.

find_program(NPM npm)
if(NOT NPM)
  message(FATAL_ERROR "npm is not on PATH. Install Node.js 20.19 or later.")
endif()

# npm works on copies, so that the source folder stays as it was cloned.
set(stage ${CMAKE_CURRENT_BINARY_DIR}/npm)
set(manifests package.json package-lock.json .npmrc)
set(shipped bin config runtime package.json)
set(folders bin config machines runtime scripts src)
list(TRANSFORM folders APPEND /* OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${patterns})
set(npm_ci ${NPM} ci --ignore-scripts --no-audit --no-fund --loglevel=error)

add_custom_command(
  OUTPUT ${stage}/installed
  DEPENDS package-lock.json
  COMMENT "Installing the npm packages"
  COMMAND mkdir -p ${stage}/production
  COMMAND cp ${manifests} ${stage}
  COMMAND cp ${manifests} ${stage}/production
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage} ${npm_ci} --include=dev
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage}/production ${npm_ci} --omit=dev
  COMMAND touch ${stage}/installed
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
add_custom_command(
  OUTPUT ${stage}/built
  DEPENDS ${stage}/installed ${inputs} package.json tsconfig.json
  COMMENT "Building safety-controller"
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage} rm -rf ${folders} dist
  COMMAND cp -Rp ${folders} package.json tsconfig.json ${stage}
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage} node scripts/build.js
  COMMAND touch ${stage}/built
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
add_custom_target(command ALL DEPENDS ${stage}/built)

# The runtime lives in the install space, so that it serves whichever user runs the robot.
set(cache ${CMAKE_INSTALL_PREFIX}/lib/${PROJECT_NAME}/cache)
ament_environment_hooks(${CMAKE_CURRENT_LIST_DIR}/runtime_cache.dsv.in)
configure_file(cmake/install_command.cmake.in install_command.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install_command.cmake)
