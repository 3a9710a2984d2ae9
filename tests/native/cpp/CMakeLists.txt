# Every header twice, after the macros of <windows.h>, or after copies of the worst of them.
set(include_dir ${PROJECT_SOURCE_DIR}/cpp/include)
file(GLOB_RECURSE includes CONFIGURE_DEPENDS RELATIVE ${include_dir} ${include_dir}/*.hpp)
list(TRANSFORM includes REPLACE ".+" "#include <\\0>\n")
string(JOIN "" includes ${includes} ${includes})
file(CONFIGURE OUTPUT every_header.hpp CONTENT "#ifdef _WIN32
#include <windows.h>
#else
#define near
#define far
#endif
${includes}")

# Counting replaces malloc, which takes glibc, and which the sanitizers do as well.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__GLIBC__ cstdlib FAIRBAND_GLIBC)
if(FAIRBAND_GLIBC AND NOT FAIRBAND_SANITIZE AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(FAIRBAND_COUNT_ALLOCATIONS ON PARENT_SCOPE)
  add_compile_definitions(FAIRBAND_COUNT_ALLOCATIONS)
endif()

# The tests are about results, and optimising would take longer than it saves. GCC's -Og is free.
set(optimisation $<$<CXX_COMPILER_ID:GNU>:-Og> $<$<CXX_COMPILER_ID:Clang,AppleClang>:-O0>)

# Further arguments are compiler flags.
function(fairband_add_cpp_test name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fairband::fairband)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_options(${name} PRIVATE ${FAIRBAND_FLAGS} ${optimisation} ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

fairband_add_cpp_test(cpp_baseline main.cpp)
if(FAIRBAND_X86_64)
  fairband_add_cpp_test(cpp_plain plain.cpp)
endif()
if(FAIRBAND_X86_64 AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("
    #include \"${include_dir}/fairband/detail/numerics/cpu.hpp\"
    int main() { return fairband::detail::cpu_has_avx2() ? 0 : 1; }" FAIRBAND_RUNS_AVX2)
endif()
if(FAIRBAND_RUNS_AVX2)
  fairband_add_cpp_test(cpp_avx2 main.cpp ${FAIRBAND_AVX2_FLAGS})
endif()
