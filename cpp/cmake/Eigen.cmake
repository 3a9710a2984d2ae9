# Finds Eigen: the system's if there is one, else that of the cmeel-eigen wheel.
if(TARGET Eigen3::Eigen)  # The project that added this one has chosen already.
  return()
endif()

find_package(Eigen3 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  if(NOT Python_Interpreter_FOUND)
    find_package(Python QUIET COMPONENTS Interpreter)
  endif()
  if(Python_Interpreter_FOUND)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c
              "import sys; print(';'.join(p + '/cmeel.prefix' for p in sys.path if p), end='')"
      OUTPUT_VARIABLE wheel_prefixes)
    string(REPLACE "\\" "/" wheel_prefixes "${wheel_prefixes}")
    find_package(Eigen3 QUIET NO_MODULE PATHS ${wheel_prefixes})
  endif()
endif()
if(NOT Eigen3_FOUND)
  message(
    FATAL_ERROR
      "fairband needs Eigen. Install it (apt-get install libeigen3-dev, brew install eigen, or "
      "pip install cmeel-eigen), or set Eigen3_DIR to the folder that holds Eigen3Config.cmake.")
endif()
message(STATUS "fairband: Eigen ${Eigen3_VERSION} from ${Eigen3_DIR}")
