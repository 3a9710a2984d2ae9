classdef ExactTest < fairband.Result
    % EXACTTEST  What fairband.permutation_test or fairband.normality_test found.
    %
    % Its threshold belongs to its null, so it has no band. The property usable marks the points
    % that can be tested: those with spread and enough curves.
    %
    % See also fairband.Result.

    properties (SetAccess = private)
        reject            % Whether the statistic exceeds the threshold anywhere.
        pvalue            % The smallest adjusted p-value.
        regions           % A struct array of the stretches where it does: start, stop, pvalue, ...
        intervals         % A struct array with the test of each interval.
        grid              % The points.
        estimate          % The mean or the difference. For normality, the residuals' skewness.
        kurtosis          % That of the residuals, for normality; otherwise empty.
        null              % What the estimate was tested against.
        statistic         % A signed t. For normality, a score of the skewness and the kurtosis.
        critical          % The threshold for the size of the statistic, on each tested side.
        pvalues           % The adjusted p-value at each point; NaN where that is not usable.
        local_df          % The degrees of freedom at each point.
        knots             % The ends of the intervals.
        shares            % Each interval's share of the false positives.
        confidence_level  % One minus the error rate.
        tight             % Whether the test spends its whole error rate.
        shared_alpha      % The error rate that the intervals share; more if the test is tight.
        rearrangement     % 'signs' or 'labels', and 'rotations' for normality.
        exhaustive        % Whether every rearrangement was used.
        n_resamples       % All the rearrangements, or the random ones beside the data's own.
        n_curves          % The curves, pairs or subjects that went into it.
        design            % 'mean', 'paired', 'difference', or 'regression' for a study's residuals.
        alternative       % 'two-sided', 'greater' or 'less'.
        pooled            % Whether the variances of two groups were pooled.
        grid_name         % What the grid is called.
    end

    % Octave 7 fails to list a logical array among the properties of an object in a cell.
    properties (Hidden, SetAccess = private)
        usable
    end

    methods

        function test = ExactTest(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            test.packed = packed;
            fields = fairband.internal.fields_of(packed, true);
            for name = fieldnames(fields)'
                test.(name{1}) = fields.(name{1});
            end
        end

    end
end
