function needed = sample_size(varargin)
    % SAMPLE_SIZE  The smallest study that finds an effect with a given chance.
    %
    %   needed = fairband.sample_size(effect, power, name, value, ...)
    %
    % POWER is the chance to reach; the default is 0.8. EFFECT and the options are as for
    % fairband.power, with one more:
    %
    %   'ratio'  For a difference, the size of the second group over that of the first.
    %
    % Example:
    %   noise = @(n) randn(n, 2) * [sin(0:0.1:3); cos(0:0.1:3)];
    %   needed = fairband.sample_size(1, 0.9, 'like', noise(15), 'design', 'difference')
    %   plot(needed);
    %
    % See also fairband.SampleSize.

    needed = fairband.SampleSize(fairband_mex('sample_size', varargin{:}));
end
