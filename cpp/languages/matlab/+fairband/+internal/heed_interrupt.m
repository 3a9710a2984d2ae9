function heed_interrupt()
    % HEED_INTERRUPT  The MEX file calls this in long work. Octave acts on Ctrl-C at any statement.

    return
end
