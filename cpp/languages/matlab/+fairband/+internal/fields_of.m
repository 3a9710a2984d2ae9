function fields = fields_of(packed)
    % FIELDS_OF  The fields of a packed result, with the results among them as objects.

    fields = fairband_mex('fields', packed);
    if isfield(fields, 'band')
        fields.band = fairband.Band(fields.band);
    end
    lists = {'bands', @fairband.Band
             'effects', @fairband.Effect
             'curve', @fairband.PowerEstimate};
    for i = find(isfield(fields, lists(:, 1)'))
        name = lists{i, 1};
        fields.(name) = cellfun(lists{i, 2}, fields.(name), 'UniformOutput', false);
    end
end
