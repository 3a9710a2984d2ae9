classdef Result
    % RESULT  What every result of fairband can do.
    %
    %   disp(result)                 prints a short summary.
    %   text = summary(result)       gives that summary.
    %   text = describe(result)      gives the method and the findings, as a paragraph for a paper.
    %   plot(result)                 draws it.
    %   fields = to_struct(result)   gives all its fields.
    %
    % A result never changes.

    properties (Hidden)
        packed  % All of it, in the form that the MEX file reads.
    end

    methods

        function disp(result)
            fairband.internal.show(result);
        end

        function text = summary(result)
            % SUMMARY  The text that the result prints as.
            text = fairband_mex('summary', result);
        end

        function text = describe(result, varargin)
            % DESCRIBE  The method and the findings, as a paragraph for a paper.
            %
            %   text = describe(result, subject)
            %
            % SUBJECT is what a band is for, in your words, such as 'the mean knee angle'.
            text = fairband_mex('describe', result, varargin{:});
        end

        function varargout = plot(result, varargin)
            % PLOT  Draw the result.
            %
            %   ax = plot(result, name, value, ...)
            %
            % One panel goes into the current axes, and respects hold on. Several, up to 36, fill
            % the current figure. The options are:
            %
            %   'parent'   the axes for a single panel
            %   'legend'   false for none
            %   'null'     for a band: a number or a curve to test it against
            %   'curves'   for a band or its tests: a matrix of curves to draw behind it
            %   'label'    for a band or its tests: the estimate's name in the legend
            %   'color'    for a band or its tests: a name, an RGB triple or '#RRGGBB'
            [varargout{1:nargout}] = fairband.internal.draw(result, varargin{:});
        end

        function fields = to_struct(result)
            % TO_STRUCT  All fields as a struct, and the results among them as structs too.
            fields = fairband.internal.fields_of(result, false);
        end

    end
end
