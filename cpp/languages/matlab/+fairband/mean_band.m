function band = mean_band(varargin)
    % MEAN_BAND  A simultaneous confidence band for the mean of independent curves.
    %
    %   band = fairband.mean_band(x)
    %   band = fairband.mean_band(x, grid, name, value, ...)
    %
    % X has a curve in each row, as double or single, with NaN where a curve was not observed. GRID
    % has the increasing points, one for each column; the default is even points from 0 to 1.
    % Average the trials of each subject first, since the curves must be independent.
    %
    % Every band takes these options. One that a method or design cannot honour is an error.
    %
    %   'confidence_level'  The probability that the band holds the whole curve. Default 0.95.
    %   'intervals'         A count of equal intervals (default 4), or their knots with both ends.
    %                       Each interval keeps to its own share of the false positives.
    %   'shares'            A positive weight for each interval. Default: its length.
    %   'shape'             'linear' or 'step' critical values. Default: linear for equal shares.
    %   'tight'             true spends the whole error rate: the band is narrower at the same
    %                       level, and the claim for each single interval is weaker. Default false.
    %   'alternative'       'two-sided', 'greater' (the upper limit is Inf) or 'less'.
    %   'dist'              'student' (default), 'elliptical-t' or 'normal'.
    %   'roughness'         Its estimator, 'central' (default) or 'adjacent'; or known values.
    %   'fragments'         'local' (default), or 'paper' for the published estimators.
    %   'min_count'         The curves that a point needs to be usable. Default 5, or all if fewer.
    %   'method'            'fair' (default), 'narrowest', 'multiplier', 'parametric', 'ellipsoid',
    %                       'gkf', 'pointwise' or 'bonferroni'; for prediction also 'conformal'.
    %   'n_resamples'       The draws of a method that resamples. Default 10000.
    %   'rng'               Their seed. By default it is drawn with rand, so rng(1) fixes it.
    %   'workers'           The threads that share the draws, which do not change the result.
    %                       Default 1; -1 is one for each processor.
    %   'skew'              true bends the limits for skewed curves. By default they stay symmetric,
    %                       with a warning if the curves are too skewed. false does not look.
    %   'grid_name'         What summaries and figures call the grid, such as 'age in years'.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   band = fairband.mean_band(noise(20) + 1, 0:30, 'intervals', 3)
    %   plot(band, 'null', 0);
    %
    % See also fairband.Band, fairband.band_test, fairband.paired_band, fairband.difference_band.

    persistent blank has_blank  % Octave constructs an object more slowly than the core a band.
    if has_blank
        band = blank;
    else
        band = fairband.Band();
        blank = band;
        has_blank = true;
    end
    band.packed = fairband_mex('mean_band', varargin{:});
end
