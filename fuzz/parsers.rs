//! One program for every target of `src/fuzzing.rs`; `DIENST_FUZZ` chooses which.

#![no_main]

use std::sync::LazyLock;

use dienst::fuzzing::{TARGETS, Target};

static CHOSEN: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("DIENST_FUZZ").expect("DIENST_FUZZ names a target");
    TARGETS.into_iter().find(|target| target.0 == name).expect("there is such a target")
});

libfuzzer_sys::fuzz_target!(
    init: {
        let (name, _, seeds) = *CHOSEN;
        for (number, seed) in seeds.iter().enumerate() {
            std::fs::write(format!("fuzz/corpus/{name}/seed-{number}"), seed).expect("fuzz/run makes the folder");
        }
    },
    |input: &[u8]| CHOSEN.1(input)
);
