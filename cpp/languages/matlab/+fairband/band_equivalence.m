function test = band_equivalence(varargin)
    % BAND_EQUIVALENCE  Where the true curve is surely within a margin of 0, or surely beyond it.
    %
    %   test = fairband.band_equivalence(band, margin)
    %
    % MARGIN is a positive number, or has one for each grid point.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   test = fairband.band_equivalence(fairband.mean_band(noise(30) + linspace(0, 2, 31)), 1)
    %
    % See also fairband.Equivalence.

    test = fairband.Equivalence(fairband_mex('band_equivalence', varargin{:}));
end
