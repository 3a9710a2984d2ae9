function tests = test_exact()
    tests = {@a_test_rejects_beyond_its_threshold, @exact_tests_have_a_fixed_seed, ...
             @a_study_has_the_normality_of_its_groups, @a_study_by_permutation_gives_tests, ...
             @contradictions_are_refused};
end

function a_test_rejects_beyond_its_threshold()
    x = noise(10) + linspace(0, 4, 21);
    test = fairband.permutation_test(x, [], 0:20, 'null', 1, 'skew', false);
    assert(test.exhaustive && test.reject && test.regions(end).stop == 20);
    assert(max(abs(test.statistic - sqrt(10) * (mean(x) - 1) ./ std(x))) < 1e-10);
    assert(isequal(test.pvalues <= 0.05, abs(test.statistic) > test.critical));
end

function exact_tests_have_a_fixed_seed()
    x = noise(20);
    critical = @(varargin) getfield(fairband.permutation_test(x, 'skew', false, varargin{:}), ...
                                    'critical');
    before = rng();
    assert(isequal(critical(), critical('rng', 0, 'workers', -1)));
    assert(~isequal(critical(), critical('rng', 1)));
    assert(isequal(rng(), before));
end

function a_study_has_the_normality_of_its_groups()
    labels = repelem({'a', 'b'}, 12);
    y = [noise(12); 2 * noise(12) + 5];
    study = fairband.anova(y, struct('g', {labels}), 'between', 'g');
    expected = fairband.normality_test(y, 'groups', labels, 'intervals', 2);
    for test = {normality_test(study, 'intervals', 2), ...
                fairband.normality_test(study, 'intervals', 2)}
        assert(max(abs(test{1}.pvalues - expected.pvalues)) < 1e-12);
    end
end

function a_study_by_permutation_gives_tests()
    g = mod(1:24, 3);
    study = fairband.anova(noise(24) + 3 * g', struct('g', g), 'between', 'g', ...
                           'method', 'permutation', 'n_resamples', 999);
    assert(study.effects{1}.n_resamples == 999 && ~study.effects{1}.exhaustive);
    pairs = pairwise(study, 'g', 'against', 0);
    assert(isequal(pairs.labels, {'1 - 0', '2 - 0'}));
    assert(isa(pairs.tests{2}, 'fairband.ExactTest'));
    assert(pairs.pvalues(2) == 2 * pairs.tests{2}.pvalue);
    assert(isa(means(study, 'g'), 'fairband.Family'));
end

function contradictions_are_refused()
    x = noise(12);
    assert_refused(@() fairband.permutation_test(x, 0:20), 'for the points, write ''grid''');
    assert_refused(@() fairband.permutation_test(x, 'paired', true), '''paired'', true needs y');
    assert_refused(@() fairband.permutation_test(x, 'equal_var', true), 'independent groups');
    assert_refused(@() fairband.normality_test(fairband.mean_band(x)), 'result of the kind band');
    assert_refused(@() fairband.anova(x, [], 'sphericity', 'box'), 'true, false or ''adjust''');
end
