classdef categorical
    % CATEGORICAL  A stand-in for MATLAB's class, with the calls that fairband makes of it.

    properties
        codes
        levels
    end

    methods

        function self = categorical(labels, levels)
            [is_defined, codes] = ismember(labels, levels);
            codes(~is_defined) = NaN;
            self.codes = codes;
            self.levels = levels(:);
        end

        function codes = double(self)
            codes = self.codes;
        end

        function levels = categories(self)
            levels = self.levels;
        end

    end
end
