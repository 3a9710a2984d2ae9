// The laws of the standardised error X (Liebl and Reimherr, Theorem 3.1 and its corollaries).
//
// A law is any type with
//   double tail(double u) const;                                  // P(X >= u)
//   double rate(double u, double slope, double roughness) const;  // upcrossings per unit of time
// The solvers ask nothing else of it. StandardLaw has the closed forms that Dist names, RadiusLaw
// is that of F tests, and AnyLaw holds any law, such as those of elliptical.hpp.
#pragma once

#include "fairband/detail/laws/any_law.hpp"
#include "fairband/detail/laws/radius.hpp"
#include "fairband/detail/laws/standard.hpp"
