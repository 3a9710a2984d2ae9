"""Puts the cases to the MATLAB package, in Octave."""

import re

import numpy as np

from native.tools import run

from .scripts import END, Script, is_list_of_arrays

# Only the last warning has its identifier at hand, so the printed ones are counted as well.
PREAMBLE = rf"""
warning('off', 'backtrace');
function numbers = stored(name, extents)
  file = fopen(name);
  numbers = reshape(fread(file, Inf, 'double'), extents);
  fclose(file);
end
function curves = curves_in(result)
  curves = result;
  if isstruct(result)
    curves = result.curves;
  end
end
function answer(name, first, then, numbers)
  printed = evalc('result = first();');
  if ~isempty(then)
    printed = evalc('result = then(result);');
  end
  warned = {{}};
  if ~isempty(printed)
    [message, identifier] = lastwarn();
    assert(printed, sprintf('warning: %s\n', message));
    warned = {{regexprep(identifier, '^fairband:', ''), message}};
  end
  rows = cellfun(@(it) sprintf('%.17g ', it), numbers(result), 'UniformOutput', false);
  words = {{'', ''}};
  if isobject(result)
    words = {{summary(result), describe(result)}};
  end
  texts = [{{strjoin(rows, "\n")}}, words, warned];
  file = fopen([name '.txt'], 'w');
  fprintf(file, '%s\n{END}\n', texts{{:}});
  fclose(file);
end
"""
FOLLOW_UPS = {"test": "fairband.band_test", "equivalence": "fairband.band_equivalence"}
# The arguments that come by position, in this order, unless a function takes them by name.
POSITIONAL = (
    *("x", "y", "table", "estimate", "ids", "times", "values", "effect", "n", "power"),
    *("design", "contrast", "grid", "null", "margin", "factor", "factors", "period"),
)
RELATIONS = ("slope_band", "correlation_band")
BY_NAME = {"prediction_band": {"design"}, "power": {"design", "grid"}}
BY_NAME |= {"sample_size": BY_NAME["power"], "permutation_test": {"null"}}


class InOctave(Script):
    def value(self, given):
        if isinstance(given, bool):
            return str(given).lower()
        if isinstance(given, str | int | float):
            return repr(given)
        if isinstance(given, dict):
            fields = (f"{name!r}, {{{self.value(it)}}}" for name, it in given.items())
            return f"struct({', '.join(fields)})"
        if is_list_of_arrays(given):
            return f"{{{', '.join(map(self.value, given))}}}"
        array = np.asarray(given)
        if array.dtype.kind == "U":
            return f"{{{', '.join(map(repr, array.tolist()))}}}"
        numbers = f"stored({self.stored(array)!r}, {list(np.atleast_2d(array).shape)})"
        return f"single({numbers})" if array.dtype == np.float32 else numbers

    def arguments(self, function, given):
        if function in ("effect_size_band", "permutation_test") and "y" not in given:
            given = given | {"y": np.zeros((0, 0))}
        order = ("y", "x", "grid") if function in RELATIONS else POSITIONAL
        first = [it for it in order if it in given and it not in BY_NAME.get(function, ())]
        pairs = [f"{name!r}, {self.value(it)}" for name, it in given.items() if name not in first]
        return [self.value(given[name]) for name in first] + pairs

    def call(self, function, arguments):
        return f"fairband.{function}({', '.join(self.arguments(function, arguments))})"

    def follow_up(self, method, arguments):
        given = ["result", *self.arguments(method, arguments)]
        return f"{FOLLOW_UPS.get(method, method)}({', '.join(given)})"

    def path(self, path):
        """Effects, bands and tests are in cells, and regions and intervals in struct arrays."""
        if path == "curves":
            return "transpose(curves_in(result))"
        in_cells = re.sub(r"(effects|bands|tests)\[(\d+)\]", r"\1{\2}", path)
        return "result." + in_cells.replace("[", "(").replace("]", ")")

    def answer(self, name, first, then, paths):
        follow_up = "[]" if then == "result" else f"@(result) {then}"
        return f"answer({name!r}, @() {first}, {follow_up}, @(result) {{{', '.join(paths)}}});"


def octave_command(package, code):
    """It runs the code with the package on the path. Octave 7 would warn of fairband.power."""
    start = f"warning('off', 'Octave:shadowed-function'); addpath('{package}');"
    return "octave-cli", "--quiet", "--norc", "--no-history", "--eval", start + code


def octave(package, code, check=True, cwd=None, **variables):
    return run(*octave_command(package, code), check=check, cwd=cwd, **variables)


def answers(package, folder):
    script = InOctave(folder)
    (folder / "cases.m").write_text("\n".join([PREAMBLE, *script.lines(), ""]))
    octave(package, "cases", cwd=folder)
    return script.answers(), octave(package, "disp(fairband_mex('cpu_path'))").stdout.strip()
