classdef SampleSize < fairband.PowerEstimate
    % SAMPLESIZE  The power at the smallest size that reaches a target, from fairband.sample_size.
    %
    % That size is n, and sizes has that of each group.
    %
    % See also fairband.PowerEstimate, fairband.Result.

    properties (SetAccess = private)
        target  % The power that had to be reached.
        curve   % A cell array with a fairband.PowerEstimate for some sizes around n.
    end

    methods

        function needed = SampleSize(varargin)
            needed = needed@fairband.PowerEstimate(varargin{:});
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            fields = fairband.internal.fields_of(needed.packed, true);
            needed.target = fields.target;
            needed.curve = fields.curve;
        end

    end
end
