classdef table
    % TABLE  A stand-in for MATLAB's class, with the calls that fairband makes of it.

    properties
        columns
    end

    methods

        function self = table(columns)
            self.columns = columns;
        end

        function columns = table2struct(self, varargin)
            assert(isequal(varargin, {'ToScalar', true}));
            columns = self.columns;
        end

    end
end
