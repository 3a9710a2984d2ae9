function band = prediction_band(varargin)
    % PREDICTION_BAND  A band that holds the whole of one new curve.
    %
    %   band = fairband.prediction_band(x, grid, name, value, ...)
    %
    % It needs Gaussian curves, unless 'method' is 'conformal'. GRID and the options are as for
    % fairband.mean_band, with two more that go together:
    %
    %   'design'  Covariates, as for fairband.regression_band.
    %   'at'      The new curve's row of the design.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   usual = fairband.prediction_band(noise(60), 'method', 'conformal');
    %   contains(usual, noise(1) + 6)

    band = fairband.Band(fairband_mex('prediction_band', varargin{:}));
end
