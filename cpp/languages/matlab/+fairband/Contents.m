% FAIRBAND  Fast and fair simultaneous confidence bands for curves.
%
% Once
%   fairband.build             - Compile the MEX file.
%
% Preparing curves
%   fairband.from_long         - Visits on one grid, or on their schedule.
%   fairband.unwrap            - Angles on one turn.
%
% Bands
%   fairband.mean_band         - The mean of curves. Its help lists the options of all bands.
%   fairband.paired_band       - The mean of paired differences.
%   fairband.difference_band   - The difference between two independent groups.
%   fairband.effect_size_band  - Cohen's d.
%   fairband.regression_band   - A coefficient of a linear model.
%   fairband.slope_band        - The slope of curves on a number or on another curve.
%   fairband.correlation_band  - Their correlation.
%   fairband.prediction_band   - One new curve.
%   fairband.estimate_band     - Any estimate, from its covariance or its replicates.
%   fairband.visits_band       - The mean of sparse visits.
%
% Tests
%   fairband.band_test         - Where a band excludes a null curve.
%   fairband.band_equivalence  - Where it lies within a margin.
%   fairband.permutation_test  - A mean or a difference, without assuming Gaussian curves.
%   fairband.normality_test    - Whether curves, or the residuals of a study, are Gaussian.
%   fairband.anova             - Every effect of an experiment.
%
% Planning
%   fairband.power             - The chance that a study finds an effect.
%   fairband.sample_size       - The size that reaches a chance.
%
% Every result has disp, describe and plot; see fairband.Result. Warnings and errors have
% identifiers such as fairband:skewed and fairband:invalid_option.
