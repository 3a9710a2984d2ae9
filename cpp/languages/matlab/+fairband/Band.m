classdef Band
    % BAND  A simultaneous band, which holds the whole true curve with a given probability.
    %
    % The functions that end in _band make one. Its curves are rows.
    %
    %   fairband.band_test(band, null)            tests it against a number or a curve.
    %   fairband.band_equivalence(band, margin)   finds where it is surely small.
    %   contains(band, curve)                     says whether a curve lies inside it.
    %   local_level(band, start, stop)            gives its level over a stretch.
    %
    % The property usable marks the points that can be tested: those with spread and enough curves.
    %
    % A band also has the methods that fairband.Result describes: disp, summary, describe, plot and
    % to_struct.
    %
    % See also fairband.Result, fairband.mean_band.

    % It repeats those methods, because Octave would search a superclass whenever a band is made.
    properties (Hidden)
        packed  % All of it, in the form that the MEX file reads.
    end

    % Each is unpacked only when it is read, so that making a band stays fast.
    properties (Dependent, SetAccess = private)
        grid               % The points.
        estimate           % The centre of the band.
        stderr             % The standard error of the estimate.
        lower              % The lower limit; NaN where there are too few curves.
        upper              % The upper limit.
        critical           % The half width in standard errors, before any bending for skew.
        critical_lower     % How many standard errors the lower limit lies from the estimate.
        critical_upper     % The same for the upper limit.
        roughness          % How fast the standardised error varies, per unit of the grid.
        skewness           % That of the curves at each point; empty if it was not sought.
        local_df           % The degrees of freedom at each point.
        df                 % The smallest of them at a usable point.
        knots              % The ends of the intervals.
        shares             % Each interval's share of the false positives.
        confidence_level   % The probability that the band holds the whole curve.
        price_of_fairness  % The part of the error rate that sharing it out leaves unspent.
        tight              % Whether the band spends that part too.
        shared_alpha       % The error rate that the intervals share; more if the band is tight.
        n_curves           % The curves, pairs or subjects that went into it; 0 if not known.
        alternative        % 'two-sided', 'greater' or 'less'.
        method             % How the critical values were found.
        dist               % The law of the standardised error.
        shape              % 'linear' or 'step'.
        design             % 'mean', 'paired', 'difference', 'regression', 'prediction', ...
        estimand           % 'curve', 'smoothed-curve', 'cohens-d', 'slope' or 'correlation'.
        scale              % That of the limits: 'plain', 'bent', 'noncentral-t' or 'fisher-z'.
        bandwidth          % That of the kernel for visits; 0 for other bands.
        groups             % The labels of the two groups of visits, if any.
        grid_name          % What the grid is called.
    end

    % Octave 7 fails to list a logical array among the properties of an object in a cell.
    properties (Dependent, Hidden, SetAccess = private)
        usable
    end

    methods

        function band = Band(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            band.packed = packed;
        end

        function disp(band)
            fairband.internal.show(band);
        end

        function text = summary(band)
            % SUMMARY  See fairband.Result.summary.
            text = fairband_mex('summary', band);
        end

        function text = describe(band, varargin)
            % DESCRIBE  See fairband.Result.describe.
            text = fairband_mex('describe', band, varargin{:});
        end

        function varargout = plot(band, varargin)
            % PLOT  See fairband.Result.plot.
            [varargout{1:nargout}] = fairband.internal.draw(band, varargin{:});
        end

        function fields = to_struct(band)
            % TO_STRUCT  See fairband.Result.to_struct.
            fields = fairband.internal.fields_of(band, false);
        end

        function inside = contains(band, curve)
            % CONTAINS  Whether a curve, or a constant, lies inside at every usable point.
            inside = fairband_mex('band_contains', band, curve);
        end

        function level = local_level(band, start, stop)
            % LOCAL_LEVEL  The confidence level over the intervals that cover START to STOP.
            level = fairband_mex('band_local_level', band, start, stop);
        end

        function value = get.grid(band)
            value = fairband_mex('fields', band.packed, 'grid');
        end

        function value = get.estimate(band)
            value = fairband_mex('fields', band.packed, 'estimate');
        end

        function value = get.stderr(band)
            value = fairband_mex('fields', band.packed, 'stderr');
        end

        function value = get.lower(band)
            value = fairband_mex('fields', band.packed, 'lower');
        end

        function value = get.upper(band)
            value = fairband_mex('fields', band.packed, 'upper');
        end

        function value = get.usable(band)
            value = fairband_mex('fields', band.packed, 'usable');
        end

        function value = get.critical(band)
            value = fairband_mex('fields', band.packed, 'critical');
        end

        function value = get.critical_lower(band)
            value = fairband_mex('fields', band.packed, 'critical_lower');
        end

        function value = get.critical_upper(band)
            value = fairband_mex('fields', band.packed, 'critical_upper');
        end

        function value = get.roughness(band)
            value = fairband_mex('fields', band.packed, 'roughness');
        end

        function value = get.skewness(band)
            value = fairband_mex('fields', band.packed, 'skewness');
        end

        function value = get.local_df(band)
            value = fairband_mex('fields', band.packed, 'local_df');
        end

        function value = get.df(band)
            value = fairband_mex('fields', band.packed, 'df');
        end

        function value = get.knots(band)
            value = fairband_mex('fields', band.packed, 'knots');
        end

        function value = get.shares(band)
            value = fairband_mex('fields', band.packed, 'shares');
        end

        function value = get.confidence_level(band)
            value = fairband_mex('fields', band.packed, 'confidence_level');
        end

        function value = get.price_of_fairness(band)
            value = fairband_mex('fields', band.packed, 'price_of_fairness');
        end

        function value = get.tight(band)
            value = fairband_mex('fields', band.packed, 'tight');
        end

        function value = get.shared_alpha(band)
            value = fairband_mex('fields', band.packed, 'shared_alpha');
        end

        function value = get.n_curves(band)
            value = fairband_mex('fields', band.packed, 'n_curves');
        end

        function value = get.alternative(band)
            value = fairband_mex('fields', band.packed, 'alternative');
        end

        function value = get.method(band)
            value = fairband_mex('fields', band.packed, 'method');
        end

        function value = get.dist(band)
            value = fairband_mex('fields', band.packed, 'dist');
        end

        function value = get.shape(band)
            value = fairband_mex('fields', band.packed, 'shape');
        end

        function value = get.design(band)
            value = fairband_mex('fields', band.packed, 'design');
        end

        function value = get.estimand(band)
            value = fairband_mex('fields', band.packed, 'estimand');
        end

        function value = get.scale(band)
            value = fairband_mex('fields', band.packed, 'scale');
        end

        function value = get.bandwidth(band)
            value = fairband_mex('fields', band.packed, 'bandwidth');
        end

        function value = get.groups(band)
            value = fairband_mex('fields', band.packed, 'groups');
        end

        function value = get.grid_name(band)
            value = fairband_mex('fields', band.packed, 'grid_name');
        end

    end
end
