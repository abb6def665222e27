//! Property tests that try the same cases on every run.

/// proptest's settings for so many cases. As a function it would put proptest in a student's first build.
#[macro_export]
macro_rules! seeded {
    ($cases:expr) => {
        proptest::test_runner::Config {
            cases: $cases,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            // The default is slow in a dependency that is not optimised.
            rng_algorithm: proptest::test_runner::RngAlgorithm::XorShift,
            failure_persistence: None,
            ..Default::default()
        }
    };
}
