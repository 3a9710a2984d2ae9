function band = correlation_band(varargin)
    % CORRELATION_BAND  A band for Pearson's correlation of curves with a number or another curve.
    %
    %   band = fairband.correlation_band(y, x, grid, name, value, ...)
    %
    % The arguments are those of fairband.slope_band, and 'covariates' make it the partial
    % correlation. The limits are set on Fisher's z scale, so they stay within -1 and 1. A large
    % correlation needs Gaussian data, however many subjects there are.
    %
    % Example:
    %   score = randn(40, 1);
    %   y = randn(40, 2) * [sin(0:0.1:3); cos(0:0.1:3)] + score * linspace(0, 2, 31);
    %   plot(fairband.correlation_band(y, score), 'null', 0);
    %
    % See also fairband.slope_band.

    band = fairband.Band(fairband_mex('correlation_band', varargin{:}));
end
