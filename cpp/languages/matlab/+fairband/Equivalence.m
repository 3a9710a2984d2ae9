classdef Equivalence < fairband.Result
    % EQUIVALENCE  The test of a band against a margin, from fairband.band_equivalence.
    %
    % See also fairband.Result.

    properties (SetAccess = private)
        equivalent  % Whether every point is.
        verdicts    % 'equivalent', 'different' or 'inconclusive' for each point.
        margin      % The margin at each point.
        band        % The fairband.Band.
        groups      % The labels of the two groups of visits, if any.
        grid_name   % What the grid is called.
    end

    methods

        function test = Equivalence(packed)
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
