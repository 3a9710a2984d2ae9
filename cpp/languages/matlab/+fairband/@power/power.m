classdef power < fairband.Result
    % POWER  The chance that a study of a given size finds an effect, by simulating its analysis.
    %
    %   found = fairband.power(effect, n, name, value, ...)
    %
    % EFFECT is the true mean or mean difference: a number or a curve. For an experiment it is a
    % matrix with the mean curve of each cell in a row, or a vector with a number for each cell. N
    % has the subjects of all groups, or of each. The pilot is taken for the truth, so a small one
    % understates the uncertainty. Give one of the first two options. Those of fairband.mean_band
    % apply as well.
    %
    %   'like'         Pilot curves, whose spread, correlation and missing values the study will have.
    %                  A cell array has one pilot for each group, or both samples of pairs. For within
    %                  factors give subjects by conditions by points, or 'correlation'.
    %   'covariance'   That of single curves or paired differences, or a cell array of them.
    %   'design'       'mean' (default), 'paired', 'difference' or 'anova'.
    %   'grid'         As for fairband.mean_band.
    %   'stretch'      The start and the stop of the effect, which is then 0 elsewhere.
    %   'detect_in'    A start and a stop, outside which no finding counts.
    %   'n_samples'    The studies to simulate. Default 2000, or 400 for a method that resamples.
    %   'residuals'    'gaussian' or 'resampled'. By default a pilot of 30 curves is resampled.
    %   'workers'      Threads, which do not change the result. Default -1: one for each processor.
    %   'equal_var', 'sphericity'  As for fairband.anova.
    %   'cells'        A table or struct with the levels of each row of EFFECT. 'between' and 'within'
    %                  name its columns. Without them the rows are groups. Groups and conditions are
    %                  in the order in which they first appear there.
    %   'term'         The effect to test, such as 'group:speed'. Default: the interaction of all.
    %   'correlation'  That between a subject's curves in any two conditions.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   found = fairband.power(1, 12, 'like', noise(15), 'stretch', [0.4, 0.6], 'n_samples', 500)
    %
    % See also fairband.Result, fairband.sample_size.

    % This is a class in a folder of its own, because Octave 7 warns that a function power.m in a
    % package shadows its own.
    properties (SetAccess = private)
        power             % The share of simulated studies with a finding where one is sought.
        error             % Its Monte Carlo standard error, which leaves out all doubt about the pilot.
        n                 % The subjects in the first group.
        sizes             % Those in each group.
        pointwise         % The power at each point.
        pointwise_error   % Its Monte Carlo standard error.
        intervals         % A struct array with the power in each interval.
        grid              % The points.
        effect            % The true mean or difference; for an experiment, a row for each cell.
        design            % The analysis that was simulated.
        term              % The effect of an experiment that was tested.
        detect_in         % The stretch in which findings count; empty for all.
        confidence_level  % As in the options.
        alternative       % As in the options.
        method            % As in the options.
        settings          % The other options that were given, in words.
        n_samples         % The studies that were simulated.
        n_failed          % Those that could not be analysed. They count as finding nothing.
        failure           % Why the first of those could not.
        residuals         % 'gaussian', 'resampled' or both.
        pilot_sizes       % The subjects in each pilot.
        grid_name         % What the grid is called.
    end

    methods

        function found = power(varargin)
            if nargin == 1 && isa(varargin{1}, 'uint64')  % The package has made it already.
                found.packed = varargin{1};
            else
                found.packed = fairband_mex('power', varargin{:});
            end
            fields = to_struct(found);
            for name = setdiff(fieldnames(fields)', {'target', 'curve'})  % Those of a SampleSize.
                found.(name{1}) = fields.(name{1});
            end
        end

    end
end
