classdef Study < fairband.Result
    % STUDY  The tests of all effects of an experiment, from fairband.anova.
    %
    %   effect(study, name)       gives one effect, such as 'group:speed' or 'intercept'.
    %   pairwise(study, factor)   gives bands, or permutation tests, for differences of levels.
    %   means(study, factor)      gives the bands of marginal means.
    %   slopes(study, factor)     gives those of the covariates' slopes, overall or at each level.
    %   normality_test(study)     tests that the residuals are Gaussian.
    %
    % See also fairband.Result, fairband.Effect, fairband.Family, fairband.PairwiseTests.

    properties (SetAccess = private)
        names       % Those of the effects, main effects first.
        effects     % A cell array with a fairband.Effect for each name.
        grid        % The points.
        n_curves    % The rows of the data.
        n_subjects  % The subjects.
        grid_name   % What the grid is called.
    end

    methods

        function study = Study(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            study.packed = packed;
            fields = fairband.internal.fields_of(packed, true);
            for name = fieldnames(fields)'
                study.(name{1}) = fields.(name{1});
            end
        end

        function found = effect(study, name)
            % EFFECT  One effect by its name, with its factors in any order.
            found = fairband.Effect(fairband_mex('study_effect', study, name));
        end

        function family = pairwise(study, varargin)
            % PAIRWISE  Bands for the differences between a factor's levels, which hold together.
            %
            %   family = pairwise(study, factor, name, value, ...)
            %
            % It gives a fairband.Family. For a study by 'method', 'permutation' it gives tests
            % instead, as fairband.PairwiseTests.
            %
            % FACTOR may be an interaction, such as 'sex:limb', for differences of differences. The
            % levels in 'against' and 'pairs' are then those of the last factor. With a covariate,
            % as in 'group:age', it compares separate slopes.
            %
            %   'by'        Another factor. The differences are taken within each of its levels.
            %   'against'   A level to subtract from each other one. Default: all pairs.
            %   'pairs'     'consecutive' takes each level minus the one before it. An n-by-2 array
            %               or cell array of levels takes the first of each row minus the second.
            %   'progress'  As for fairband.permutation_test.
            for i = 3:2:numel(varargin)
                if strcmpi(varargin{i - 1}, 'pairs')
                    varargin{i} = fairband.internal.rows_of(varargin{i});
                end
            end
            found = fairband_mex('pairwise', study, varargin{:});
            if isempty(fairband_mex('fields', found, 'tests'))
                family = fairband.Family(found);
            else
                family = fairband.PairwiseTests(found);
            end
        end

        function family = means(study, varargin)
            % MEANS  The band of the mean of each combination of some factors' levels.
            %
            %   family = means(study, factor, ...)
            %
            % Without a factor it is the overall mean. Each band holds on its own.
            family = fairband.Family(fairband_mex('means', study, [{}, varargin{:}]));
        end

        function family = slopes(study, varargin)
            % SLOPES  The band of each covariate's slope. Each holds on its own.
            %
            %   family = slopes(study, factor, ...)
            %
            % With factors, it gives the separate slope at each combination of their levels.
            family = fairband.Family(fairband_mex('slopes', study, [{}, varargin{:}]));
        end

        function test = normality_test(study, varargin)
            % NORMALITY_TEST  Test that the residuals are Gaussian. See fairband.normality_test.
            test = fairband.ExactTest(fairband_mex('normality_test', study, varargin{:}));
        end

    end
end
