function test = normality_test(varargin)
    % NORMALITY_TEST  Test that curves are Gaussian, by their skewness and kurtosis at each point.
    %
    %   test = fairband.normality_test(x, grid, name, value, ...)
    %   test = fairband.normality_test(study, name, value, ...)
    %
    % The test is exact at any sample size: it compares the residuals with random rotations of
    % themselves. With few curves it has little power, so not rejecting does not show that they are
    % Gaussian. For pairs, pass their differences. Curves with missing values are left out, with a
    % warning. A STUDY from fairband.anova has its residuals tested; its options do not carry over.
    %
    % The options are as for fairband.permutation_test, without those that describe the samples,
    % 'alternative' and 'min_count'. By default there are 1000 rotations. X may have one more:
    %
    %   'groups'  A label for each curve. Each group may have its own mean and spread.
    %
    % Example:
    %   x = randn(30, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   test = fairband.normality_test(exp(x), 0:30, 'groups', repelem([1, 2], 15))
    %   plot(test);
    %
    % See also fairband.ExactTest, fairband.permutation_test.

    test = fairband.ExactTest(fairband_mex('normality_test', varargin{:}));
end
