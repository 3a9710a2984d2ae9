classdef PairwiseTests < fairband.Result
    % PAIRWISETESTS  Permutation tests between the levels of a factor, which hold together.
    %
    % The method pairwise gives them for a fairband.Study by 'method', 'permutation'.
    %
    % See also fairband.Result, fairband.ExactTest.

    properties (SetAccess = private)
        title      % What they are.
        labels     % One for each test, such as 'fast - slow'.
        tests      % A cell array with a fairband.ExactTest for each label.
        pvalues    % That of each test, adjusted for all.
        grid_name  % What the grid is called.
    end

    methods

        function family = PairwiseTests(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            family.packed = packed;
            fields = fairband.internal.fields_of(packed, true);
            for name = fieldnames(fields)'
                family.(name{1}) = fields.(name{1});
            end
        end

    end
end
