//! Variables that vary in the data, but not in the rows that a fold or a subsample happens to get.
//!
//! A rare term or mutation does that often, and its precision would be infinite. In that class it
//! stands in as an independent variable, so that the other variables still have their say.

use itertools::Itertools;

use crate::model::Covariances;

/// Replaces what is constant in `training`, in `held_out` too: those rows must not score a variable
/// whose scale the fit could not learn.
pub(super) fn stand_in(training: &mut Covariances, mut held_out: Option<&mut Covariances>) {
    let (classes, variables) = (0..training.classes().len(), 0..training.variables().len());
    let of_class = |class| {
        let variance = |variable| training.variance(class, variable);
        let replacement = |variable| {
            let elsewhere = classes.clone().map(|class| training.variance(class, variable));
            typical(elsewhere).or_else(|| typical(variables.clone().map(variance))).map(|v| (variable, v))
        };
        variables.clone().filter(|&variable| variance(variable) <= 0.0).filter_map(replacement).collect_vec()
    };
    let replacements = classes.clone().map(of_class).collect_vec();
    for (class, variances) in replacements.iter().enumerate().filter(|(_, variances)| !variances.is_empty()) {
        training.isolate(class, variances);
        if let Some(held_out) = &mut held_out {
            held_out.isolate(class, variances);
        }
    }
}

/// The mean of the variances that are not zero.
fn typical(variances: impl Iterator<Item = f64>) -> Option<f64> {
    let varying = variances.filter(|&variance| variance > 0.0).collect_vec();
    (!varying.is_empty()).then(|| varying.iter().sum::<f64>() / varying.len() as f64)
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, array, s};

    use super::*;
    use crate::model::{ClassSamples, Ddof};

    /// With fewer rows than variables, covariances are stored in another form.
    #[test]
    fn a_constant_takes_its_variance_from_other_classes_or_else_from_other_variables() {
        let first = array![[5., 0., 1., 0.], [5., 0., 3., 4.], [5., 0., 1., 0.], [5., 0., 3., 4.]];
        let second = array![[0., 1., 1., 0.], [6., 1., 3., 4.], [0., 1., 1., 0.], [6., 1., 3., 4.]];
        let other = array![[1., 2., 1., 0.], [9., 7., 3., 4.], [1., 2., 1., 0.], [9., 7., 3., 4.]];
        for rows in [2, 4] {
            let covariances = |classes: [&Array2<f64>; 2]| {
                let classes = classes.map(|class| ClassSamples::new("class", class.slice(s![..rows, ..])));
                Covariances::from_samples("abcd".chars().map(String::from).collect(), &classes, Ddof::Zero)
                    .unwrap()
            };
            let (mut training, mut held_out) =
                (covariances([&first, &second]), covariances([&other, &other]));
            stand_in(&mut training, Some(&mut held_out));
            let expected = array![[9., 0., 0., 0.], [0., 2.5, 0., 0.], [0., 0., 1., 2.], [0., 0., 2., 4.]];
            for part in [&training, &held_out] {
                let error = part.submatrix(0, &[0, 1, 2, 3]) - &expected;
                assert!(error.iter().all(|error| error.abs() < 1e-12), "{error}");
                assert!((part.variance(0, 1) - 2.5).abs() < 1e-12);
            }
            assert!((held_out.variance(1, 0) - 16.0).abs() < 1e-12);
        }
    }
}
