function angles = unwrap(x, varargin)
    % UNWRAP  Put angles on one turn, so that 355 and 5 degrees become -5 and 5.
    %
    %   angles = fairband.unwrap(x, period, name, value, ...)
    %
    % Each value moves by whole turns until it lies within half a turn of the curves' circular mean,
    % which is continuous along the grid. The built-in unwrap differs: it takes radians, and treats
    % each column by itself.
    %
    % X is one curve, or has a curve in each row, and may have components along its third axis.
    % ANGLES are doubles in that shape. PERIOD is one turn: 360 by default, 2 * pi for radians, or
    % 180 for axes without a direction. Samples that you compare must be on the same turn, so unwrap
    % them in one call, or use the option:
    %
    %   'near'  A number, a curve or curves that are unwrapped already. The result is on the turn
    %           nearest to them. Default: the turn that most values of X are on.
    %
    % Example:
    %   before = fairband.unwrap([355, 5; 2, 12; 4, 14])
    %   after = fairband.unwrap([340, 350; 345, 355], 'near', before)

    angles = fairband_mex('unwrap', x, varargin{:});
    if isnumeric(x)
        angles = reshape(angles, size(x));
    end
end
