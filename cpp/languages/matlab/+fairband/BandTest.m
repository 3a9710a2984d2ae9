classdef BandTest < fairband.Result
    % BANDTEST  The test of a band against a null curve, from fairband.band_test.
    %
    % See also fairband.Result.

    properties (SetAccess = private)
        reject     % Whether the band excludes the null anywhere.
        pvalue     % The smallest adjusted p-value.
        pvalues    % The adjusted p-value at each point; NaN where that is not usable.
        statistic  % The standardised distance from the null at each point.
        regions    % A struct array of the stretches that exclude it: start, stop, pvalue, ...
        intervals  % A struct array with the test of each interval.
        null       % The curve that was tested.
        band       % The fairband.Band.
        groups     % The labels of the two groups of visits, if any.
        grid_name  % What the grid is called.
    end

    methods

        function test = BandTest(packed)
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
