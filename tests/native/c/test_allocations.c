/* The C interface adds no allocation to a reused workspace. Needs glibc, to replace malloc. */
#include "check.h"

enum { N = 30, M = 41 };

static volatile long allocations;

void* __libc_malloc(size_t size);

void* malloc(size_t size) {
  ++allocations;
  return __libc_malloc(size);
}

int main(void) {
  double x[N * M], upper[M];
  const fairband_matrix curves = fairband_row_major(x, N, M);
  fairband_band band = {.size = sizeof band, .length = M, .upper = upper};
  fairband_workspace* workspace = NULL;
  fairband_error error;
  CHECK(fairband_workspace_create(NULL, M, NULL, &workspace, &error) == FAIRBAND_OK);
  for (uint64_t round = 0; round < 10; ++round) {
    fill_curves(x, N, M, round);
    const long before = allocations;
    CHECK(fairband_mean_band(workspace, &curves, &band, &error) == FAIRBAND_OK);
    CHECK((allocations > before) == (round == 0));
  }
  fairband_workspace_destroy(workspace);
  return report();
}
