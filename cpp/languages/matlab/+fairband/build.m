function build(eigen)
    % BUILD  Compile fairband's MEX file. It takes a minute or two, and is needed once.
    %
    %   fairband.build()
    %   fairband.build(eigen)
    %
    % It needs a C++17 compiler and the headers of Eigen 3.3.9 or later. EIGEN is the folder that
    % holds Eigen/Core. By default that is the environment variable EIGEN3_INCLUDE_DIR, or one of
    % the places where package managers and pip put it.
    % Build again after updating fairband.
    %
    % Octave on Linux or macOS uses AVX2 if this processor has it. For a folder that older machines
    % share, set the environment variable FAIRBAND_CPU to baseline first.

    package = fileparts(fileparts(mfilename('fullpath')));
    headers = fullfile(fileparts(fileparts(package)), 'include');
    if ~isfolder(fullfile(headers, 'fairband'))
        lack('its own headers', 'keep this folder inside a whole clone of fairband');
    end
    if nargin == 0
        eigen = find_eigen();
    end
    eigen = char(eigen);
    if ~holds_eigen(eigen)
        lack('Eigen', sprintf('the folder ''%s'' holds no Eigen/Core, so name another', eigen));
    end

    inputs = {'-DNDEBUG', '-DEIGEN_STACK_ALLOCATION_LIMIT=16384', ...
              fullfile(package, 'src', 'fairband_mex.cpp')};
    clear('fairband_mex');
    if exist('OCTAVE_VERSION', 'builtin')
        compile_in_octave(inputs, headers, eigen, package);
    else
        compile_in_matlab(inputs, headers, eigen, package);
    end
    clear('fairband_mex');
    rehash();
    check_that_it_loads();
    fprintf('fairband is built. Start with: help fairband.mean_band\n');
end

function lack(what, remedy)
    error('fairband:cannot_build', 'fairband cannot be built without %s; %s', what, remedy);
end

function found = holds_eigen(folder)
    found = isfile(fullfile(folder, 'Eigen', 'Core'));
end

function eigen = find_eigen()
    eigen = getenv('EIGEN3_INCLUDE_DIR');
    if ~isempty(eigen)
        return
    end
    prefixes = {'/usr', '/usr/local', '/opt/homebrew', '/opt/local', getenv('CONDA_PREFIX'), ...
                fullfile(python_packages(), 'cmeel.prefix')};
    for i = 1:numel(prefixes)
        eigen = fullfile(prefixes{i}, 'include', 'eigen3');
        if holds_eigen(eigen)
            return
        end
    end
    lack('Eigen', ['install it (apt install libeigen3-dev, brew install eigen, or pip install ' ...
                   'cmeel-eigen), or unpack it from https://libeigen.gitlab.io and call ' ...
                   'fairband.build(folder)']);
end

function folder = python_packages()
    % Where pip installs. Without Python this is some message, and so no folder.
    [~, printed] = system('python3 -c "import sysconfig; print(sysconfig.get_path(''purelib''))"');
    folder = strtrim(printed);
end

function compile_in_octave(inputs, headers, eigen, package)
    try
        compiler = strtrim(mkoctfile('-p', 'CXX'));
    catch
        lack('mkoctfile', 'install Octave''s development files (apt install octave-dev)');
    end
    [status, ~] = system([compiler ' --version 2>&1']);
    if status ~= 0
        lack(sprintf('the compiler ''%s''', compiler), 'install it (apt install g++)');
    end
    announce();
    % mkoctfile would split a folder after -I at its blanks, so the compiler gets them this way.
    includes_before = getenv('CPLUS_INCLUDE_PATH');
    restore = onCleanup(@() setenv('CPLUS_INCLUDE_PATH', includes_before));
    setenv('CPLUS_INCLUDE_PATH', [headers, pathsep(), eigen, pathsep(), includes_before]);
    flags = {'--mex', '-std=c++17', '-g0', '-fno-math-errno', '-fvisibility-inlines-hidden'};
    if ispc()
        flags = [flags, {'-Wa,-mbig-obj'}];
    elseif takes_avx2(compiler)
        flags = [flags, {'-mavx2', '-mfma'}];
    end
    target = ['\"' fullfile(package, 'fairband_mex') '\"'];  % It would split this one too.
    [output, status] = mkoctfile(flags{:}, inputs{:}, '-o', target);
    if status ~= 0
        failed(output);
    end
end

function takes = takes_avx2(compiler)
    % The compiler knows what this processor can do.
    [status, macros] = system([compiler ' -march=native -dM -E -x c++ /dev/null 2>&1']);
    has_both = numel(regexp(macros, '#define __(AVX2|FMA)__ ')) == 2;
    takes = status == 0 && has_both && ~strcmp(getenv('FAIRBAND_CPU'), 'baseline');
end

function compile_in_matlab(inputs, headers, eigen, package)
    compiler = mex.getCompilerConfigurations('C++', 'Selected');
    if isempty(compiler)
        lack('a C++ compiler', 'install one that MATLAB supports, and run: mex -setup C++');
    end
    if strcmp(compiler(1).Manufacturer, 'Microsoft')
        flags = {'COMPFLAGS=$COMPFLAGS /std:c++17 /Zc:lambda /bigobj'};
    elseif ispc()
        flags = {'CXXFLAGS=$CXXFLAGS -std=c++17 -Wa,-mbig-obj'};
    elseif ismac()
        flags = {'CXXFLAGS=$CXXFLAGS -std=c++17'};
    else  % MATLAB loads a C++ library of its own, which may be older than the compiler's.
        flags = {'CXXFLAGS=$CXXFLAGS -std=c++17', 'LDFLAGS=$LDFLAGS -static-libstdc++'};
    end
    announce();
    try
        mex(flags{:}, ['-I' headers], ['-I' eigen], inputs{:}, '-outdir', package);
    catch cause
        failed(cause.message);
    end
end

function check_that_it_loads()
    try
        fairband_mex('cpu_path');
    catch cause
        error('fairband:cannot_build', ...
              ['fairband was compiled, but does not load. If the message below names GLIBCXX, ' ...
               'start MATLAB with LD_PRELOAD set to the system''s libstdc++.so.6.\n%s'], ...
              cause.message);
    end
end

function announce()
    fprintf('Compiling fairband; this takes a minute or two.\n');
end

function failed(output)
    error('fairband:cannot_build', ...
          ['the compiler failed. It must support C++17, and the folder of fairband must be ' ...
           'writable.\n%s'], output);
end
