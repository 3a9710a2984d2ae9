// The packs in plain C++ on x86-64. They are as wide as SSE2's, so that where each operation is
// right, the kernels are too. On other processors they are the only packs, and main.cpp tests all.
#define FAIRBAND_NO_INTRINSICS
#include "test_packs.cpp"

int main() {
  test_packs();
  return check::report();
}
