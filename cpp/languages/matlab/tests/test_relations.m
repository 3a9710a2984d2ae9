function tests = test_relations()
    tests = {@covariates_come_in_any_container, @a_correlation_is_drawn_under_its_name, ...
             @pairs_are_rows, @angles_keep_their_shape, @visits_become_curves};
end

function covariates_come_in_any_container()
    y = noise(16);
    before = noise(16);
    age = randn(16, 1);
    weight = randn(16, 1);
    treated = (1:16) > 8;
    adjusted = @(given) fairband.slope_band(y, treated, 'covariates', given, 'skew', false);
    coefficients = [treated', age, weight, ones(16, 1)] \ y;
    for given = {[age, weight], {age', weight}, struct('age', age, 'weight', weight)}
        band = adjusted(given{1});
        assert(max(abs(band.estimate - coefficients(1, :))) < 1e-10);
    end
    coefficients = [treated', before(:, 9), ones(16, 1)] \ y(:, 9);
    for given = {before, {before}, single(before)}
        band = adjusted(given{1});
        assert(abs(band.estimate(9) - coefficients(1)) < 1e-5);
    end
    assert_refused(@() adjusted({age, before'}), 'covariate 2 is a matrix.*transpose');
    assert_refused(@() fairband.slope_band(age, y), 'give the curves as y');
end

function a_correlation_is_drawn_under_its_name()
    band = fairband.correlation_band(noise(16), noise(16), 'alternative', 'less', 'skew', false);
    window = figure('Visible', 'off');
    assert(strcmp(get(get(plot(band, 'null', 0), 'YLabel'), 'String'), 'correlation'));
    close(window);
end

function pairs_are_rows()
    trials = struct('dose', mod(1:30, 3), 'side', {repelem({'left', 'both', 'right'}, 10)});
    by_dose = fairband.anova(noise(30), trials, 'between', 'dose', 'skew', false);
    for pairs = {[2, 0; 2, 1], {2, 0; 2, 1}, {[2, 0], [2, 1]}, {'2', '0'; '2', '1'}}
        family = pairwise(by_dose, 'dose', 'Pairs', pairs{1});
        assert(isequal(family.labels, {'2 - 0', '2 - 1'}));
    end
    by_side = fairband.anova(noise(30), trials, 'between', 'side', 'skew', false);
    for pairs = {{'right', 'left'}, {{'right', 'left'}}}
        family = pairwise(by_side, 'side', 'pairs', pairs{1});
        assert(isequal(family.labels, {'right - left'}));
    end
    assert_refused(@() pairwise(by_dose, 'dose', 'pairs', [0, 0, 1; 1, 2, 2]), 'in each row');
end

function angles_keep_their_shape()
    assert(isequal(fairband.unwrap([350; 355; 5]), [350; 355; 365]));
    both = cat(3, noise(8), noise(8)) / 5;
    found = fairband.unwrap(mod(both, 2 * pi), 2 * pi, 'near', 0);
    assert(isequal(size(found), size(both)) && max(abs(found(:) - both(:))) < 1e-12);
    assert(norm(unwrap([0, 6]) - [0, 6 - 2 * pi]) < 1e-12);  % The built-in one is not hidden.
end

function visits_become_curves()
    found = fairband.from_long({'b', 'a', 'a', 'b'}, [3, 2, 0, 1], [7, 4, 0, 5]);
    assert(isequaln(found.curves, [0, 2, 4, NaN; NaN, 5, 6, 7]));
    assert(isequal(found.grid, 0:3) && isequal(found.ids, {'a', 'b'}));
    found = fairband.from_long([], repelem([1, 7, 30], 6), randn(1, 18));
    band = fairband.mean_band(found.curves, found.grid);
    assert(strcmp(band.method, 'bonferroni') && isequal(found.ids, 1:18));
end
