function band = visits_band(varargin)
    % VISITS_BAND  A band for the mean of subjects who were each seen only a few times.
    %
    %   band = fairband.visits_band(ids, times, values, grid, name, value, ...)
    %
    % IDS, TIMES and VALUES have an entry for each visit, in any order. Visits with a NaN are left
    % out. GRID is where to estimate; the default is 101 even points over the times, or the times
    % themselves if there are 20 or fewer. When a subject is seen must not depend on its values, and
    % the mean must be smooth. The options are as for fairband.mean_band, with two more:
    %
    %   'groups'     One of two labels for each visit. The band is for the first minus the second.
    %   'bandwidth'  The standard deviation of the kernel. By default it is chosen from the data.
    %
    % Example:
    %   ids = repelem((1:100)', 3);
    %   age = 10 + 10 * rand(300, 1);
    %   own = randn(100, 1);
    %   band = fairband.visits_band(ids, age, sin(age / 2) + own(ids) + 0.3 * randn(300, 1))
    %
    % See also fairband.from_long, for visits that keep a schedule.

    band = fairband.Band(fairband_mex('visits_band', varargin{:}));
end
