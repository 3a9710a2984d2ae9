function assert_refused(call, pattern)
    % ASSERT_REFUSED  The call must raise one of fairband's errors, whose message matches.

    try
        call();
    catch cause
        assert(strncmp(cause.identifier, 'fairband:', 9), 'not ours: %s', cause.message);
        assert(~isempty(regexp(cause.message, pattern, 'once')), 'it said: %s', cause.message);
        return
    end
    error('no error for %s', func2str(call));
end
