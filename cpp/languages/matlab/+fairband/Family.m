classdef Family < fairband.Result
    % FAMILY  Bands that follow up a fairband.Study: its comparisons, means or slopes.
    %
    % See also fairband.Result, fairband.Band.

    properties (SetAccess = private)
        title      % What they are.
        labels     % One for each band, such as 'fast - slow'.
        bands      % A cell array with a fairband.Band for each label.
        pvalues    % That of each band against 0. Those of comparisons are adjusted for all.
        compares   % Whether they are comparisons, which hold together.
        grid_name  % What the grid is called.
    end

    methods

        function family = Family(packed)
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
