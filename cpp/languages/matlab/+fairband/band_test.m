function test = band_test(varargin)
    % BAND_TEST  Test that the true curve equals a null curve at every usable point.
    %
    %   test = fairband.band_test(band, null)
    %
    % NULL is a number or has a value for each grid point. The default is 0. If the curves are so
    % few that the test has next to no power, it warns.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   test = fairband.band_test(fairband.mean_band(noise(30) + linspace(0, 2, 31)), 0)
    %   starts = [test.regions.start]
    %   plot(test);
    %
    % See also fairband.BandTest.

    test = fairband.BandTest(fairband_mex('band_test', varargin{:}));
end
