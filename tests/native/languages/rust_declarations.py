"""The declarations of fairband.h as Rust writes them, to hold the crate's ffi.rs against.

A #[repr(C)] struct with the same fields, types and order has the layout that C gives it.
"""

import re

TYPES = {
    "size_t": "usize",
    "ptrdiff_t": "isize",
    "double": "f64",
    "int32_t": "i32",
    "int64_t": "i64",
    "uint8_t": "u8",
    "uint64_t": "u64",
    "char": "c_char",
    "void": "c_void",
    "fairband_status": "i32",
}


def rust_type(text):
    """`const char* const*` becomes `*const *const c_char`."""
    *pointees, _ = parts = [part.split() for part in text.split("*")]
    (base,) = (word for word in parts[0] if word != "const")
    written = TYPES.get(base, base)
    for words in pointees:
        written = f"*{'const' if 'const' in words else 'mut'} {written}"
    return written


def variable(text):
    kind, name, length = re.fullmatch(r"(.*?)(\w+)(?:\[(\d+)\])?", text.strip(), re.S).groups()
    name = "r#type" if name == "type" else name
    return f"{name}: [{rust_type(kind)}; {length}]" if length else f"{name}: {rust_type(kind)}"


def signature(parameters, returned):
    listed = "" if parameters == "void" else ", ".join(map(variable, parameters.split(",")))
    return f"({listed})" + ("" if returned == "void" else f" -> {rust_type(returned)}")


def declarations(header):
    """By name. `header` is the text of fairband.h without its comments."""
    found = {}
    for name, value in re.findall(r"FAIRBAND_(\w+) (?:= )?(-?\d+)", header):
        found[name] = f"pub const {name}: i32 = {value};"
    for name in re.findall(r"typedef struct (\w+) \1;", header):
        found[name] = f"#[repr(C)] pub struct {name} {{ _opaque: [u8; 0] }}"
    for name, body in re.findall(r"typedef struct (\w+) {(.*?)}", header, re.S):
        fields = ", ".join(f"pub {variable(field)}" for field in body.split(";")[:-1])
        found[name] = f"#[repr(C)] pub struct {name} {{ {fields} }}"
    for returned, name, parameters in re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\);", header):
        function = f'unsafe extern "C" fn{signature(parameters, returned)}'
        found[name] = f"pub type {name} = Option<{function}>;"
    functions = re.findall(r"FAIRBAND_API ([\w *]+) (fairband_\w+)\((.*?)\);", header, re.S)
    for returned, name, parameters in functions:
        found[name] = f"pub fn {name}{signature(parameters, returned)};"
    return found


def without_layout(source):
    """Rust without comments, derived traits, white space and trailing commas."""
    bare = re.sub(r"//.*|#\[derive\(.*\)\]|\s", "", source)
    return re.sub(r",(?=[)}])", "", bare)
