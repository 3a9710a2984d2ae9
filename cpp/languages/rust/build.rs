//! Asks pkg-config where the C library is, and lets programs find it when they run.
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

fn library_folder() -> Result<PathBuf, String> {
    let output = Command::new("pkg-config")
        .args(["--variable=libdir", "fairband"])
        .output()
        .map_err(|error| {
            format!("pkg-config is needed to find fairband's C library; install it ({error})")
        })?;
    if !output.status.success() {
        return Err("pkg-config does not find fairband's C library. Install that as docs/rust.md \
                    says, and add the folder of fairband.pc to PKG_CONFIG_PATH."
            .into());
    }
    // pkg-config escapes spaces for a shell.
    let folder = String::from_utf8_lossy(&output.stdout).replace("\\ ", " ");
    Ok(folder.trim().into())
}

/// Tells Cargo the folder.
///
/// Cargo gives the run path to this crate's own programs only. For those of a crate that depends
/// on it, `cargo run` and `cargo test` search `OUT_DIR`, so that gets links to the libraries.
#[cfg(unix)]
fn announce(folder: &Path) -> io::Result<()> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    for stale in out.read_dir()? {
        std::fs::remove_file(stale?.path())?;
    }
    for entry in folder.canonicalize()?.read_dir()? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with("libfairband") {
            std::os::unix::fs::symlink(entry.path(), out.join(entry.file_name()))?;
        }
    }
    println!("cargo:rustc-link-search=native={}", out.display());
    println!("cargo:rustc-link-arg=-Wl,-rpath,{}", folder.display());
    Ok(())
}

/// Windows has no run path, and finds the library on `PATH`.
#[cfg(not(unix))]
fn announce(folder: &Path) -> io::Result<()> {
    println!("cargo:rustc-link-search=native={}", folder.display());
    Ok(())
}

fn link() -> Result<(), String> {
    println!("cargo:rerun-if-env-changed=PKG_CONFIG_PATH");
    let folder = library_folder()?;
    println!("cargo:rerun-if-changed={}/pkgconfig/fairband.pc", folder.display());
    println!("cargo:rustc-link-lib=fairband");
    announce(&folder)
        .map_err(|error| format!("cannot link to the library in {}: {error}", folder.display()))
}

fn main() -> ExitCode {
    if let Err(problem) = link() {
        eprintln!("{problem}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
