/* fairband's C interface: simultaneous confidence bands for curves. C99.
 *
 * Ownership. The caller owns every array and struct, and the library keeps no pointer to one after
 * a call returns. The library owns what lies behind a handle, until that is destroyed.
 *
 * Errors. A function that can fail returns a status, and explains it in `error` unless that is
 * NULL. A failed call writes to no output array and leaves accumulators as they were.
 *
 * Threads. A handle may be used by one thread at a time, or by many that all take it as const.
 *
 * Compatibility. Within one FAIRBAND_ABI_VERSION, a release may add functions, constants, and
 * fields at the end of the structs that start with their size; a new field that is zero changes
 * nothing. All else is fixed. Treat any status but FAIRBAND_OK as a failure, even an unknown one.
 */
#ifndef FAIRBAND_H
#define FAIRBAND_H

#include <stddef.h>
#include <stdint.h>

#if !defined(_WIN32)
#define FAIRBAND_API __attribute__((visibility("default")))
#elif defined(FAIRBAND_BUILDING_LIBRARY)
#define FAIRBAND_API __declspec(dllexport)
#else
#define FAIRBAND_API __declspec(dllimport)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The library ---- */

#define FAIRBAND_ABI_VERSION 1

/* The FAIRBAND_ABI_VERSION that the loaded library was built with. */
FAIRBAND_API int32_t fairband_abi_version(void);

/* The release, such as "1.2.3". This and all other returned strings are static. */
FAIRBAND_API const char* fairband_version(void);

/* "avx2" or "baseline". It is chosen once, on first use; FAIRBAND_CPU=baseline in the environment
 * forces the second. */
FAIRBAND_API const char* fairband_cpu_path(void);

/* ---- Errors ---- */

typedef int32_t fairband_status;
enum {
  FAIRBAND_OK = 0,
  FAIRBAND_NULL_POINTER = 1,    /* A required pointer is NULL. */
  FAIRBAND_INVALID_LAYOUT = 2,  /* A struct size, length, stride, type or alignment is wrong. */
  FAIRBAND_INVALID_OPTION = 3,  /* An option is out of its range. */
  FAIRBAND_INVALID_GRID = 4,    /* The grid is not finite and increasing. */
  FAIRBAND_INVALID_DATA = 5,    /* The data hold a value that no band can be made from. */
  FAIRBAND_SHAPE_MISMATCH = 6,  /* Two arguments disagree about a length. */
  FAIRBAND_TOO_LITTLE_DATA = 7, /* Too few curves or resamples, or no usable point. */
  FAIRBAND_NOT_ESTIMABLE = 8,   /* The design cannot estimate what is asked. */
  FAIRBAND_UNSUPPORTED = 9,     /* The method, design or release cannot honour the request. */
  FAIRBAND_NO_SOLUTION = 10,    /* No finite critical value of the asked shape exists. */
  FAIRBAND_NO_CONVERGENCE = 11, /* A quadrature or an iteration missed its tolerance. */
  FAIRBAND_NO_BAND = 12,        /* The workspace holds no band to test. */
  FAIRBAND_OUT_OF_MEMORY = 13,
  FAIRBAND_INTERNAL_ERROR = 14 /* A fault in the library. */
};

/* What a status means in general. Never NULL. */
FAIRBAND_API const char* fairband_status_message(fairband_status status);

/* The argument, the cause and the remedy of one failure; empty after a success. The wording may
 * change between releases. */
typedef struct fairband_error {
  char message[512];
} fairband_error;

/* ---- Data ---- */

enum { FAIRBAND_FLOAT64 = 0, FAIRBAND_FLOAT32 = 1 };

/* A matrix in any layout, read in place. A row is a curve, and NaN marks a missing value.
 *
 * Entry (i, k) is data[i * row_stride + k * column_stride]. A negative stride walks its axis from
 * the far end, as in BLAS, so `data` is always the lowest address. */
typedef struct fairband_matrix {
  const void* data;
  size_t length; /* the elements that may be read at `data` */
  size_t rows;
  size_t columns;
  ptrdiff_t row_stride; /* in elements, not bytes */
  ptrdiff_t column_stride;
  int32_t type; /* FAIRBAND_FLOAT64 or FAIRBAND_FLOAT32 */
} fairband_matrix;

/* Doubles stored curve after curve, as in C. */
static inline fairband_matrix fairband_row_major(const double* data, size_t rows, size_t columns) {
  const fairband_matrix matrix = {data, rows * columns,  rows, columns, (ptrdiff_t)columns,
                                  1,    FAIRBAND_FLOAT64};
  return matrix;
}

/* Doubles stored point after point, as in Fortran, Julia and R. */
static inline fairband_matrix fairband_column_major(const double* data, size_t rows,
                                                    size_t columns) {
  const fairband_matrix matrix = {
      data, rows * columns, rows, columns, 1, (ptrdiff_t)rows, FAIRBAND_FLOAT64};
  return matrix;
}

/* ---- Options ---- */

enum { FAIRBAND_DEFAULT = 0 };
enum { FAIRBAND_SHAPE_LINEAR = 1, FAIRBAND_SHAPE_STEP = 2 };
enum { FAIRBAND_TWO_SIDED = 1, FAIRBAND_GREATER = 2, FAIRBAND_LESS = 3 };
enum { FAIRBAND_DIST_STUDENT = 1, FAIRBAND_DIST_ELLIPTICAL_T = 2, FAIRBAND_DIST_NORMAL = 3 };
enum { FAIRBAND_ROUGHNESS_CENTRAL = 1, FAIRBAND_ROUGHNESS_ADJACENT = 2 };
enum { FAIRBAND_FRAGMENTS_LOCAL = 1, FAIRBAND_FRAGMENTS_PAPER = 2 };
enum {
  FAIRBAND_METHOD_FAIR = 1,
  FAIRBAND_METHOD_NARROWEST = 2,
  FAIRBAND_METHOD_MULTIPLIER = 3,
  FAIRBAND_METHOD_PARAMETRIC = 4,
  FAIRBAND_METHOD_ELLIPSOID = 5,
  FAIRBAND_METHOD_GKF = 6,
  FAIRBAND_METHOD_POINTWISE = 7,
  FAIRBAND_METHOD_BONFERRONI = 8,
  FAIRBAND_METHOD_CONFORMAL = 9
};
enum { FAIRBAND_SKEW_BEND = 1, FAIRBAND_SKEW_IGNORE = 2 };

/* Start from fairband_options_init. After the level, zero or NULL stands for the default. An
 * option that a method or design cannot honour is an error. */
typedef struct fairband_options {
  size_t size;
  double confidence_level; /* 0.95 */
  int64_t intervals;       /* a count of equal intervals: one a share, else 4 */
  int64_t min_count;       /* the curves that a point needs: 5, or all if fewer */
  int64_t n_resamples;     /* for the resampling methods: 10000 */
  uint64_t seed;           /* for the resampling methods */
  const double* knots;     /* instead of a count: the interval ends, with both ends of the grid */
  size_t knots_length;
  const double* shares; /* a positive weight for each interval: its length */
  size_t shares_length;
  const double* known_roughness; /* instead of an estimate: a value for each grid point */
  size_t known_roughness_length;
  /* By default linear if the shares are equal, no interval is over 20 times as rough as the one
   * before it, and a solution exists; else step. */
  int32_t shape;
  int32_t alternative; /* two-sided */
  int32_t dist;        /* student */
  int32_t roughness;   /* central */
  int32_t fragments;   /* local */
  int32_t method;      /* fair */
  int32_t skew;        /* neither: only look, and raise FAIRBAND_DOUBT_SKEWED */
  int32_t reserved;    /* must be 0 */
} fairband_options;

/* Sets the defaults. Pass sizeof *options as `size`. */
FAIRBAND_API fairband_status fairband_options_init(fairband_options* options, size_t size);

/* ---- Workspaces ---- */

/* A grid and options, checked once, with buffers and the latest band. After the first call, fair
 * bands of one or two samples of the same shape allocate nothing. */
typedef struct fairband_workspace fairband_workspace;

/* A NULL `grid` stands for even points from 0 to 1, and NULL `options` for the defaults. There may
 * be 2 to 1e8 points. On failure *workspace is NULL. */
FAIRBAND_API fairband_status fairband_workspace_create(const double* grid, size_t points,
                                                       const fairband_options* options,
                                                       fairband_workspace** workspace,
                                                       fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_workspace_destroy(fairband_workspace* workspace);

/* ---- Bands ---- */

enum {
  FAIRBAND_POINT_USABLE = 0,
  FAIRBAND_POINT_NO_SPREAD = 1,     /* The band there is the estimate itself. */
  FAIRBAND_POINT_TOO_FEW_CURVES = 2 /* Its limits are NaN. */
};

/* What the data suggest is wrong with a band. Tell your user. */
enum {
  FAIRBAND_DOUBT_SKEWED = 1, /* It may miss its level; set skew, or for prediction the method. */
  FAIRBAND_DOUBT_ZERO_CURVE = 2, /* A curve is all zeros among curves that are not. */
  FAIRBAND_DOUBT_WRAPS = 4,      /* The values look like angles that wrap around. */
  FAIRBAND_DOUBT_SMALL_GROUP = 8 /* A group is too small for a covariance of its own. */
};

/* Where a band goes. Zero the struct, then set `size`, `length` and the arrays that you want. */
typedef struct fairband_band {
  size_t size;   /* sizeof(fairband_band) */
  size_t length; /* of each array: the number of grid points */
  double* estimate;
  double* standard_error;
  double* lower;
  double* upper;
  double* critical;
  double* roughness;
  double* local_df;
  uint8_t* point_status;
  /* Set by the library. */
  double df;                /* the smallest at a usable point */
  double price_of_fairness; /* the part of 1 - confidence_level left unspent by sharing it out */
  int64_t curves;           /* that went into the band; 0 if not known */
  int64_t dropped;          /* curves without any value */
  /* More arrays, again only if you want them. */
  double* critical_lower; /* how many standard errors each limit lies from the estimate; */
  double* critical_upper; /* without FAIRBAND_SKEW_BEND they equal `critical` */
  double* skewness;       /* NaN where it was not sought */
  uint64_t doubts;        /* set by the library: a sum of FAIRBAND_DOUBT_ flags */
} fairband_band;

FAIRBAND_API fairband_status fairband_mean_band(fairband_workspace* workspace,
                                                const fairband_matrix* x, fairband_band* band,
                                                fairband_error* error);

/* The mean of x - y, where row i of x is paired with row i of y. */
FAIRBAND_API fairband_status fairband_paired_band(fairband_workspace* workspace,
                                                  const fairband_matrix* x,
                                                  const fairband_matrix* y, fairband_band* band,
                                                  fairband_error* error);

enum { FAIRBAND_VARIANCES_WELCH = 1, FAIRBAND_VARIANCES_POOLED = 2 };

/* The mean of x minus the mean of y, for independent samples. The default `variances` is Welch. */
FAIRBAND_API fairband_status fairband_difference_band(fairband_workspace* workspace,
                                                      const fairband_matrix* x,
                                                      const fairband_matrix* y, int32_t variances,
                                                      fairband_band* band, fairband_error* error);

/* The band for contrast' beta(t) in y(t) = design beta(t) + error. `design` has a row for each
 * curve, and `contrast` a value for each of its columns. No intercept is added. */
FAIRBAND_API fairband_status fairband_regression_band(fairband_workspace* workspace,
                                                      const fairband_matrix* y,
                                                      const fairband_matrix* design,
                                                      const double* contrast, size_t length,
                                                      fairband_band* band, fairband_error* error);

/* The band that holds one new curve, whose row of the design is `at`. Without covariates, pass NULL
 * for both, and 0. */
FAIRBAND_API fairband_status fairband_prediction_band(fairband_workspace* workspace,
                                                      const fairband_matrix* x,
                                                      const fairband_matrix* design,
                                                      const double* at, size_t length,
                                                      fairband_band* band, fairband_error* error);

/* The next three are for any estimator that is close to Gaussian. `df` exceeds 1, and is INFINITY
 * if the spread is taken as known. */

/* `covariance` is that of the estimate, with NaN for entries that are not known. It is square, or
 * banded: entry (lag, k) belongs to the points k and k + lag, and is NaN past the end. */
FAIRBAND_API fairband_status fairband_band_from_covariance(fairband_workspace* workspace,
                                                           const double* estimate, size_t length,
                                                           const fairband_matrix* covariance,
                                                           double df, fairband_band* band,
                                                           fairband_error* error);

/* Both arrays have `length` values. Needs the option known_roughness, or a method without a
 * roughness, such as Bonferroni's. */
FAIRBAND_API fairband_status fairband_band_from_standard_error(
    fairband_workspace* workspace, const double* estimate, const double* standard_error,
    size_t length, double df, fairband_band* band, fairband_error* error);

/* The rows of `replicates` vary as the estimate does: bootstrap or posterior draws, say. */
FAIRBAND_API fairband_status fairband_band_from_replicates(fairband_workspace* workspace,
                                                           const double* estimate, size_t length,
                                                           const fairband_matrix* replicates,
                                                           double df, fairband_band* band,
                                                           fairband_error* error);

/* The critical value at each grid point, for the option known_roughness. */
FAIRBAND_API fairband_status fairband_critical_values(const fairband_workspace* workspace,
                                                      double df, double* critical, size_t length,
                                                      fairband_error* error);

/* Tests the workspace's latest band against `null_curve`, which is zero if NULL with a length of 0.
 * A failed attempt at a band leaves none to test.
 *
 * `pvalues` gets the adjusted p-value at each point, or NaN where that is not usable. It is at most
 * 1 - confidence_level exactly where the band excludes the null. `global_pvalue` gets the smallest,
 * unless it is NULL. */
FAIRBAND_API fairband_status fairband_pvalues(const fairband_workspace* workspace,
                                              const double* null_curve, size_t null_length,
                                              double* pvalues, size_t length, double* global_pvalue,
                                              fairband_error* error);

/* A maximal stretch on which a test rejects. */
typedef struct fairband_region {
  double start; /* both ends are interpolated between grid points */
  double stop;
  double level;          /* alpha times the shares of the intervals that it touches */
  double pvalue;         /* the smallest adjusted one in it */
  double peak;           /* the grid point where the statistic is largest in size, */
  double peak_statistic; /* and its value there */
  int32_t sign;          /* +1 if the band lies above the null, -1 if below, and 0 for an effect */
} fairband_region;

/* The regions where the latest band excludes `null_curve`, which is as for fairband_pvalues.
 * `*count` gets their number, and `regions` the first `capacity` of them; it may be NULL if that is
 * 0. There are never more regions than grid points. */
FAIRBAND_API fairband_status fairband_regions(const fairband_workspace* workspace,
                                              const double* null_curve, size_t null_length,
                                              fairband_region* regions, size_t capacity,
                                              size_t* count, fairband_error* error);

/* ---- Experiments ---- */

/* A name is only for messages, and may be NULL. The arrays have a value for each curve. */
typedef struct fairband_factor {
  const char* name;
  const int64_t* codes; /* the levels, counted from 0 with none left out */
  size_t length;
} fairband_factor;

/* It belongs to the trials if it varies within any subject, and otherwise to the subjects. */
typedef struct fairband_covariate {
  const char* name;
  const double* values;
  size_t length;
} fairband_covariate;

/* Zero the struct, then set `size` and what you have. */
typedef struct fairband_variables {
  size_t size; /* sizeof(fairband_variables) */
  const fairband_factor* between;
  size_t between_length;
  const fairband_factor* within;
  size_t within_length;
  const fairband_covariate* covariates;
  size_t covariates_length;
  const fairband_factor* subject; /* NULL if each curve is a subject */
} fairband_variables;

/* Groups, repeated measures and covariates, reduced to each subject's own means and slopes. */
typedef struct fairband_experiment fairband_experiment;

/* `components` has a matrix of curves for each of `count` components, such as x, y and z. On
 * failure *experiment is NULL. */
FAIRBAND_API fairband_status fairband_experiment_create(const fairband_matrix* components,
                                                        size_t count,
                                                        const fairband_variables* variables,
                                                        fairband_experiment** experiment,
                                                        fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_experiment_destroy(fairband_experiment* experiment);

enum { FAIRBAND_ASSUME_EQUAL_VARIANCES = 1, FAIRBAND_ASSUME_SPHERICITY = 2 };

/* Where the test of an effect goes. Zero the struct, then set `size`, `length` and the arrays that
 * you want. They get NaN at points that are not usable. */
typedef struct fairband_effect {
  size_t size;       /* sizeof(fairband_effect) */
  size_t length;     /* of the next four arrays: the number of grid points */
  double* statistic; /* F */
  double* critical;  /* the threshold, on the same scale */
  double* pvalues;   /* adjusted */
  double* local_df;  /* of the denominator */
  fairband_region* regions;
  size_t regions_capacity;
  /* Set by the library. */
  size_t regions_count; /* which may exceed the capacity */
  double numerator_df;
  double denominator_df; /* the smallest at a usable point */
  double pvalue;         /* the smallest */
  int64_t subjects;      /* that went into it */
  int64_t left_out;      /* subjects that lack a condition which it needs */
  uint64_t doubts;       /* a sum of FAIRBAND_DOUBT_ flags */
} fairband_effect;

/* Tests one effect, with the workspace's grid and options. `term` has a bit for each of its
 * variables, counted through between, within and covariates: with one between and one within
 * factor, 1 and 2 are their main effects, 3 is their interaction and 0 the intercept.
 * `assumptions` is a sum of FAIRBAND_ASSUME_ flags. */
FAIRBAND_API fairband_status fairband_test_effect(const fairband_workspace* workspace,
                                                  const fairband_experiment* experiment,
                                                  uint64_t term, int32_t assumptions,
                                                  fairband_effect* effect, fairband_error* error);

/* ---- Accumulators ---- */

/* A sample that arrives in pieces, in O(points) memory. It keeps moments, not curves, so it does
 * not serve the multiplier, parametric and ellipsoid methods. */
typedef struct fairband_accumulator fairband_accumulator;

/* On failure *accumulator is NULL. */
FAIRBAND_API fairband_status fairband_accumulator_create(size_t points,
                                                         fairband_accumulator** accumulator,
                                                         fairband_error* error);

/* Accepts NULL. */
FAIRBAND_API void fairband_accumulator_destroy(fairband_accumulator* accumulator);

/* Adds the rows of x. */
FAIRBAND_API fairband_status fairband_accumulator_update(fairband_accumulator* accumulator,
                                                         const fairband_matrix* x,
                                                         fairband_error* error);

/* Adds all that `other` has seen. */
FAIRBAND_API fairband_status fairband_accumulator_merge(fairband_accumulator* accumulator,
                                                        const fairband_accumulator* other,
                                                        fairband_error* error);

/* As fairband_mean_band, for the curves seen so far. */
FAIRBAND_API fairband_status fairband_accumulated_mean_band(fairband_workspace* workspace,
                                                            const fairband_accumulator* x,
                                                            fairband_band* band,
                                                            fairband_error* error);

/* As fairband_difference_band, for the curves seen so far. */
FAIRBAND_API fairband_status fairband_accumulated_difference_band(
    fairband_workspace* workspace, const fairband_accumulator* x, const fairband_accumulator* y,
    int32_t variances, fairband_band* band, fairband_error* error);

#ifdef __cplusplus
}
#endif

#endif /* FAIRBAND_H */
