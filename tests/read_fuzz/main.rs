//! Seeded mutations of the sample inputs never panic, in reading or in fitting and meshing.

mod exercise;
mod pipeline;

use std::fs;
use std::panic::catch_unwind;

use exercise::Case;
use fastrand::Rng;

const PIECES: [&str; 24] = [
    "\n",
    "\n\n",
    "\r",
    " ",
    ",",
    ";",
    "\t",
    "\"",
    "#",
    "-",
    ".",
    "0",
    "1",
    "7",
    "e9",
    "e-30",
    "e49",
    "nan",
    "x",
    "[",
    "]",
    "−",
    "3*",
    "2000000000",
];

fn samples() -> Vec<Vec<u8>> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/inputs")).unwrap();
    let mut samples: Vec<Vec<u8>> =
        folder.map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    samples.sort();
    samples
}

fn mutated(samples: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut bytes = samples[random.usize(..samples.len())].clone();
    for _ in 0..random.usize(1..5) {
        let at = random.usize(..=bytes.len());
        let end = (at + random.usize(..12)).min(bytes.len());
        let (replaced, with) = match random.u8(..8) {
            0 => (at..end, Vec::new()),
            1 => (at..at, bytes[at..end].to_vec()),
            2 => (at..end.min(at + 1), vec![random.u8(2..)]),
            _ => (at..at, PIECES[random.usize(..PIECES.len())].into()),
        };
        bytes.splice(replaced, with);
    }
    bytes.push(1);
    // Most options for reading suit few files, so they are set more seldom.
    let odds = |slot| if slot < 5 { 5 } else { 2 };
    bytes.extend((0..18).map(|slot| if random.u8(..odds(slot)) == 0 { random.u8(..) } else { 0 }));
    bytes
}

/// How many of `cases` mutations `work` succeeds on. A panic is reported with its input.
fn successes(seed: u64, cases: usize, work: fn(&Case) -> bool) -> usize {
    let (samples, mut random) = (samples(), Rng::with_seed(seed));
    let succeeds = |bytes: &Vec<u8>| {
        catch_unwind(|| work(&Case::new(bytes)))
            .unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii()))
    };
    (0..cases).map(|_| mutated(&samples, &mut random)).filter(succeeds).count()
}

#[test]
fn reading_never_panics() {
    let read = successes(1, 10_000, |case| case.read() != (Vec::new(), Vec::new()));
    assert!((1000..9000).contains(&read), "{read} cases were read, which tests too little");
}

#[test]
fn fitting_and_meshing_never_panic() {
    let meshed = successes(2, 3000, |case| pipeline::run(case) > 0);
    assert!(meshed > 200, "only {meshed} cases were meshed, which tests too little");
}

#[test]
fn the_manual_shows_each_sample_as_it_is() {
    let manual = include_str!("../../docs/inputs.md");
    for sample in samples() {
        let text = String::from_utf8(sample).unwrap();
        assert!(manual.contains(&format!("```text\n{text}```")), "{text}");
    }
}
