file(STRINGS include/fairband.h abi_line REGEX "define FAIRBAND_ABI_VERSION ")
string(REGEX MATCH "[0-9]+" abi_version "${abi_line}")

function(fairband_add_library name)
  add_library(${name} SHARED ${ARGN})
  target_include_directories(
    ${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${name} PRIVATE fairband::fairband)
  target_compile_definitions(${name} PRIVATE FAIRBAND_BUILDING_LIBRARY ${FAIRBAND_SMALL_STACK})
  target_compile_options(${name} PRIVATE ${FAIRBAND_FLAGS})
  set_target_properties(${name} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(APPLE)
    target_link_options(${name} PRIVATE "LINKER:-exported_symbol,_fairband_*")
  elseif(NOT WIN32)
    target_link_options(
      ${name} PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
  endif()
  install(TARGETS ${name} EXPORT fairbandCTargets)
endfunction()

fairband_add_library(fairband_c library.cpp engine.cpp)
add_library(fairband::c ALIAS fairband_c)
set_target_properties(
  fairband_c PROPERTIES OUTPUT_NAME fairband EXPORT_NAME c SOVERSION ${abi_version}
                        VERSION ${abi_version}.${PROJECT_VERSION})
install(FILES include/fairband.h TYPE INCLUDE)

# engine.hpp says why this is a library of its own. It is private, and tied to this very release.
if(FAIRBAND_X86_64 AND FAIRBAND_C_AVX2)
  fairband_add_library(fairband_avx2 engine.cpp)
  target_compile_definitions(fairband_avx2 PRIVATE FAIRBAND_AVX2_ENGINE)
  target_compile_options(fairband_avx2 PRIVATE ${FAIRBAND_AVX2_FLAGS})
  set_target_properties(fairband_avx2 PROPERTIES OUTPUT_NAME fairband_avx2-${PROJECT_VERSION})
  target_link_libraries(fairband_c PRIVATE fairband_avx2)
  target_compile_definitions(fairband_c PRIVATE FAIRBAND_HAS_AVX2_ENGINE)
  set_property(TARGET fairband_c APPEND PROPERTY INSTALL_RPATH
               "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
endif()

install(EXPORT fairbandCTargets NAMESPACE fairband:: DESTINATION ${FAIRBAND_CMAKE_DIR})

# Paths start from the file itself, so that `cmake --install --prefix` and moving the tree work.
file(RELATIVE_PATH up "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
string(REGEX REPLACE "/$" "" up "${up}")
configure_file(fairband.pc.in fairband.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fairband.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
