//! Property tests that try the same cases on every run.

use proptest::test_runner::{Config, RngAlgorithm, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        // The default is slow in a dependency that is not optimised.
        rng_algorithm: RngAlgorithm::XorShift,
        failure_persistence: None,
        ..Config::default()
    }
}
