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
            for each = {result.packed}  % It may be an array, with gaps.
                if isempty(each{1})
                    fprintf('an empty result\n');
                else
                    fprintf('%s\n', fairband_mex('summary', each{1}));
                end
            end
        end

        function text = summary(result)
            % SUMMARY  The text that the result prints as.
            text = fairband_mex('summary', result);
        end

        function text = describe(result, subject)
            % DESCRIBE  The method and the findings, as a paragraph for a paper.
            %
            % SUBJECT is what a band is for, in your words, such as 'the mean knee angle'.
            if nargin < 2
                subject = [];
            end
            text = fairband_mex('describe', result, subject);
        end

        function varargout = plot(result, varargin)
            % PLOT  Draw the result.
            %
            %   ax = plot(result, name, value, ...)
            %
            % One panel goes into the current axes, and respects hold on. Several fill the current
            % figure. The options are:
            %
            %   'parent'   the axes for a single panel
            %   'legend'   false for none
            %   'null'     for a band: a number or a curve to test it against
            %   'curves'   for a band or its tests: a matrix of curves to draw behind it
            %   'label'    for a band or its tests: the estimate's name in the legend
            %   'color'    for a band or its tests: a name, an RGB triple or '#RRGGBB'
            if isa(result, 'fairband.Result')
                ax = fairband.internal.draw(result, varargin);
            else  % The axes came first.
                ax = fairband.internal.draw(varargin{1}, [{'parent', result}, varargin(2:end)]);
            end
            if nargout > 0
                varargout = {ax};
            end
        end

        function fields = to_struct(result)
            % TO_STRUCT  All fields as a struct, and the results among them as structs too.
            fields = fairband.internal.fields_of(result, false);
        end

    end
end
