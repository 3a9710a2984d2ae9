function x = noise(n)
    % NOISE  Smooth Gaussian curves of 21 points.

    x = randn(n, 3) * [ones(1, 21); sin(0:0.25:5); cos(0:0.25:5)];
end
