# Compiler flags for fairband's own programs and libraries. None of them reaches a user's target.
if(MSVC)
  set(FAIRBAND_FLAGS /W3 $<$<BOOL:${FAIRBAND_WERROR}>:/WX>)
  set(FAIRBAND_AVX2_FLAGS /arch:AVX2)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
else()
  # The hot loops are vectorised by hand, so -O3 would only take longer to compile.
  set(FAIRBAND_FLAGS -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno $<$<CONFIG:Release>:-O2>
                     $<$<BOOL:${FAIRBAND_WERROR}>:-Werror>)
  set(FAIRBAND_AVX2_FLAGS -mavx2 -mfma)
  # GCC then collects no garbage until its heap holds a gigabyte. Collecting took 4 % of the time to
  # compile a Python module, and with this setting the compiler's memory peaked at 1.6 GB.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    list(APPEND FAIRBAND_FLAGS $<$<COMPILE_LANGUAGE:CXX>:--param=ggc-min-heapsize=1000000>)
  endif()
endif()

# Eigen's default is 128 KiB for each of two buffers, and a caller's thread may have 128 KiB in all.
set(FAIRBAND_SMALL_STACK EIGEN_STACK_ALLOCATION_LIMIT=16384)

if(FAIRBAND_SANITIZE)
  add_compile_options(-fsanitize=${FAIRBAND_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${FAIRBAND_SANITIZE})
endif()

# Asks the compiler, because the system's name for the processor is wrong when cross-compiling.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !(defined(__x86_64__) || defined(_M_X64)) || defined(_M_ARM64EC)
  #error
  #endif
  int main() {}" FAIRBAND_X86_64)

# Windows aligns its stack to 16 bytes, but GCC spills AVX registers there with moves that need 32
# (GCC bug 54412). Some distributions patch their GCC; the assembler mends the others' output.
if(MINGW AND FAIRBAND_X86_64 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-Wa,-muse-unaligned-vector-move FAIRBAND_UNALIGNED_MOVES)
  if(FAIRBAND_UNALIGNED_MOVES)
    list(APPEND FAIRBAND_AVX2_FLAGS -Wa,-muse-unaligned-vector-move)
  else()
    message(STATUS "fairband: no AVX2 path, since with MinGW's GCC it needs binutils 2.38")
    set(FAIRBAND_X86_64 OFF)
  endif()
endif()
