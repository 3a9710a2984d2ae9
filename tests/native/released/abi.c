/* The C ABI of release 0.1.0 on 64-bit platforms. It holds if this file compiles. */
#include <fairband.h>

#define HOLDS(claim) _Static_assert(claim, #claim)
#define TYPED(expression, ...) HOLDS(_Generic(expression, __VA_ARGS__: 1, default: 0))
#define FUNCTION(result, name, ...) TYPED(&name, result (*)(__VA_ARGS__))
#define FIELD(owner, offset, type, name)  \
  HOLDS(offsetof(owner, name) == offset); \
  TYPED(&((owner*)0)->name, type*)

HOLDS(FAIRBAND_ABI_VERSION == 1);
TYPED((fairband_status)0, int32_t);

HOLDS(FAIRBAND_OK == 0);
HOLDS(FAIRBAND_NULL_POINTER == 1);
HOLDS(FAIRBAND_INVALID_LAYOUT == 2);
HOLDS(FAIRBAND_INVALID_OPTION == 3);
HOLDS(FAIRBAND_INVALID_GRID == 4);
HOLDS(FAIRBAND_INVALID_DATA == 5);
HOLDS(FAIRBAND_SHAPE_MISMATCH == 6);
HOLDS(FAIRBAND_TOO_LITTLE_DATA == 7);
HOLDS(FAIRBAND_NOT_ESTIMABLE == 8);
HOLDS(FAIRBAND_UNSUPPORTED == 9);
HOLDS(FAIRBAND_NO_SOLUTION == 10);
HOLDS(FAIRBAND_NO_CONVERGENCE == 11);
HOLDS(FAIRBAND_NO_BAND == 12);
HOLDS(FAIRBAND_OUT_OF_MEMORY == 13);
HOLDS(FAIRBAND_INTERNAL_ERROR == 14);
HOLDS(FAIRBAND_FLOAT64 == 0);
HOLDS(FAIRBAND_FLOAT32 == 1);
HOLDS(FAIRBAND_DEFAULT == 0);
HOLDS(FAIRBAND_SHAPE_LINEAR == 1);
HOLDS(FAIRBAND_SHAPE_STEP == 2);
HOLDS(FAIRBAND_TWO_SIDED == 1);
HOLDS(FAIRBAND_GREATER == 2);
HOLDS(FAIRBAND_LESS == 3);
HOLDS(FAIRBAND_DIST_STUDENT == 1);
HOLDS(FAIRBAND_DIST_ELLIPTICAL_T == 2);
HOLDS(FAIRBAND_DIST_NORMAL == 3);
HOLDS(FAIRBAND_ROUGHNESS_CENTRAL == 1);
HOLDS(FAIRBAND_ROUGHNESS_ADJACENT == 2);
HOLDS(FAIRBAND_FRAGMENTS_LOCAL == 1);
HOLDS(FAIRBAND_FRAGMENTS_PAPER == 2);
HOLDS(FAIRBAND_METHOD_FAIR == 1);
HOLDS(FAIRBAND_METHOD_NARROWEST == 2);
HOLDS(FAIRBAND_METHOD_MULTIPLIER == 3);
HOLDS(FAIRBAND_METHOD_PARAMETRIC == 4);
HOLDS(FAIRBAND_METHOD_ELLIPSOID == 5);
HOLDS(FAIRBAND_METHOD_GKF == 6);
HOLDS(FAIRBAND_METHOD_POINTWISE == 7);
HOLDS(FAIRBAND_POINT_USABLE == 0);
HOLDS(FAIRBAND_POINT_NO_SPREAD == 1);
HOLDS(FAIRBAND_POINT_TOO_FEW_CURVES == 2);
HOLDS(FAIRBAND_VARIANCES_WELCH == 1);
HOLDS(FAIRBAND_VARIANCES_POOLED == 2);

HOLDS(sizeof(fairband_error) == 512);
TYPED(&((fairband_error*)0)->message, char (*)[512]);

FIELD(fairband_matrix, 0, const void*, data);
FIELD(fairband_matrix, 8, size_t, length);
FIELD(fairband_matrix, 16, size_t, rows);
FIELD(fairband_matrix, 24, size_t, columns);
FIELD(fairband_matrix, 32, ptrdiff_t, row_stride);
FIELD(fairband_matrix, 40, ptrdiff_t, column_stride);
FIELD(fairband_matrix, 48, int32_t, type);
HOLDS(sizeof(fairband_matrix) == 56);
/* A field added in the padding would keep that size, but be left out here. */
#pragma GCC diagnostic error "-Wmissing-field-initializers"
const fairband_matrix whole = {NULL, 1, 1, 1, 1, 1, FAIRBAND_FLOAT64};

FIELD(fairband_options, 0, size_t, size);
FIELD(fairband_options, 8, double, confidence_level);
FIELD(fairband_options, 16, int64_t, intervals);
FIELD(fairband_options, 24, int64_t, min_count);
FIELD(fairband_options, 32, int64_t, n_resamples);
FIELD(fairband_options, 40, uint64_t, seed);
FIELD(fairband_options, 48, const double*, knots);
FIELD(fairband_options, 56, size_t, knots_length);
FIELD(fairband_options, 64, const double*, shares);
FIELD(fairband_options, 72, size_t, shares_length);
FIELD(fairband_options, 80, const double*, known_roughness);
FIELD(fairband_options, 88, size_t, known_roughness_length);
FIELD(fairband_options, 96, int32_t, shape);
FIELD(fairband_options, 100, int32_t, alternative);
FIELD(fairband_options, 104, int32_t, dist);
FIELD(fairband_options, 108, int32_t, roughness);
FIELD(fairband_options, 112, int32_t, fragments);
FIELD(fairband_options, 116, int32_t, method);

FIELD(fairband_band, 0, size_t, size);
FIELD(fairband_band, 8, size_t, length);
FIELD(fairband_band, 16, double*, estimate);
FIELD(fairband_band, 24, double*, standard_error);
FIELD(fairband_band, 32, double*, lower);
FIELD(fairband_band, 40, double*, upper);
FIELD(fairband_band, 48, double*, critical);
FIELD(fairband_band, 56, double*, roughness);
FIELD(fairband_band, 64, double*, local_df);
FIELD(fairband_band, 72, uint8_t*, point_status);
FIELD(fairband_band, 80, double, df);
FIELD(fairband_band, 88, double, price_of_fairness);
FIELD(fairband_band, 96, int64_t, curves);
FIELD(fairband_band, 104, int64_t, dropped);

FUNCTION(int32_t, fairband_abi_version, void);
FUNCTION(const char*, fairband_version, void);
FUNCTION(const char*, fairband_cpu_path, void);
FUNCTION(const char*, fairband_status_message, fairband_status);
FUNCTION(fairband_matrix, fairband_row_major, const double*, size_t, size_t);
FUNCTION(fairband_matrix, fairband_column_major, const double*, size_t, size_t);
FUNCTION(fairband_status, fairband_options_init, fairband_options*, size_t);
FUNCTION(fairband_status, fairband_workspace_create, const double*, size_t, const fairband_options*,
         fairband_workspace**, fairband_error*);
FUNCTION(void, fairband_workspace_destroy, fairband_workspace*);
FUNCTION(fairband_status, fairband_mean_band, fairband_workspace*, const fairband_matrix*,
         fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_paired_band, fairband_workspace*, const fairband_matrix*,
         const fairband_matrix*, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_difference_band, fairband_workspace*, const fairband_matrix*,
         const fairband_matrix*, int32_t, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_band_from_covariance, fairband_workspace*, const double*, size_t,
         const fairband_matrix*, double, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_band_from_standard_error, fairband_workspace*, const double*,
         const double*, size_t, double, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_band_from_replicates, fairband_workspace*, const double*, size_t,
         const fairband_matrix*, double, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_critical_values, const fairband_workspace*, double, double*,
         size_t, fairband_error*);
FUNCTION(fairband_status, fairband_pvalues, const fairband_workspace*, const double*, size_t,
         double*, size_t, double*, fairband_error*);
FUNCTION(fairband_status, fairband_accumulator_create, size_t, fairband_accumulator**,
         fairband_error*);
FUNCTION(void, fairband_accumulator_destroy, fairband_accumulator*);
FUNCTION(fairband_status, fairband_accumulator_update, fairband_accumulator*,
         const fairband_matrix*, fairband_error*);
FUNCTION(fairband_status, fairband_accumulator_merge, fairband_accumulator*,
         const fairband_accumulator*, fairband_error*);
FUNCTION(fairband_status, fairband_accumulated_mean_band, fairband_workspace*,
         const fairband_accumulator*, fairband_band*, fairband_error*);
FUNCTION(fairband_status, fairband_accumulated_difference_band, fairband_workspace*,
         const fairband_accumulator*, const fairband_accumulator*, int32_t, fairband_band*,
         fairband_error*);
