function test = permutation_test(varargin)
    % PERMUTATION_TEST  Test a mean, or a difference of means, by rearranging the curves.
    %
    %   test = fairband.permutation_test(x, [], grid, name, value, ...)
    %   test = fairband.permutation_test(x, y, grid, name, value, ...)
    %
    % It needs no Gaussian curves, shares its level fairly over intervals, and takes missing values.
    % It gives a test, and no band. With Y, the test is of X minus Y.
    %
    % One sample or pairs get flips of sign, which are exact if the curves are symmetric about the
    % null. Two groups get new labels, which are exact if the groups have one law. For groups with
    % unequal spreads, use fairband.difference_band with 'tight', true.
    %
    % GRID, 'confidence_level', 'shares', 'alternative', 'min_count', 'workers' and 'grid_name' are
    % as for fairband.mean_band. The other options are:
    %
    %   'paired'       true if row i of X is paired with row i of Y.
    %   'null'         The mean or the difference under the null: a number (default 0) or a curve.
    %   'equal_var'    true gives two groups the pooled t statistic in place of Welch's.
    %   'intervals'    Default 4, or as many as the rearrangements of a small sample can resolve.
    %   'n_resamples'  All rearrangements are used if there are at most so many, and otherwise so
    %                  many random ones. Default 10000.
    %   'rng'          Their seed. The default is 0, so the same data give the same answer.
    %   'tight'        Default true. false gives each interval exactly its share, and loses power.
    %   'skew'         false leaves out the warning that a sample, or its differences, are skewed.
    %   'progress'     Whether a long run shows a bar. By default it does in Octave's terminal.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   test = fairband.permutation_test(noise(7) + linspace(0, 4, 31), noise(7), 0:30)
    %   plot(test);
    %
    % See also fairband.ExactTest, fairband.normality_test, fairband.anova.

    test = fairband.ExactTest(fairband_mex('permutation_test', varargin{:}));
end
