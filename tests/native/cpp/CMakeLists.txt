# The tests are about results, and the core compiles much faster at a low level of optimisation.
if(NOT MSVC AND NOT FAIRBAND_SANITIZE)
  add_compile_options($<$<CONFIG:Release,RelWithDebInfo>:-O1>)
endif()

# Further arguments are compiler flags.
function(fairband_add_cpp_test name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fairband::fairband)
  target_compile_options(${name} PRIVATE ${FAIRBAND_FLAGS} ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

if(FAIRBAND_X86_64 AND NOT CMAKE_CROSSCOMPILING)
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("
    #include \"${PROJECT_SOURCE_DIR}/cpp/include/fairband/detail/cpu.hpp\"
    int main() { return fairband::detail::cpu_has_avx2() ? 0 : 1; }" FAIRBAND_RUNS_AVX2)
endif()

foreach(topic numerics bands)
  fairband_add_cpp_test(cpp_${topic} test_${topic}.cpp)
  if(FAIRBAND_X86_64)  # Elsewhere the plain C++ kernels are the only ones.
    fairband_add_cpp_test(cpp_${topic}_plain test_${topic}.cpp -DFAIRBAND_NO_INTRINSICS)
  endif()
  if(FAIRBAND_RUNS_AVX2)
    fairband_add_cpp_test(cpp_${topic}_avx2 test_${topic}.cpp ${FAIRBAND_AVX2_FLAGS})
  endif()
endforeach()

# It replaces malloc, which takes glibc, and which the sanitizers do as well.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__GLIBC__ cstdlib FAIRBAND_GLIBC)
if(FAIRBAND_GLIBC AND NOT FAIRBAND_SANITIZE AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  fairband_add_cpp_test(cpp_allocations test_allocations.cpp)
endif()

# Two units that each include every header twice: a definition that is not inline fails to link.
set(include_dir ${PROJECT_SOURCE_DIR}/cpp/include)
file(GLOB_RECURSE includes CONFIGURE_DEPENDS RELATIVE ${include_dir} ${include_dir}/*.hpp)
list(TRANSFORM includes REPLACE ".+" "#include <\\0>\n")
string(JOIN "" includes ${includes} ${includes})
file(CONFIGURE OUTPUT first_unit.cpp CONTENT "${includes}")
file(CONFIGURE OUTPUT second_unit.cpp CONTENT "${includes}int main() {}\n")
fairband_add_cpp_test(cpp_linked_twice ${CMAKE_CURRENT_BINARY_DIR}/first_unit.cpp)
target_sources(cpp_linked_twice PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/second_unit.cpp)
