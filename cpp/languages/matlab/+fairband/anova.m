function study = anova(varargin)
    % ANOVA  Test every effect of an experiment on curves, each with a fair threshold.
    %
    %   study = fairband.anova(y, table, grid, name, value, ...)
    %
    % Y has a curve in each row, and may have components along its third axis. TABLE is a table or a
    % struct of columns, with a row for each curve. Labels may be numbers, text, cell arrays or
    % categoricals; a categorical keeps its order, and other labels are sorted. Groups and numbers
    % of trials may be unequal. GRID and most options are as for fairband.mean_band. Its own are:
    %
    %   'between'     The factors that differ between subjects: a name, or a cell array of names.
    %   'within'      The factors that vary within subjects.
    %   'subject'     The column that says whose curve each one is. Without it, each is a subject.
    %   'covariates'  Columns of numbers.
    %   'center'      'subject' measures a covariate of the trials from each subject's own mean, and
    %                 adds that as a covariate, named as in 'mean speed'. Use it where the trials of
    %                 a subject differ less than the subjects do. Default 'overall'.
    %   'slopes'      'separate' gives each group its own slope of a covariate, which adds effects
    %                 such as 'group:age'. Default 'common'.
    %   'components'  A name for each component.
    %   'equal_var'   true pools the covariances of the groups.
    %   'sphericity'  'adjust' gives within effects the classical F with Box's degrees of freedom,
    %                 which has far more power for many levels within few subjects. true gives that
    %                 F without them; it is valid only if all differences between conditions vary
    %                 alike in all groups.
    %   'method'      One that rests on a law, or 'permutation'. That needs no Gaussian curves, and
    %                 takes the options of fairband.permutation_test, 'progress' among them.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   trials.id = repelem((1:16)', 2);
    %   trials.group = repelem({'control'; 'patient'}, 16);
    %   trials.speed = repmat([1; 2], 16, 1);
    %   y = noise(32) + trials.speed * linspace(0, 3, 31);
    %   study = fairband.anova(y, trials, 'between', 'group', 'within', 'speed', 'subject', 'id')
    %   pairs = pairwise(study, 'speed', 'by', 'group')
    %   plot(study);
    %
    % See also fairband.Study.

    study = fairband.Study(fairband_mex('anova', varargin{:}));
end
