//! Chooses among the variables by their values.

use itertools::Itertools;

use super::observations::{Class, Observations};
use super::scaling::Moments;
use super::union::{is_constant, keep_own};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::note::{counted, first_few, quoted, quoted_few};
use crate::data::read::Reading;
use crate::data::spec::{Flaw, Transform, Variables};
use crate::data::terms::{self, Occurrence};

pub fn choose(observations: &mut Observations, reading: &mut Reading) -> Result<()> {
    let spec = reading.spec;
    let mut kept = (0..observations.variables.len()).collect_vec();
    if spec.applies(Transform::LogEntropy) {
        kept = heaviest_terms(observations, reading)?;
    } else {
        if spec.drops(Flaw::Constant) {
            drop_constants(observations, &mut kept, reading)?;
        }
        if let Some(top) = spec.top.filter(|&top| top < kept.len()) {
            reading.inform(format!(
                "kept the {top} of {} with the largest variance",
                counted(kept.len(), "variable")
            ));
            kept = most_variable(observations, &kept, top);
        }
    }
    limits::VARIABLES.check(kept.len(), "the data")?;
    observations.keep_variables(&kept);

    let constants = (0..kept.len())
        .filter_map(|variable| Some((variable, constant_in(observations, variable, spec.variables)?)));
    let constants =
        constants.map(|(variable, class)| (observations.variables[variable].as_str(), class.name.as_str()));
    refuse_constants(&constants.collect_vec(), kept.len(), spec.variables)?;
    match spec.variables {
        Variables::Same => Ok(()),
        Variables::Union => keep_own(observations, reading),
    }
}

/// Takes the names of each constant variable and of a class in which it is constant, and the number of all variables.
pub fn refuse_constants(constants: &[(&str, &str)], variables: usize, rule: Variables) -> Result<()> {
    let Some(((variable, class), others)) = constants.split_first() else {
        return Ok(());
    };
    let mut problem =
        format!("variable {} is constant, so its precision would be infinite", quoted(variable));
    if !others.is_empty() {
        let others =
            others.iter().map(|(variable, class)| format!("{} in class {}", quoted(variable), quoted(class)));
        problem += &format!(" (likewise {})", first_few(others));
    }
    let left = variables - constants.len();
    let otherwise = match rule {
        Variables::Same => message!(
            "; ",
            Setting::Variables.to(Variables::Union),
            " keeps each in the classes where it varies"
        ),
        Variables::Union => "; no other class has them varying either".into(),
    };
    Err(DataError::at(
        format!("class {}", quoted(class)),
        message!(
            problem,
            "; ",
            Setting::Drop.to(Flaw::Constant),
            " leaves such variables out, and {left} of {variables} in",
            otherwise
        ),
    ))
}

/// Removes and reports the variables that `is_constant` picks.
pub fn drop_where(
    names: &[String],
    kept: &mut Vec<usize>,
    is_constant: impl Fn(usize) -> bool,
    reading: &mut Reading,
) -> Result<()> {
    let dropped = kept
        .extract_if(.., |&mut variable| is_constant(variable))
        .map(|variable| &names[variable])
        .collect_vec();
    if kept.is_empty() {
        return Err(DataError::at(
            "the data",
            message!("every variable is constant in some class; check ", Setting::Group),
        ));
    }
    if !dropped.is_empty() {
        reading.warn(format!(
            "dropped {}: {}; that leaves {} of {}",
            counted(dropped.len(), "constant variable"),
            quoted_few(&dropped),
            kept.len(),
            kept.len() + dropped.len()
        ));
    }
    Ok(())
}

fn drop_constants(observations: &Observations, kept: &mut Vec<usize>, reading: &mut Reading) -> Result<()> {
    let rule = reading.spec.variables;
    drop_where(
        &observations.variables,
        kept,
        |variable| constant_in(observations, variable, rule).is_some(),
        reading,
    )
}

/// A class in which the variable is constant, if that makes it unusable.
fn constant_in(observations: &Observations, variable: usize, rule: Variables) -> Option<&Class> {
    let is_constant = |class: &&Class| is_constant(class.rows.column(variable).iter().copied());
    let classes = || observations.classes.iter();
    classes().find(is_constant).filter(|_| rule.is_unusable(classes().map(|class| is_constant(&class))))
}

/// By the variance over all rows, whatever their class.
fn most_variable(observations: &Observations, candidates: &[usize], top: usize) -> Vec<usize> {
    largest(candidates, top, |variable| Moments::of(observations.pooled(variable)).spread(observations.ddof))
}

/// The `top` candidates with the largest scores, in their own order.
pub fn largest(candidates: &[usize], top: usize, score: impl Fn(usize) -> f64) -> Vec<usize> {
    let scored = candidates.iter().map(|&variable| (variable, score(variable)));
    let ranked = scored.sorted_by(|(_, left), (_, right)| right.total_cmp(left));
    ranked.take(top).map(|(variable, _)| variable).sorted().collect()
}

fn heaviest_terms(observations: &Observations, reading: &mut Reading) -> Result<Vec<usize>> {
    let occurrences = |term| {
        let in_class = |(class, content): (usize, &Class)| {
            let counts = content.rows.column(term).into_iter().filter(|&&count| count > 0.0);
            counts.map(|&count| Occurrence { class, count }).collect_vec()
        };
        observations.classes.iter().enumerate().flat_map(in_class).collect()
    };
    let sizes = observations.classes.iter().map(|class| class.rows.nrows()).collect_vec();
    let kept = terms::heaviest((0..observations.variables.len()).map(occurrences), &sizes, reading.spec)?;
    reading.inform(format!(
        "kept the {} among those that are common and vary in every class",
        counted(kept.len(), "heaviest term")
    ));
    Ok(kept)
}
