set(topics bands misuse hostile)
if(CMAKE_USE_PTHREADS_INIT)
  list(APPEND topics threads)
endif()
if(FAIRBAND_COUNT_ALLOCATIONS)
  list(APPEND topics allocations)
endif()

foreach(topic IN LISTS topics)
  add_executable(c_${topic} test_${topic}.c)
  target_link_libraries(c_${topic} PRIVATE fairband::c Threads::Threads $<$<BOOL:${UNIX}>:m>)
  target_compile_options(c_${topic} PRIVATE ${FAIRBAND_FLAGS})
  set_target_properties(c_${topic} PROPERTIES C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  if(FAIRBAND_SANITIZE)  # The program carries the sanitizer's run time, C++ parts included.
    set_target_properties(c_${topic} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
  set(cases "")
  if(FAIRBAND_SANITIZE AND topic STREQUAL "hostile")
    set(cases 0 500)  # of 7,000, since each is far slower there
  endif()
  add_test(NAME c_${topic} COMMAND c_${topic} ${cases})
  if(TARGET fairband_avx2)
    add_test(NAME c_${topic}_baseline COMMAND c_${topic} ${cases})
    set_tests_properties(c_${topic}_baseline PROPERTIES ENVIRONMENT FAIRBAND_CPU=baseline)
  endif()
endforeach()

# Only so that a hang is a failure: the test takes seconds, or a minute under a sanitizer.
set_tests_properties(c_hostile PROPERTIES TIMEOUT 1200)
