function show(results)
    % SHOW  Print the summary of a result, or of each in an array, which may have gaps.

    for each = {results.packed}
        if isempty(each{1})
            fprintf('an empty result\n');
        else
            fprintf('%s\n', fairband_mex('summary', each{1}));
        end
    end
end
