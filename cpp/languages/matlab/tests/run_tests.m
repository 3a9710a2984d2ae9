function run_tests()
    % RUN_TESTS  Run every test of the package, which must be built and on the path.

    folder = fileparts(mfilename('fullpath'));
    addpath(folder);
    files = dir(fullfile(folder, 'test_*.m'));
    count = 0;
    for i = 1:numel(files)
        tests = feval(files(i).name(1:end - 2));
        for j = 1:numel(tests)
            fprintf('%s\n', func2str(tests{j}));
            rng(1);
            tests{j}();
            count = count + 1;
        end
    end
    fprintf('%d passed, 0 failed\n', count);
end
