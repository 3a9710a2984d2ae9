function varargout = fairband_mex(varargin) %#ok<STOUT>
    % FAIRBAND_MEX  The gateway to fairband's core, for the package's own use.
    %
    % fairband.build compiles a MEX file of this name, which then takes the place of this one.

    error('fairband:not_built', 'fairband is not compiled yet; run fairband.build() once');
end
