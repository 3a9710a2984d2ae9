//! The frame of the program that in_rust.py writes.
use fairband::*;

fn load<T, const SIZE: usize>(file: &str, decode: fn([u8; SIZE]) -> T) -> Vec<T> {
    let bytes = std::fs::read(file).unwrap();
    bytes.chunks(SIZE).map(|item| decode(item.try_into().unwrap())).collect()
}

fn flattened(value: Value) -> Vec<f64> {
    match value {
        Value::Number(number) => vec![number],
        Value::Integer(integer) => vec![integer as f64],
        Value::Flag(flag) => vec![flag.into()],
        Value::Numbers(numbers) => numbers,
        Value::Integers(integers) => integers.into_iter().map(|it| it as f64).collect(),
        Value::Matrix(rows) => rows.concat(),
        Value::List(items) => items.into_iter().flat_map(flattened).collect(),
        other => panic!("{other:?} holds no numbers"),
    }
}

fn print_words(words: impl Iterator<Item = String>) {
    println!("{}", words.collect::<Vec<_>>().join(" "));
}

/// Prints a line for each path, one with the codes of the warnings, and the paragraph.
fn report(outcome: &Outcome, naming: &Naming, paths: &[&str]) -> Result<()> {
    for path in paths {
        print_words(flattened(outcome.field(path)?).iter().map(|it| format!("{it:e}")));
    }
    print_words(outcome.warnings()?.into_iter().map(|warning| warning.code));
    let has_words = !paths.contains(&"curves");
    let paragraph = if has_words { outcome.describe(naming)? } else { String::new() };
    println!("{}", paragraph.replace('\n', " "));
    Ok(())
}

fn ask(case: &str, answer: fn() -> Result<()>) {
    answer().unwrap_or_else(|error| panic!("{case}: {error}"));
}

fn main() {
    println!("{}", cpu_path());
    // THE CASES
}
