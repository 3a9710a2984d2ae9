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
}
ARRAYS = ("estimate", "standard_error", "lower", "upper", "critical", "roughness", "local_df")


def declared(text):
    kind, name = text.strip().rsplit(maxsplit=1)
    return name, ctypes.c_void_p if "*" in kind else SCALARS[kind]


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
        return type(name, (ctypes.Structure,), {"_fields_": fields})

    def call(self, name, *arguments):
        """Calls a function whose last parameter is the error, and expects success."""
        function = getattr(self.loaded, f"fairband_{name}")
        function.argtypes = [declared(p)[1] for p in self.functions[f"fairband_{name}"].split(",")]
        error = ctypes.create_string_buffer(512)
        assert function(*map(self._argument, arguments), error) == 0, error.value

    def _argument(self, value):
        if isinstance(value, np.ndarray) and value.ndim == 2:
            strides = (stride // value.itemsize for stride in value.strides)
            value = self.struct("matrix")(value.ctypes.data, value.size, *value.shape, *strides)
        if isinstance(value, np.ndarray):
            return value.ctypes.data
        return ctypes.byref(value) if isinstance(value, ctypes.Structure) else value

    def workspace(self, grid, **settings):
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
        handle = ctypes.c_void_p()
        self.call("workspace_create", grid, grid.size, options, ctypes.byref(handle))
        return handle

    def band(self, name, arguments, grid, **settings):
        """The arrays and scalars of a band, and its p-values against zero, by name."""
        workspace = self.workspace(grid, **settings)
        out = {name: np.empty(grid.size) for name in (*ARRAYS, "pvalues")}
        band = self.struct("band")(length=grid.size, **{a: out[a].ctypes.data for a in ARRAYS})
        band.size = ctypes.sizeof(band)
        self.call(name, workspace, *arguments, band)
        self.call("pvalues", workspace, None, 0, out["pvalues"], grid.size, None)
        self.loaded.fairband_workspace_destroy(workspace)
        return out | {"df": band.df, "price_of_fairness": band.price_of_fairness}
