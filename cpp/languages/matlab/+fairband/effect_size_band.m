function band = effect_size_band(varargin)
    % EFFECT_SIZE_BAND  A band for Cohen's d: how large an effect is, in standard deviations.
    %
    %   band = fairband.effect_size_band(x, [], grid, name, value, ...)
    %   band = fairband.effect_size_band(x, y, grid, name, value, ...)
    %
    % For X alone, d is the mean over the standard deviation. With Y, it is the difference of the
    % means over the pooled standard deviation. The limits assume Gaussian curves and equal spreads.
    % GRID and the options are as for fairband.mean_band, with one more:
    %
    %   'paired'  true if row i of X is paired with row i of Y. Then d is that of the differences.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   band = fairband.effect_size_band(noise(40) + 2, noise(40))

    band = fairband.Band(fairband_mex('effect_size_band', varargin{:}));
end
