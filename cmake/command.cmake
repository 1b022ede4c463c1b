# Builds and installs `safety-controller`. The package's share folder is its npm package root.
# All downloading and compiling is in the build step. Installing only copies.

# npm works on copies, so that the source folder stays as it was cloned.
set(stage ${CMAKE_CURRENT_BINARY_DIR}/npm)
set(manifests package.json package-lock.json .npmrc)
set(shipped bin config runtime package.json)
set(folders bin config machines runtime scripts src)
list(TRANSFORM folders APPEND /* OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${patterns})
set(cache ${CMAKE_CURRENT_BINARY_DIR}/cache)
set(with_node sh ${CMAKE_CURRENT_LIST_DIR}/with_cache.sh ${cache}
  sh ${CMAKE_CURRENT_SOURCE_DIR}/scripts/with-node.sh)
set(npm_ci ${with_node} npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)

add_custom_command(
  OUTPUT ${stage}/installed
  DEPENDS package-lock.json
  COMMENT "Installing the npm packages"
  COMMAND mkdir -p ${stage}/production
  COMMAND cp ${manifests} ${stage}
  COMMAND cp ${manifests} ${stage}/production
  COMMAND ${npm_ci} --prefix ${stage} --include=dev
  COMMAND ${npm_ci} --prefix ${stage}/production --omit=dev
  COMMAND touch ${stage}/installed
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
add_custom_command(
  OUTPUT ${stage}/built
  DEPENDS ${stage}/installed ${inputs} package.json tsconfig.json
  COMMENT "Building safety-controller"
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage} rm -rf ${folders} dist
  COMMAND cp -Rp ${folders} package.json tsconfig.json ${stage}
  COMMAND ${CMAKE_COMMAND} -E chdir ${stage} ${with_node} node scripts/build.js
  COMMAND touch ${stage}/built
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
# `run` never compiles, so the runtime is made now. Set-up knows itself what is out of date.
add_custom_target(command ALL
  COMMAND ${with_node} ${stage}/bin/safety-controller setup
  DEPENDS ${stage}/built
  VERBATIM)

configure_file(cmake/install_command.cmake.in install_command.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install_command.cmake)
