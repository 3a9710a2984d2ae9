classdef PowerEstimate < fairband.Result
    % POWERESTIMATE  The power of a planned study, from fairband.power.
    %
    % See also fairband.Result.

    properties (SetAccess = private)
        power             % The share of simulated studies with a finding where one is sought.
        error             % Its Monte Carlo standard error, without any doubt about the pilot.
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
        fwhm              % The smoothness that stood in for a pilot; else 0.
        grid_name         % What the grid is called.
    end

    methods

        function found = PowerEstimate(packed)
            if nargin == 0  % An array of results has such in its gaps.
                return
            end
            found.packed = packed;
            fields = fairband.internal.fields_of(packed, true);
            for name = setdiff(fieldnames(fields)', {'target', 'curve'})  % Those of a SampleSize.
                found.(name{1}) = fields.(name{1});
            end
        end

    end
end
