//! Prints the lower limit, the upper limit and the p-value against zero at each grid point.
//!
//!     cargo run < ../curves.txt
use std::io::Read;
use std::process::ExitCode;

use fairband::{Options, Workspace};

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text)?;
    let mut words = text.split_whitespace();
    let curves: usize = words.next().ok_or("the input is empty")?.parse()?;
    let points: usize = words.next().ok_or("the input is too short")?.parse()?;
    let values: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>()?;
    if values.is_empty() || curves.checked_mul(points) != Some(values.len()) {
        return Err("the input does not hold the stated number of values".into());
    }
    let grid: Vec<f64> = (0..points).map(|k| k as f64).collect();

    let options = Options {
        intervals: Some(3),
        ..Options::default()
    };
    let mut workspace = Workspace::new(&grid, options)?;
    let band = workspace.mean_band(&values)?;
    let pvalues = band.pvalues(&vec![0.0; points])?;

    for (k, pvalue) in pvalues.iter().enumerate() {
        println!("{} {} {pvalue}", band.lower[k], band.upper[k]);
    }
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
