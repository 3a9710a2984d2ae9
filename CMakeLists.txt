cmake_minimum_required(VERSION 3.18...4.0)

file(STRINGS cpp/include/fairband/version.hpp version_line REGEX "define FAIRBAND_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(fairband VERSION ${version} LANGUAGES C CXX)

set(wheel OFF)
if(SKBUILD)
  set(wheel ON)
endif()
option(FAIRBAND_PYTHON "Build the Python extension modules" ${wheel})
set(standalone OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  if(NOT FAIRBAND_PYTHON)
    set(standalone ON)
  endif()
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
  endif()
endif()
option(FAIRBAND_C_LIBRARY "Build the C library" ${standalone})
option(FAIRBAND_C_AVX2 "On x86-64, give the C library an AVX2 path as well" ON)
option(FAIRBAND_TESTS "Build the C++ and C tests" ${standalone})
option(FAIRBAND_WERROR "Treat compiler warnings as errors" OFF)
set(FAIRBAND_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(SKBUILD)  # The wheel keeps everything inside the package.
  set(CMAKE_INSTALL_INCLUDEDIR fairband/include)
  set(FAIRBAND_CMAKE_DIR fairband/share/cmake/fairband)
else()
  include(GNUInstallDirs)
  set(FAIRBAND_CMAKE_DIR ${CMAKE_INSTALL_LIBDIR}/cmake/fairband)
endif()

if(FAIRBAND_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(Threads REQUIRED)
include(cpp/cmake/Eigen.cmake)
include(cpp/cmake/Flags.cmake)

add_library(fairband INTERFACE)
add_library(fairband::fairband ALIAS fairband)
target_include_directories(
  fairband INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
                     $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(fairband INTERFACE cxx_std_17)
# In C++17, MSVC's default parser refuses a lambda that reads a constexpr local without capturing
# it. The option needs Visual Studio 2019 16.8. clang-cl has the ID Clang, and so does not get it.
target_compile_options(fairband INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/Zc:lambda>)
# Unoptimised, each inline function takes sections of its own: 45,000 for the whole core, which is
# more than an ordinary Windows object holds. Clang turns to the big format by itself.
target_compile_options(
  fairband INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/bigobj>
  "$<$<AND:$<PLATFORM_ID:Windows>,$<COMPILE_LANG_AND_ID:CXX,GNU>>:-Wa,-mbig-obj>")
target_link_libraries(fairband INTERFACE Eigen3::Eigen Threads::Threads)
include(cpp/cmake/Install.cmake)

if(FAIRBAND_PYTHON)
  add_subdirectory(cpp/bindings)
endif()
if(WIN32 AND FAIRBAND_TESTS)  # A program finds its DLLs beside itself.
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
if(FAIRBAND_C_LIBRARY)
  add_subdirectory(cpp/capi)
endif()
if(FAIRBAND_TESTS)
  enable_testing()
  add_subdirectory(tests/native/cpp)
  add_executable(core_benchmark EXCLUDE_FROM_ALL bench/core.cpp)
  target_link_libraries(core_benchmark PRIVATE fairband::fairband)
  target_compile_options(core_benchmark PRIVATE ${FAIRBAND_FLAGS}
                         "$<$<BOOL:${FAIRBAND_RUNS_AVX2}>:${FAIRBAND_AVX2_FLAGS}>")
  if(FAIRBAND_C_LIBRARY)
    add_subdirectory(tests/native/c)
  endif()
endif()
