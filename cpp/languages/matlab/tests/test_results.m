function tests = test_results()
    tests = {@every_field_is_a_property, @results_never_change, @a_test_agrees_with_its_band, ...
             @a_study_is_followed_up, @damaged_results_are_refused, @text_stays_text, ...
             @every_result_is_drawn, @hold_keeps_both_bands, @bands_share_no_memory, ...
             @arrays_of_results_are_shown_but_not_analysed, @earlier_results_gain_later_fields};
end

function results = one_of_each_kind()
    x = noise(24) + linspace(0, 3, 21);
    band = fairband.mean_band(x, 0:20, 'skew', false);
    study = fairband.anova(x, struct('g', mod(1:24, 3)), 'between', 'g');
    permuted = fairband.anova(x, struct('g', mod(1:24, 3)), 'between', 'g', ...
                              'method', 'permutation', 'n_resamples', 999);
    results = {band, fairband.band_test(band), fairband.band_equivalence(band, 2), study, ...
               effect(study, 'g'), pairwise(study, 'g'), ...
               fairband.normality_test(x), pairwise(permuted, 'g'), ...
               fairband.power(1, 8, 'like', x, 'n_samples', 100, 'skew', false), ...
               fairband.sample_size(2, 'like', x, 'n_samples', 100, 'skew', false)};
end

function every_field_is_a_property()
    for each = one_of_each_kind()
        result = each{1};
        fields = to_struct(result);
        for name = fieldnames(fields)'
            value = result.(name{1});
            assert(isequal(size(value), size(fields.(name{1}))), name{1});
            assert(~isnumeric(value) || isequaln(value, fields.(name{1})), name{1});
        end
        file = tempname();
        save(file, 'fields');
        delete(file);
        assert(~isempty(evalc('disp({result})')));
        assert(strcmp(evalc('disp(result)'), sprintf('%s\n', summary(result))));
        is_exact = isa(result, 'fairband.ExactTest') || isa(result, 'fairband.PairwiseTests');
        assert(~isempty(strfind(describe(result), 'fairband 0')));
        assert(is_exact || ~isempty(strfind(describe(result), 'Liebl')));
    end
end

function earlier_results_gain_later_fields()
    % The file has the curves x, and packed results of them from before there were tight tests.
    stored = load(fullfile(fileparts(mfilename('fullpath')), 'before_tight.mat'));
    band = fairband.Band(stored.band);
    assert(isequal(band.tight, false) && abs(band.shared_alpha - 0.05) < 1e-12);
    anew = fairband.mean_band(stored.x, 'skew', false);
    assert(strcmp(describe(fairband.band_test(band)), describe(fairband.band_test(anew))));

    study = fairband.Study(stored.study);
    tested = study.effects{1};
    assert(isequal(tested.tight, false) && abs(tested.shared_alpha - 0.1) < 1e-12);
    assert(strcmp(tested.weakness, 'none'));
    anew = effect(study, 'g');
    assert(isempty(tested.eta_squared) && isequal(size(anew.eta_squared), size(anew.grid)));
    family = fairband.Family(stored.family);
    assert(abs(family.bands{1}.shared_alpha - 0.1) < 1e-12);
    assert(strcmp(describe(pairwise(study, 'g')), describe(family)));

    % Under another name, the field fwhm is as good as missing.
    planned = fairband.power(1, 8, 'fwhm', 0.2, 'n_samples', 100);
    bytes = typecast(planned.packed, 'uint8');
    bytes(strfind(char(bytes), 'fwhm')) = uint8('x');
    assert(planned.fwhm == 0.2);
    assert(isequal(fairband_mex('fields', typecast(bytes, 'uint64'), 'fwhm'), 0));
end

function results_never_change()
    test = fairband.band_test(fairband.mean_band(noise(12)));
    has_changed = true;
    try
        test.pvalue = 0;
    catch
        has_changed = false;
    end
    assert(~has_changed);
end

function a_test_agrees_with_its_band()
    band = fairband.mean_band(noise(20) + linspace(0, 4, 21), 0:20);
    test = fairband.band_test(band, 0);
    assert(isequal(test.pvalues <= 0.05, band.lower > 0 | band.upper < 0));
    assert(islogical(test.reject) && test.reject && test.regions(end).stop == 20);
    assert(isequal([test.intervals.stop], [5, 10, 15, 20]));
    assert(isequal(test.band.lower, band.lower));
    none = fairband.band_test(band, band.estimate');
    assert(isempty(none.regions) && isfield(none.regions, 'start'));
    assert(contains(band, band.estimate) && ~contains(band, 0));
    assert(abs(local_level(band, 0, 10) - 0.975) < 1e-12);
end

function a_study_is_followed_up()
    y = single(cat(3, noise(32), noise(32)));
    trials = struct('a', mod(1:32, 2), 'b', (1:32) > 16);
    study = fairband.anova(y, trials, 'between', {'a', 'b'}, 'components', {'x', 'z'});
    assert(isequal(study.names, {'a', 'b', 'a:b'}));
    interaction = effect(study, 'b:a');
    assert(isequal(interaction.statistic, study.effects{3}.statistic));
    family = means(study, 'a', 'b');
    assert(strcmp(family.labels{4}, 'a=0, b=true, z'));
    assert(max(abs(family.bands{4}.estimate - mean(y(18:2:32, :, 2)))) < 1e-6);
    family = means(study);
    assert(isequal(family.labels, {'x', 'z'}));
    assert_refused(@() effect(study, 'c'), 'no effect ''c''');
end

function damaged_results_are_refused()
    for each = one_of_each_kind()
        packed = each{1}.packed;
        assert_refused(@() fairband_mex('summary', packed(1:end - 1)), 'damaged');
        for position = randi(numel(packed), 1, 200)
            damaged = packed;
            damaged(position) = bitxor(packed(position), bitshift(uint64(1), randi(64) - 1));
            try
                fairband_mex('fields', damaged);
                fairband_mex('describe', damaged, []);
            catch cause
                assert(strncmp(cause.identifier, 'fairband:', 9), cause.message);
            end
        end
    end
    assert_refused(@() to_struct(fairband.Band(1)), 'holds no result');
end

function text_stays_text()
    name = native2unicode(uint8([71, 114, 195, 182, 195, 159, 101, 32, 37, 115, 95, 50]), 'UTF-8');
    band = fairband.mean_band(noise(12), 'grid_name', name);
    assert(strcmp(band.grid_name, name));
    assert(~isempty(strfind(evalc('disp(band)'), name)));
    window = figure('Visible', 'off');
    label = get(plot(band), 'XLabel');
    assert(strcmp(get(label, 'String'), name) && strcmp(get(label, 'Interpreter'), 'none'));
    close(window);
end

function every_result_is_drawn()
    results = one_of_each_kind();
    panels = [1, 1, 1, 2, 1, 3, 1, 3, 1, 1];
    for i = 1:numel(results)
        window = figure('Visible', 'off');
        ax = plot(results{i});
        assert(numel(ax) == panels(i) && ~isempty(findobj(ax(end), 'Type', 'line')));
        close(window);
    end
end

function hold_keeps_both_bands()
    window = figure('Visible', 'off');
    first = fairband.mean_band(noise(12), 'alternative', 'greater');
    second = fairband.mean_band(noise(12) + 20);
    ax = plot(first, 'label', 'first', 'color', [1, 0, 0]);
    assert(all(isfinite(get(findobj(ax, 'Type', 'patch'), 'YData'))));
    hold('on');
    plot(ax, second, 'Label', 'second', 'Color', 'k');
    drawn = findobj(ax, 'DisplayName', 'first');
    heights = get(drawn, 'YData');
    assert(isequal(heights(:)', first.estimate) && isequal(get(drawn, 'Color'), [1, 0, 0]));
    limits = get(ax, 'YLim');
    assert(limits(1) < min(first.lower) && limits(2) > max(second.upper));
    hold('off');
    plot(second, 'parent', ax, 'legend', false);
    assert(isscalar(findobj(ax, 'Type', 'patch')));
    close(window);
end

function bands_share_no_memory()
    x = noise(12);
    first = fairband.mean_band(x, 'skew', false);
    other = fairband.mean_band(exp(x(:, 1:9)), 'skew', true, 'method', 'narrowest');
    test = fairband.band_test(other);
    fairband_mex('fields', test.packed, 'band');
    again = fairband.mean_band(x, 'skew', false);
    assert(isequal(again.packed, first.packed) && numel(other.grid) == 9);
end

function arrays_of_results_are_shown_but_not_analysed()
    for i = [3, 1]
        bands(i) = fairband.mean_band(noise(10 + i), 'skew', false);
    end
    assert(~isempty(regexp(evalc('disp(bands)'), 'curves +11.*empty.*curves +13', 'once')));
    assert_refused(@() fairband.band_test(bands), 'got a list');
    test = fairband.band_test(bands(3));
    assert(test.band.n_curves == 13);
end
