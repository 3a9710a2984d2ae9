//! Asks pkg-config where the C library is.
use std::process::Command;

fn main() {
    println!("cargo:rerun-if-env-changed=PKG_CONFIG_PATH");
    let output = Command::new("pkg-config")
        .args(["--variable=libdir", "fairband"])
        .output()
        .expect("pkg-config is needed to find fairband");
    assert!(
        output.status.success(),
        "fairband.pc was not found; install the C library and add its folder to PKG_CONFIG_PATH"
    );
    let folder = String::from_utf8_lossy(&output.stdout);
    println!("cargo:rustc-link-search=native={}", folder.trim());
    println!("cargo:rustc-link-arg=-Wl,-rpath,{}", folder.trim());
    println!("cargo:rustc-link-lib=fairband");
}
