function band = difference_band(varargin)
    % DIFFERENCE_BAND  A band for the mean of x minus the mean of y, for independent groups.
    %
    %   band = fairband.difference_band(x, y, grid, name, value, ...)
    %
    % GRID and the options are as for fairband.mean_band, with one more:
    %
    %   'equal_var'  true pools the variances. By default each group keeps its own.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   band = fairband.difference_band(noise(12) + 2, noise(20), 'equal_var', true)

    persistent blank has_blank  % Octave constructs an object more slowly than the core a band.
    if has_blank
        band = blank;
    else
        band = fairband.Band();
        blank = band;
        has_blank = true;
    end
    band.packed = fairband_mex('difference_band', varargin{:});
end
