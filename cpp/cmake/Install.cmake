# Installs the headers and the files that find_package(fairband) reads.
include(CMakePackageConfigHelpers)

# An installed tree remembers the Eigen that it was built with. A wheel looks beside itself.
if(SKBUILD)
  set(eigen_hint "\${CMAKE_CURRENT_LIST_DIR}/../../../../cmeel.prefix")
else()
  set(eigen_hint "${Eigen3_DIR}")
endif()
if(NOT FAIRBAND_C_LIBRARY)
  set(architecture ARCH_INDEPENDENT)
endif()

configure_file(cpp/cmake/fairbandConfig.cmake.in package/fairbandConfig.cmake @ONLY)
write_basic_package_version_file(
  package/fairbandConfigVersion.cmake COMPATIBILITY SameMajorVersion ${architecture})

install(DIRECTORY cpp/include/fairband DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS fairband EXPORT fairbandTargets)
install(EXPORT fairbandTargets NAMESPACE fairband:: DESTINATION ${FAIRBAND_CMAKE_DIR})
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${FAIRBAND_CMAKE_DIR})
