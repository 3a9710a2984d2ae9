function found = power(varargin)
    % POWER  The chance that a study of a given size finds an effect, by simulating its analysis.
    %
    %   found = fairband.power(effect, n, name, value, ...)
    %
    % EFFECT is the true mean or mean difference: a number or a curve. For an experiment it is a
    % matrix with the mean curve of each cell in a row, or a vector with a number for each cell. N
    % has the subjects of all groups, or of each. The pilot is taken for the truth, so a small one
    % understates the uncertainty. Give one of the first three options. Those of
    % fairband.mean_band apply as well.
    %
    %   'like'         Pilot curves. The study will have their spread, correlation and holes.
    %                  A cell array has one pilot for each group, or both samples of pairs. For
    %                  within factors give subjects by conditions by points, or 'correlation'.
    %   'covariance'   That of single curves or paired differences, or a cell array of them.
    %   'fwhm'         To plan without a pilot: the curves' smoothness, as a full width at half
    %                  maximum in the units of 'grid'. Their standard deviation is then 1, so EFFECT
    %                  is Cohen's d; for pairs, that of the differences.
    %   'design'       'mean' (default), 'paired', 'difference' or 'anova'.
    %   'grid'         As for fairband.mean_band.
    %   'stretch'      The start and the stop of the effect, which is then 0 elsewhere.
    %   'detect_in'    A start and a stop, outside which no finding counts.
    %   'n_samples'    The studies to simulate. Default 2000, or 400 for a method that resamples.
    %   'residuals'    'gaussian' or 'resampled'. By default a pilot of 30 curves is resampled.
    %   'workers'      Threads, which do not change the result. Default -1: one for each processor.
    %   'progress'     Whether a long run shows a bar. By default it does in Octave's terminal.
    %   'method'       Also 'permutation', which plans for that test.
    %   'equal_var', 'sphericity'  As for fairband.anova.
    %   'cells'        A table or struct with the levels of each row of EFFECT. The options
    %                  'between' and 'within' name its columns. Without them the rows are groups.
    %                  Groups and conditions are in the order in which they first appear there.
    %   'term'         The effect to test, such as 'group:speed'. Default: the interaction of all.
    %   'correlation'  That between a subject's curves in any two conditions.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   found = fairband.power(1, 12, 'like', noise(15), 'stretch', [0.4, 0.6], 'n_samples', 500)
    %   found = fairband.power(0.8, 20, 'fwhm', 20, 'grid', 0:100, 'design', 'paired')
    %
    % See also fairband.PowerEstimate, fairband.sample_size.

    found = fairband.PowerEstimate(fairband_mex('power', varargin{:}));
end
