find_package(pybind11 CONFIG REQUIRED)

# Eigen compiled for two instruction sets in one binary would break the one-definition rule, so
# each CPU path is a module of its own, and a third, tiny one chooses between them.
function(add_core name)
  pybind11_add_module(${name} NO_EXTRAS designs.cpp band.cpp data.cpp decimals.cpp exact.cpp
                      laws.cpp options.cpp planning.cpp relations.cpp study.cpp text.cpp
                      module.cpp)
  # As one unit, so that pybind11, Eigen and the solvers are parsed and compiled once.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE fairband::fairband)
  target_compile_definitions(
    ${name} PRIVATE FAIRBAND_MODULE=${name} ${FAIRBAND_SMALL_STACK}
                    FAIRBAND_EIGEN_VERSION="${Eigen3_VERSION}"
                    FAIRBAND_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
  target_compile_options(${name} PRIVATE ${FAIRBAND_FLAGS} ${ARGN})
  install(TARGETS ${name} LIBRARY DESTINATION fairband)
endfunction()

add_core(_core_baseline)

Python_add_library(_cpu MODULE WITH_SOABI cpu.cpp)
target_link_libraries(_cpu PRIVATE fairband::fairband)
target_compile_options(_cpu PRIVATE ${FAIRBAND_FLAGS})
install(TARGETS _cpu LIBRARY DESTINATION fairband)

if(FAIRBAND_X86_64)
  add_core(_core_avx2 ${FAIRBAND_AVX2_FLAGS})
  target_compile_definitions(_cpu PRIVATE FAIRBAND_HAS_AVX2_MODULE)
endif()
