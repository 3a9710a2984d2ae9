function fields = fields_of(result, as_objects)
    % FIELDS_OF  The fields of a result. The results among them become objects, or structs.

    makers = struct('band', @fairband.Band, 'bands', @fairband.Band, ...
                    'effects', @fairband.Effect, 'curve', @fairband.PowerEstimate, ...
                    'tests', @fairband.ExactTest);
    fields = fairband_mex('fields', result);
    for each = reshape(intersect(fieldnames(makers), fieldnames(fields)), 1, [])
        name = each{1};
        make = makers.(name);
        if ~as_objects
            make = @(packed) fairband.internal.fields_of(packed, false);
        end
        if iscell(fields.(name))
            fields.(name) = cellfun(make, fields.(name), 'UniformOutput', false);
        else
            fields.(name) = make(fields.(name));
        end
    end
end
