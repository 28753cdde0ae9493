//! Parsers for the values of options, whatever front end they come from. Each error says what would be accepted.

use std::time::Duration;

use crate::model::ClassWeights;

pub fn parse_penalty(text: &str) -> Result<f64, &'static str> {
    // `abs` turns -0 into 0.
    finite(text)
        .filter(|&value| value >= 0.0)
        .map(f64::abs)
        .ok_or("a penalty is one finite number, zero or more, such as 0.1 or 1e-4")
}

pub fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .filter(|&value| value > 0.0 && value < 1.0)
        .ok_or("the tolerance is a number above 0 and below 1, such as 1e-6")
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    finite(text)
        .filter(|&seconds| seconds > 0.0)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("the limit is a positive number of seconds, such as 60 or 0.5")
}

pub fn parse_count<T: std::str::FromStr + PartialOrd + From<u8>>(text: &str) -> Result<T, &'static str> {
    text.trim().parse().ok().filter(|count| *count >= T::from(1)).ok_or("expected a whole number, 1 or more")
}

pub fn parse_weights(text: &str) -> Result<ClassWeights, &'static str> {
    let usable = |weights: &ClassWeights| match weights {
        ClassWeights::Given(given) => given.iter().all(|&weight| weight > 0.0 && weight.is_finite()),
        _ => true,
    };
    text.parse()
        .ok()
        .filter(usable)
        .ok_or("weights are `equal`, `sample-size`, or one positive number per class, such as 1,2,1")
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn parse_latent(text: &str) -> Result<f64, &'static str> {
    parse_penalty(text)
        .ok()
        .filter(|&mu3| mu3 > 0.0)
        .ok_or("expected a number above 0; leave it out for no hidden factors")
}
