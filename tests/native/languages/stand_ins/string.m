classdef string
    % STRING  A stand-in for MATLAB's class, with the calls that fairband makes of it.

    properties
        texts
    end

    methods

        function self = string(texts)
            self.texts = cellstr(texts);
        end

        function texts = cellstr(self)
            texts = self.texts;
        end

    end
end
