function found = from_long(varargin)
    % FROM_LONG  Curves from visits in any order, each subject at its own times.
    %
    %   found = fairband.from_long(ids, times, values, grid)
    %
    % IDS, TIMES and VALUES have an entry for each visit. If every value is of another subject, IDS
    % may be []. A subject's visits are joined by straight lines, and its curve is NaN outside their
    % span. If visits lie far apart and keep no schedule, use fairband.visits_band instead.
    %
    % GRID has the points. The default is the distinct times if there are at most 101, or if the
    % average subject is seen at half of them; otherwise 101 even points. If everybody was seen at
    % about the same times, 'schedule' finds those, and leaves a visit that was missed as NaN.
    %
    % FOUND is a struct, with a row of curves on its grid for each of its sorted ids.
    %
    % Example:
    %   ids = repelem((1:12)', 5);
    %   hours = repmat([0; 1; 2; 4; 8], 12, 1) .* (1 + 0.03 * randn(60, 1));
    %   found = fairband.from_long(ids, hours, exp(-hours / 4) + 0.1 * randn(60, 1), 'schedule');
    %   band = fairband.mean_band(found.curves, found.grid)
    %
    % See also fairband.visits_band.

    if nargin == 4  % Text in the place of GRID would be taken for the name of an option.
        varargin = [varargin(1:3), {'grid'}, varargin(4)];
    end
    found = fairband_mex('from_long', varargin{:});
end
