function band = paired_band(varargin)
    % PAIRED_BAND  A band for the mean of x - y, where row i of x is paired with row i of y.
    %
    %   band = fairband.paired_band(x, y, grid, name, value, ...)
    %
    % A pair counts at the points where both of its curves are seen. GRID and the options are as for
    % fairband.mean_band.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   before = noise(15);
    %   after = before + 0.3 * noise(15) + linspace(0, 1, 31);
    %   test = fairband.band_test(fairband.paired_band(after, before, 0:30), 0)

    persistent blank has_blank  % Octave constructs an object more slowly than the core a band.
    if has_blank
        band = blank;
    else
        band = fairband.Band();
        blank = band;
        has_blank = true;
    end
    band.packed = fairband_mex('paired_band', varargin{:});
end
