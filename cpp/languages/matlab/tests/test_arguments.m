function tests = test_arguments()
    tests = {@bad_arrays_are_named, @bad_options_are_named, @nothing_crashes, ...
             @special_storage_reads_as_full, @labels_of_any_type_agree, ...
             @columns_go_by_their_names, @rng_fixes_what_is_random, @a_warning_can_be_an_error};
end

function bad_arrays_are_named()
    x = noise(12);
    refused = @(bad, pattern) assert_refused(@() fairband.mean_band(bad), pattern);
    refused(x + 1i, 'x must be .* but is complex; take its real part');
    refused(sparse(x), 'sparse; convert it with full');
    refused(int16(x), 'x is stored as integers.*convert it to double');
    refused([], 'needs x');
    refused(zeros(0, 21), 'is empty');
    refused(x(:, 1), 'a curve in each row, but is a vector of 12 values');
    refused(x(1, :), 'x has 1 curve');
    refused(cat(3, x, x), 'an array of 12 by 21 by 2');
    refused(ones(2, 2, 2, 2), 'more than three axes');
    refused('knee.csv', 'the text ''knee.csv''');
    refused(struct('pre', x, 'post', x), 'the matrix ''pre'' beside other columns');
    refused(@sin, 'of class function_handle');
    assert_refused(@() fairband.mean_band(x', 0:20), 'transpose');
    x(2, 3) = Inf;
    refused(x, 'curve 2 at point 3');
end

function bad_options_are_named()
    x = noise(12);
    refused = @(pattern, varargin) assert_refused(@() fairband.mean_band(x, varargin{:}), pattern);
    refused('no option ''alpha''; it takes .*confidence_level', 'alpha', 0.1);
    refused('''intervals'' has no value', 'intervals');
    refused('one argument too many, 0.9', 0:20, 0.9);
    refused('given twice', 0:20, 'grid', 0:20);
    refused('whole number, but is 2.5', 'intervals', 2.5);
    refused('''fragments'', ''paper''', 'fragments', 'paper', 'roughness', 'central');
    refused('no option ''%s%n''', '%s%n', 1);
    assert_refused(@() fairband.band_test(x), 'kind band');
    assert_refused(@() fairband.paired_band(x), 'needs y');
end

function nothing_crashes()
    x = noise(12);
    band = fairband.mean_band(x);
    odd = {[], '', {}, {[]}, {{{1}}}, cell(2), NaN, -1, 1e300, 1i, sparse(1), true(12, 21), ...
           int8(1:21), intmax('uint64'), single(2), 'a', ['a'; 'b'], struct(), struct('a', {}), ...
           struct('a', {1, 2}), struct('fairband_codes', 1:12), zeros(0, 3), ones(2, 2, 2), ...
           ones(3, 3, 0), @sin, band, band.packed(1:40), {x, 'a'}};
    calls = {{'paired_band', x, x.^2, 0:20, 'shares', 1:4, 'roughness', 'central'}
             {'regression_band', x, [ones(12, 1), (1:12)'], [0, 1], 'grid_name', 't'}
             {'estimate_band', 1:21, 'covariance', cov(x), 'bias', 0, 'df', 9}
             {'visits_band', mod(1:252, 12), rand(1, 252), x(:), 'groups', []}
             {'anova', x, struct('g', mod(1:12, 2)), 'between', 'g', 'components', []}
             {'band_test', band, 0}
             {'plot', band, 'curves', x}
             {'fields', band, 'lower'}
             {'power', [0, 1], 6, 'like', x, 'design', 'anova', 'cells', struct('g', 1:2), ...
              'between', 'g', 'n_samples', 100}};
    state = warning('off', 'all');
    restore = onCleanup(@() warning(state));
    for i = 1:numel(calls)
        for position = 1:numel(calls{i})
            for j = 1:numel(odd)
                given = calls{i};
                given{position} = odd{j};
                answers_or_refuses(given);
            end
        end
    end
    assert_refused(@() fairband_mex(), 'must be one name');
end

function answers_or_refuses(given)
    try
        fairband_mex(given{:});
    catch cause
        is_ours = strncmp(cause.identifier, 'fairband:', 9);
        assert(is_ours && ~strcmp(cause.identifier, 'fairband:internal_error'), cause.message);
    end
end

function special_storage_reads_as_full()
    % Octave keeps only the ends of a range, and only the diagonal of eye.
    x = noise(12);
    band = fairband.mean_band(x, 0:20, 'intervals', int8(3));
    assert(isequal(band.grid, 0:20) && numel(band.shares) == 3);
    band = fairband.estimate_band(1:21, 'covariance', 4 * eye(21));
    assert(isequal(band.stderr, 2 * ones(1, 21)));
    identity = eye(21);
    band = fairband.estimate_band(1:21, 'replicates', identity(21:-1:1, :), 'df', 20);
    assert(max(abs(band.stderr - std(full(identity)))) < 1e-12);
    band = fairband.mean_band(single(x), find(ones(1, 21)));
    assert(isequal(band.grid, 1:21) && max(abs(band.estimate - mean(x))) < 1e-6);
end

function labels_of_any_type_agree()
    y = noise(24);
    numbers = repmat([3; 1; 2], 8, 1);
    letters = char('a' + numbers - 1);
    ids = (1:24)';
    tables = {struct('g', numbers, 'id', ids), struct('g', uint8(numbers'), 'id', int64(ids)), ...
              struct('g', {cellstr(letters)}, 'id', ids), struct('g', letters, 'id', ids), ...
              struct('g', cellstr(letters), 'id', ids), ...
              struct('g', num2cell(numbers), 'id', num2cell(ids))};
    for i = 1:numel(tables)
        study = fairband.anova(y, tables{i}, 'between', 'g', 'subject', 'id');
        pairs = pairwise(study, 'g');
        expected = mean(y(numbers == 1, :)) - mean(y(numbers == 2, :));
        assert(max(abs(pairs.bands{1}.estimate - expected)) < 1e-12);
    end
    pairs = pairwise(study, 'g', 'against', 3);
    assert(isequal(pairs.labels, {'1 - 3', '2 - 3'}));
    numbers(5) = NaN;
    assert_refused(@() fairband.anova(y, struct('g', numbers), 'between', 'g'), 'position 5');
    assert_refused(@() fairband.anova(y, struct('g', ids), 'between', 'G'), 'no column ''G''');
end

function columns_go_by_their_names()
    y = noise(20);
    design = struct('one', ones(20, 1), 'dose', (1:20)');
    slopes = [design.one, design.dose] \ y;
    for contrast = {'dose', struct('dose', 1), [0, 1]}
        band = fairband.regression_band(y, design, contrast{1});
        assert(max(abs(band.estimate - slopes(2, :))) < 1e-12);
    end
    band = fairband.prediction_band(y, 'design', design, 'at', struct('dose', 3, 'one', 1));
    assert(max(abs(band.estimate - [1, 3] * slopes)) < 1e-12);
    planned = @(pilot) fairband.power(1, 8, 'like', pilot, 'n_samples', 100, 'rng', 1);
    from_columns = planned(struct('early', y(:, 1), 'late', y(:, 9)));
    from_matrix = planned(y(:, [1, 9]));
    assert(isequal(from_columns.pointwise, from_matrix.pointwise));
end

function rng_fixes_what_is_random()
    x = noise(20);
    critical = cell(1, 3);
    seeds = [5, 5, 6];
    for i = 1:3
        rng(seeds(i));
        band = fairband.mean_band(x, 'method', 'multiplier', 'n_resamples', 200, 'skew', false);
        critical{i} = band.critical;
    end
    assert(isequal(critical{1}, critical{2}) && ~isequal(critical{1}, critical{3}));
end

function a_warning_can_be_an_error()
    x = noise(12);
    x(3, :) = NaN;
    state = warning('error', 'fairband:dropped_curves');
    assert_refused(@() fairband.mean_band(x), '^dropped 1 curve');
    warning('off', 'fairband:dropped_curves');
    assert(isempty(evalc('band = fairband.mean_band(x, ''skew'', false);')));
    assert(band.n_curves == 11);
    warning(state);
end
