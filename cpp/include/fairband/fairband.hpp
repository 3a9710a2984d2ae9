// fairband: fast and fair simultaneous confidence bands for curves.
//
// The method is that of D. Liebl and M. Reimherr, "Fast and fair simultaneous confidence bands for
// functional parameters", arXiv:1910.00131. This header brings in every band, test and simulation,
// as numbers. text.hpp adds what needs words: warnings, summaries, paragraphs, studies and
// planning. Names in fairband::detail may change between releases.
#pragma once

#include "fairband/accumulator.hpp"
#include "fairband/angles.hpp"
#include "fairband/anova.hpp"
#include "fairband/batch.hpp"
#include "fairband/effect_size.hpp"
#include "fairband/elliptical.hpp"
#include "fairband/estimate_bands.hpp"
#include "fairband/euler.hpp"
#include "fairband/inference.hpp"
#include "fairband/interval_wise.hpp"
#include "fairband/model_bands.hpp"
#include "fairband/normality.hpp"
#include "fairband/permutation.hpp"
#include "fairband/power.hpp"
#include "fairband/relation_bands.hpp"
#include "fairband/reshape.hpp"
#include "fairband/sample_bands.hpp"
#include "fairband/version.hpp"
#include "fairband/visits.hpp"
