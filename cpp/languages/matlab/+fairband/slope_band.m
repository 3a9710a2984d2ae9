function band = slope_band(varargin)
    % SLOPE_BAND  A band for the change in curves for one unit of a number, or of another curve.
    %
    %   band = fairband.slope_band(y, x, grid, name, value, ...)
    %
    % Y has a curve in each row. X has a number for each of those, or a curve; for the difference of
    % two groups, give 0 and 1 or a logical. Each point is fitted by least squares with an
    % intercept, to the subjects that have all values there. The residuals should spread alike for
    % all X. GRID and the options are as for fairband.mean_band, with one more:
    %
    %   'covariates'  What to adjust for: a number or a curve for each subject, as X is; a cell
    %                 array or a struct of several; or a matrix or table with a column for each.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   before = noise(30);
    %   treated = (1:30)' > 15;
    %   after = before + 0.3 * noise(30) + treated;
    %   band = fairband.slope_band(after, treated, 'covariates', {before})
    %
    % See also fairband.correlation_band.

    band = fairband.Band(fairband_mex('slope_band', varargin{:}));
end
