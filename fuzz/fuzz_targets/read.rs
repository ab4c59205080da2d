//! Any bytes, with any options, give checked points or an error that names the file.

#![no_main]

#[path = "../../tests/read_fuzz/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::Case::new(bytes).read();
});
