//! Prints the lower limit, the upper limit and the p-value against zero at each grid point.
//!
//!     cargo run --example mean_band < ../../examples/curves.txt
use std::process::ExitCode;

use fairband::{mean_band, Intervals, Matrix, Options, Plan};

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let mut words = text.split_whitespace();
    let curves: usize = words.next().ok_or("the input is empty")?.parse()?;
    let points: usize = words.next().ok_or("the input is too short")?.parse()?;
    let values: Vec<f64> = words.map(str::parse).collect::<Result<_, _>>()?;
    let x = Matrix::row_major(&values, curves, points)?;

    let options = Options { intervals: Some(Intervals::Count(3)), ..Options::default() };
    let band = mean_band(x, &Plan::even(points, &options)?)?;
    for warning in band.warnings()? {
        eprintln!("warning: {warning}");
    }
    for (k, pvalue) in band.test(0.0)?.pvalues.iter().enumerate() {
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
