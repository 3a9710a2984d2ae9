classdef Effect < fairband.Result
    % EFFECT  The test of one effect of a fairband.Study.
    %
    % The property usable marks the points that can be tested: those with spread and enough curves.
    %
    % See also fairband.Result.

    properties (SetAccess = private)
        name               % Such as 'group:speed'.
        reject             % Whether the statistic exceeds the threshold anywhere.
        pvalue             % The smallest adjusted p-value.
        regions            % A struct array of the stretches where it does: start, stop, pvalue, ...
        intervals          % A struct array with the test of each interval.
        grid               % The points.
        statistic          % F at each point.
        eta_squared        % Partial eta squared at each point; empty if stored without it.
        critical           % The threshold, on the same scale.
        pvalues            % The adjusted p-value at each point.
        df                 % Those of the numerator, and the smallest of the denominator.
        local_df           % The denominator's degrees of freedom at each point.
        roughness          % How fast the standardised error varies, per unit of the grid.
        knots              % The ends of the intervals.
        shares             % Each interval's share of the false positives.
        shape              % 'linear' or 'step'.
        method             % How the threshold was found.
        confidence_level   % One minus the error rate.
        price_of_fairness  % The part of the error rate that sharing it out leaves unspent.
        tight              % Whether the test spends that part too.
        shared_alpha       % The error rate that the intervals share; more if the test is tight.
        exhaustive         % Whether a permutation test used every rearrangement.
        n_resamples        % The rearrangements of a permutation test; 0 for other methods.
        weakness           % 'none', or why it has next to no power, such as 'many-levels'.
        n_subjects         % The subjects that went into it.
        left_out           % The ids of the subjects that lack a condition which it needs.
        design             % The factors, covariates and assumptions, in words.
        grid_name          % What the grid is called.
    end

    % Octave 7 fails to list a logical array among the properties of an object in a cell.
    properties (Hidden, SetAccess = private)
        usable
    end

    methods

        function effect = Effect(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            effect.packed = packed;
            fields = fairband.internal.fields_of(packed, true);
            for name = fieldnames(fields)'
                effect.(name{1}) = fields.(name{1});
            end
        end

    end
end
