function value = plain(object)
    % PLAIN  An object as the arrays, cells and structs that the MEX file can read.
    %
    % It fails for any other class, and the MEX file then says which argument that was.

    if isa(object, 'fairband.Result') || isa(object, 'fairband.Band')
        value = {object.packed};  % Several results make a list, which no function takes.
        if isscalar(value)
            value = value{1};
        end
    elseif isa(object, 'string')
        value = cellstr(object);
        if isscalar(value)
            value = value{1};
        end
    elseif isa(object, 'categorical')
        value = struct('fairband_codes', double(object), 'fairband_levels', {categories(object)});
    elseif isa(object, 'table')
        value = table2struct(object, 'ToScalar', true);
    elseif isstruct(object)
        value = columns_of(object);
    else
        error('fairband:invalid_data', 'fairband cannot read a %s', class(object));
    end
end

function columns = columns_of(rows)
    % struct('group', labels, 'id', ids) is a struct array if the labels are a cell array. Each of
    % its elements then has one label, but all the ids.
    columns = struct();
    names = fieldnames(rows);
    for i = 1:numel(names)
        cells = {rows.(names{i})};
        is_repeated = ~ischar(cells{1}) && numel(cells{1}) > 1 && isequaln(cells{:});
        if is_repeated
            columns.(names{i}) = cells{1};
        else
            columns.(names{i}) = cells;
        end
    end
end
