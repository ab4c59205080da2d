//! Whatever can be read is fitted by every method and meshed, or refused with an error.

#![no_main]

#[path = "../../tests/read_fuzz/exercise.rs"]
mod exercise;
#[path = "../../tests/read_fuzz/pipeline.rs"]
mod pipeline;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pipeline::run(&exercise::Case::new(bytes));
});
