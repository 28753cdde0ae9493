//! Iterations allocate nothing. The count covers the whole process, so this test stands alone.

use std::alloc::System;

use cmggm::{
    ClassSamples, Covariances, Ddof, Detail, Fit, Model, Problem, Settings, SolverKind, Threads, Until,
};
use ndarray::Array2;
use rand::{Rng, SeedableRng};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn iterations_allocate_nothing() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let data = [(); 3].map(|()| Array2::from_shape_simple_fn((20, 30), || random.random::<f64>()));
    let classes: Vec<_> = data.iter().map(|rows| ClassSamples::new("class", rows)).collect();
    let covariances =
        Covariances::from_samples((0..30).map(|i| i.to_string()).collect(), &classes, Ddof::One).unwrap();
    let problem = Problem::new(covariances, Model::new(0.005, 0.001)).unwrap();

    let threads = Threads::new(Some(1)).unwrap();
    for &solver in SolverKind::ALL {
        let mut settings = Settings::default();
        (settings.solver, settings.tolerance) = (solver, 1e-10);
        threads.install(|| {
            let (mut fit, mut log) = (Fit::new(&problem, &settings).unwrap(), Vec::with_capacity(100_000));
            let mut allocating = Vec::with_capacity(100_000);
            while !fit.is_finished() {
                let region = Region::new(ALLOCATOR);
                fit.advance(Until::Step, &|| false, &mut log).unwrap();
                allocating.push(region.change().allocations + region.change().reallocations > 0);
            }
            // Setting up a phase or a working set allocates, and so does copying out a certified estimate.
            let plain = log.windows(2).zip(&allocating).skip(1).filter(|(next, _)| {
                let is_pass = matches!(next[0].step.detail, Detail::Pass { .. });
                !is_pass && next[0].step.certificate.is_none() && next[0].step.phase == next[1].step.phase
            });
            assert!(allocating[0] && plain.clone().count() > 20);
            assert_eq!(plain.filter(|(_, allocated)| **allocated).count(), 0, "{solver}");
        });
    }
}
