function band = estimate_band(varargin)
    % ESTIMATE_BAND  A band around any estimate that is close to Gaussian.
    %
    %   band = fairband.estimate_band(estimate, grid, name, value, ...)
    %
    % Give exactly one of the first three below. GRID and the others are as for fairband.mean_band.
    %
    %   'covariance'  That of the estimate, not of single curves.
    %   'stderr'      The standard errors. They need 'roughness' as a vector, or Bonferroni.
    %   'replicates'  Rows that vary as the estimate does, such as bootstrap or posterior draws.
    %   'bias'        A number or a curve, which is subtracted from the estimate.
    %   'df'          The degrees of freedom of the standard error. By default it is taken as known.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   x = noise(20);
    %   band = fairband.estimate_band(mean(x), 'covariance', cov(x) / 20, 'df', 19)

    band = fairband.Band(fairband_mex('estimate_band', varargin{:}));
end
