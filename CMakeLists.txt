cmake_minimum_required(VERSION 3.18...4.0)

file(STRINGS cpp/include/fairband/version.hpp version_line REGEX "define FAIRBAND_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(fairband VERSION ${version} LANGUAGES C CXX)

option(FAIRBAND_PYTHON "Build the Python extension modules" ${SKBUILD})
option(FAIRBAND_WERROR "Treat compiler warnings as errors" OFF)

if(FAIRBAND_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()

# A system Eigen if there is one, else the cmeel-eigen wheel from the build requirements.
find_package(Eigen3 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  if(FAIRBAND_PYTHON)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c "import sys; print(';'.join(p + '/cmeel.prefix' for p in sys.path), end='')"
      OUTPUT_VARIABLE wheel_prefixes)
  endif()
  find_package(Eigen3 REQUIRED NO_MODULE PATHS ${wheel_prefixes})
endif()
find_package(Threads REQUIRED)

add_library(fairband INTERFACE)
add_library(fairband::fairband ALIAS fairband)
target_include_directories(fairband INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
target_compile_features(fairband INTERFACE cxx_std_17)
target_link_libraries(fairband INTERFACE Eigen3::Eigen Threads::Threads)

if(MSVC)
  set(FAIRBAND_FLAGS /W3 /bigobj)
  set(FAIRBAND_AVX2_FLAGS /arch:AVX2)
else()
  set(FAIRBAND_FLAGS -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno $<$<BOOL:${FAIRBAND_WERROR}>:-Werror>)
  set(FAIRBAND_AVX2_FLAGS -mavx2 -mfma)
endif()

if(FAIRBAND_PYTHON)
  add_subdirectory(cpp/bindings)
endif()
