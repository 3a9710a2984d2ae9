// Whether this machine can run code compiled for AVX2 and FMA. Compile callers for the baseline.
#pragma once

#include <cstdlib>
#include <cstring>

#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>
#endif

namespace fairband::detail {

inline bool cpu_has_avx2() {
#if defined(_MSC_VER) && defined(_M_X64)
  int leaf1[4];
  int leaf7[4];
  __cpuid(leaf1, 1);
  __cpuidex(leaf7, 7, 0);
  constexpr int fma_osxsave_avx = (1 << 12) | (1 << 27) | (1 << 28);
  return (leaf1[2] & fma_osxsave_avx) == fma_osxsave_avx && (_xgetbv(0) & 6) == 6 &&
         (leaf7[1] & (1 << 5)) != 0;
#elif defined(__x86_64__)
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

/// The same, unless the environment says FAIRBAND_CPU=baseline.
inline bool use_avx2() {
  const char* choice = std::getenv("FAIRBAND_CPU");
  return (choice == nullptr || std::strcmp(choice, "baseline") != 0) && cpu_has_avx2();
}

}  // namespace fairband::detail
