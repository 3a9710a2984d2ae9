"""Puts the cases to the R package."""

import re

import numpy as np

from native.tools import run, unavailable

from .scripts import END, Script, is_list_of_arrays

PREAMBLE = f"""
library(fairband)
stored <- function(file, extents) {{
  numbers <- readBin(file, "double", prod(extents))
  if (length(extents) > 1) array(numbers, extents) else numbers
}}
answer <- function(name, first, then, numbers) {{
  warned <- NULL
  result <- withCallingHandlers(then(first), fairband_warning = function(warning) {{
    warned <<- c(warned, warning$code, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }})
  rows <- vapply(numbers(result), function(it) paste(sprintf("%.17g", it), collapse = " "), "")
  has_text <- inherits(result, "fairband_result")
  words <- if (has_text) c(format(result), describe(result)) else c("", "")
  texts <- c(paste(rows, collapse = "\\n"), words, warned)
  writeLines(paste0(texts, "\\n{END}"), paste0(name, ".txt"))
}}
"""
FOLLOW_UPS = {"test": "band_test", "equivalence": "band_equivalence"}
ROLES = ("between", "within", "covariates", "subject")


class InR(Script):
    def value(self, given):
        if isinstance(given, bool):
            return str(given).upper()
        if isinstance(given, str | int | float):
            return repr(given)
        if isinstance(given, dict):
            return f"data.frame({self.named(given)})"
        if is_list_of_arrays(given):
            return f"list({', '.join(map(self.value, given))})"
        array = np.asarray(given)
        if array.dtype.kind == "U":
            return f"c({', '.join(map(repr, array.tolist()))})"
        return f"stored({self.stored(array)!r}, c({', '.join(map(str, array.shape))}))"

    def named(self, arguments):
        return ", ".join(f"{name} = {self.value(it)}" for name, it in arguments.items())

    def call(self, function, arguments):
        if function != "anova":
            return f"{function}({self.named(arguments)})"
        between, within, covariates, subject = (arguments.get(role, []) for role in ROLES)
        terms = [" * ".join(between + within), *covariates]
        if subject:
            terms.append(
                f"Error({subject} / ({' * '.join(within)}))" if within else f"Error({subject})"
            )
        formula = f"{self.value(arguments['y'])} ~ {' + '.join(terms)}"
        others = {name: it for name, it in arguments.items() if name not in ("y", "table", *ROLES)}
        return f"curve_anova({formula}, {self.value(arguments['table'])}, {self.named(others)})"

    def follow_up(self, method, arguments):
        given = ["result", self.named(arguments)] if arguments else ["result"]
        return f"{FOLLOW_UPS.get(method, method)}({', '.join(given)})"

    def path(self, path):
        """Regions and intervals are data frames. Brackets allow no partial match of a name."""
        if path == "curves":
            return "t(if (is.list(result)) result$curves else result)"
        in_columns = re.sub(r"(regions|intervals)\[(\d+)\]\.(\w+)", r"\1.\3[\2]", path)
        steps = re.findall(r"\w+", in_columns)
        return "result" + "".join(f"[[{it if it.isdigit() else repr(it)}]]" for it in steps)

    def answer(self, name, first, then, paths):
        if then != "result":
            first = f"suppressWarnings({first})"
        numbers = f"function(result) list({', '.join(paths)})"
        return f"answer({name!r}, {first}, function(result) {then}, {numbers})"


def answers(library, folder):
    script = InR(folder)
    (folder / "cases.R").write_text("\n".join([PREAMBLE, *script.lines(), ""]))
    run("Rscript", "cases.R", cwd=folder, R_LIBS=library)
    return script.answers(), "baseline"  # R packages may set no flag for a processor.


def need_packages(*names):
    for name in names:
        if run("Rscript", "-e", f"loadNamespace('{name}')", check=False).returncode != 0:
            unavailable(f"the R package {name} is not installed")
