function band = regression_band(varargin)
    % REGRESSION_BAND  A band for a combination of the coefficient curves of a linear model.
    %
    %   band = fairband.regression_band(y, design, contrast, grid, name, value, ...)
    %
    % The model is y(t) = design * beta(t) + error, and no intercept is added. DESIGN is a matrix
    % with a row for each curve, or a table or struct of columns. CONTRAST has a weight for each
    % column; if those have names, it may be a name or a struct of weights. GRID and the options are
    % as for fairband.mean_band.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   dose = linspace(0, 4, 40)';
    %   band = fairband.regression_band(noise(40) + dose, [ones(40, 1), dose], [0, 1])

    band = fairband.Band(fairband_mex('regression_band', varargin{:}));
end
