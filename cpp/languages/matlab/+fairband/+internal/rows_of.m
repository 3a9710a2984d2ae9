function rows = rows_of(labels)
    % ROWS_OF  A cell for each row of a matrix of labels, since the MEX file reads cells as a list.
    %
    % Text, and a cell array that has the rows already, stay as they are.

    is_row = @(item) ~ischar(item) && numel(item) > 1;
    if ischar(labels) || numel(labels) <= 1 || (iscell(labels) && any(cellfun(is_row, labels(:))))
        rows = labels;
    else
        rows = arrayfun(@(i) labels(i, :), 1:size(labels, 1), 'UniformOutput', false);
    end
end
