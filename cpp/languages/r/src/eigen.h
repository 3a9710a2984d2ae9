// RcppEigen's copy of Eigen does not silence its own warnings, which would fill 2,000 lines.
#pragma once
#pragma GCC system_header

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
