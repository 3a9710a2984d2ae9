"""The C library through ctypes. Structs and constants are read from the installed header."""

import ctypes
import re

import numpy as np

SCALARS = {
    "size_t": ctypes.c_size_t,
    "ptrdiff_t": ctypes.c_ssize_t,
    "double": ctypes.c_double,
    "int32_t": ctypes.c_int32,
    "int64_t": ctypes.c_int64,
    "uint64_t": ctypes.c_uint64,
    "fairband_progress": ctypes.c_void_p,
    "fairband_draw_progress": ctypes.c_void_p,
}
MATRIX_TYPES = {"float64": 0, "float32": 1}
ARRAYS = ("estimate", "standard_error", "lower", "upper", "critical", "roughness", "local_df")
ARRAYS += ("critical_lower", "critical_upper", "skewness")


def declared(text):
    kind, name = text.strip().rsplit(maxsplit=1)
    return name, ctypes.c_void_p if "*" in kind else SCALARS[kind]


def matrix_fields(x):
    strides = (stride // x.itemsize for stride in x.strides)
    return x.ctypes.data, x.size, *x.shape, *strides, MATRIX_TYPES[x.dtype.name]


def as_dicts(structs):
    return [{name: getattr(it, name) for name, _ in it._fields_} for it in structs]


class Library:
    def __init__(self, prefix):
        self.header = re.sub(
            r"/\*.*?\*/", "", (prefix / "include/fairband.h").read_text(), flags=re.S
        )
        self.constants = {n: int(v) for n, v in re.findall(r"FAIRBAND_(\w+) = (\d+)", self.header)}
        self.functions = dict(
            re.findall(r"FAIRBAND_API [\w *]+ (fairband_\w+)\((.*?)\);", self.header, re.S)
        )
        self.path = next(
            p for p in (prefix / "lib").glob("libfairband.*") if p.suffix in (".so", ".dylib")
        )
        self.loaded = ctypes.CDLL(str(self.path))

    def struct(self, name):
        body = re.search(rf"struct fairband_{name} {{(.*?)}}", self.header, re.S)[1]
        fields = [declared(field) for field in body.split(";")[:-1]]
        # Without slots, setting a field that C lacks would pass in silence.
        return type(name, (ctypes.Structure,), {"_fields_": fields, "__slots__": ()})

    def call(self, name, *arguments):
        """Calls a function whose last parameter is the error, and expects success."""
        function = getattr(self.loaded, f"fairband_{name}")
        function.argtypes = [declared(p)[1] for p in self.functions[f"fairband_{name}"].split(",")]
        error = ctypes.create_string_buffer(512)
        assert function(*map(self._argument, arguments), error) == 0, error.value

    def _array(self, name, rows):
        kind = self.struct(name)
        return (kind * len(rows))(*rows)

    def _argument(self, value):
        if isinstance(value, np.ndarray) and value.ndim == 2:
            value = self.struct("matrix")(*matrix_fields(value))
        if isinstance(value, np.ndarray):
            return value.ctypes.data
        return ctypes.byref(value) if isinstance(value, ctypes.Structure) else value

    def options(self, **settings):
        """A setting is a number, an array, or the name of a constant."""
        options = self.struct("options")()
        self.loaded.fairband_options_init(
            ctypes.byref(options), ctypes.c_size_t(ctypes.sizeof(options))
        )
        for name, value in settings.items():
            if isinstance(value, np.ndarray):
                setattr(options, f"{name}_length", value.size)
            setattr(
                options,
                name,
                self.constants[value] if isinstance(value, str) else self._argument(value),
            )
        return options

    def workspace(self, grid, **settings):
        """`grid` may be a count, and the settings are those of `options`."""
        options, handle = self.options(**settings), ctypes.c_void_p()
        grid, points = (None, grid) if isinstance(grid, int) else (grid, grid.size)
        self.call("workspace_create", grid, points, options, ctypes.byref(handle))
        return handle

    def band(self, name, arguments, grid, **settings):
        """The arrays and scalars of a band, and its test against zero, by name."""
        workspace = self.workspace(grid, **settings)
        out = {name: np.empty(grid.size) for name in (*ARRAYS, "pvalues")}
        band = self.struct("band")(length=grid.size, **{a: out[a].ctypes.data for a in ARRAYS})
        band.size = ctypes.sizeof(band)
        self.call(name, workspace, *arguments, band)
        self.call("pvalues", workspace, None, 0, out["pvalues"], grid.size, None)
        regions, count = (self.struct("region") * grid.size)(), ctypes.c_size_t()
        self.call("regions", workspace, None, 0, regions, grid.size, ctypes.byref(count))
        self.loaded.fairband_workspace_destroy(workspace)
        scalars = {name: getattr(band, name) for name in ("df", "price_of_fairness", "doubts")}
        return out | scalars | {"regions": as_dicts(regions[: count.value])}

    def effect(self, components, roles, term, assumptions, grid, **settings):
        """The fields of one effect. `roles` has a list of columns for each field of variables."""
        variables, arrays = self.struct("variables")(), []
        variables.size = ctypes.sizeof(variables)
        for role, columns in roles.items():
            kind = "covariate" if role == "covariates" else "factor"
            arrays.append(self._array(kind, [(None, it.ctypes.data, it.size) for it in columns]))
            setattr(variables, role, ctypes.addressof(arrays[-1]))
            if role != "subject":
                setattr(variables, f"{role}_length", len(columns))
        matrices = self._array("matrix", [*map(matrix_fields, components)])
        experiment, workspace = ctypes.c_void_p(), self.workspace(grid, **settings)
        self.call("experiment_create", matrices, len(matrices), variables, ctypes.byref(experiment))

        curves = ("statistic", "critical", "pvalues", "local_df", "eta_squared")
        out = {name: np.empty(grid.size) for name in curves}
        regions = (self.struct("region") * grid.size)()
        effect = self.struct("effect")(length=grid.size, **{a: out[a].ctypes.data for a in out})
        effect.regions, effect.regions_capacity = ctypes.addressof(regions), grid.size
        effect.size = ctypes.sizeof(effect)
        self.call("test_effect", workspace, experiment, term, assumptions, effect)
        self.loaded.fairband_experiment_destroy(experiment)
        self.loaded.fairband_workspace_destroy(workspace)
        return as_dicts([effect])[0] | out | {"regions": as_dicts(regions[: effect.regions_count])}
