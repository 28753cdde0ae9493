//! The rows of each class, kept as they were before any transform that learns from them.

use itertools::Itertools;
use ndarray::{Array2, Axis};

use super::adjustment::{Basis, adjust};
use super::scaling::{self, Column, Moments};
use super::{correlation, pairwise, repair};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::note::{Note, quoted};
use crate::data::read::take_columns;
use crate::data::spec::{Correlation, DataSpec, Transform};
use crate::data::terms::entropy_weight;
use crate::model::{ClassMatrix, ClassSamples, Covariances, Ddof, Presence};

#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    /// NaN only where missing values are handled pairwise, and in variables that the class lacks. Transformed rows have 0 there.
    pub rows: Array2<f64>,
    /// What each row is adjusted for. It has no columns if there is nothing.
    pub covariates: Array2<f64>,
}

impl Class {
    /// The degrees of freedom that the covariates take.
    pub fn covariate_rank(&self) -> usize {
        if self.covariates.is_empty() { 0 } else { Basis::of(&self.covariates).rank() }
    }

    fn place(&self) -> String {
        format!("class {}", quoted(&self.name))
    }
}

#[derive(Debug)]
pub struct Observations {
    pub variables: Vec<String>,
    pub classes: Vec<Class>,
    /// For each class, the unit that each row belongs to.
    pub units: Option<Vec<Vec<usize>>>,
    pub presence: Presence,
    pub ddof: Ddof,
    pub correlation: Correlation,
    /// With clr, how many variables each row's log-ratios were taken over.
    pub parts: Option<usize>,
    /// For polychoric correlations, which variables are ratings.
    pub ordinal: Vec<bool>,
    /// In the order in which they apply.
    transforms: Vec<Transform>,
}

impl Observations {
    pub fn new(variables: Vec<String>, classes: Vec<Class>, spec: &DataSpec) -> Self {
        Self {
            parts: spec.applies(Transform::Clr).then_some(variables.len()),
            variables,
            classes,
            units: None,
            presence: Presence::default(),
            correlation: spec.correlation,
            ordinal: Vec::new(),
            ddof: spec.ddof,
            transforms: spec.ordered_transforms().collect(),
        }
    }

    pub fn applies(&self, transform: Transform) -> bool {
        self.transforms.contains(&transform)
    }

    pub fn keep_variables(&mut self, kept: &[usize]) {
        if !kept.iter().copied().eq(0..self.variables.len()) {
            self.variables = kept.iter().map(|&variable| self.variables[variable].clone()).collect();
            self.classes.iter_mut().for_each(|class| class.rows = take_columns(&class.rows, kept));
        }
    }

    /// Whether the covariances are correlations, so that units do not matter.
    pub fn is_standardized(&self) -> bool {
        self.correlation != Correlation::Pearson
            || self.transforms.iter().any(|transform| transform.standardizes())
    }

    /// Measures association by the correlation of normal scores, which are taken before the adjustment.
    pub fn use_normal_scores(&mut self) {
        self.correlation = Correlation::Pearson;
        if !self.applies(Transform::Nonparanormal) {
            self.transforms.push(Transform::Nonparanormal);
        }
    }

    /// One variable's values in all classes.
    pub fn pooled(&self, variable: usize) -> impl Iterator<Item = f64> + Clone {
        pooled(&self.classes, variable)
    }

    /// The covariances of all rows. Repairs are reported in `notes`.
    pub fn covariances(&self, notes: &mut Vec<Note>) -> Result<Covariances> {
        for class in &self.classes {
            let (rows, rank) = (class.rows.nrows(), class.covariate_rank());
            if rows < rank + 2 {
                let problem = message!(
                    "the covariates take all the degrees of freedom of its {rows} rows; leave some out of ",
                    Setting::Adjust,
                    ", such as one that names each row"
                );
                return Err(DataError::at(class.place(), problem));
            }
        }
        let classes = self.all_transformed();
        let covariances = self.covariances_of(&classes, notes);
        // The variables vary, so a variance of zero or infinity has one of two causes.
        let is_sound = |covariances: &Covariances| {
            (0..classes.len())
                .cartesian_product(0..self.variables.len())
                .all(|(class, variable)| covariances.variance(class, variable).is_normal())
        };
        if !covariances.as_ref().is_ok_and(is_sound) {
            classes.iter().enumerate().try_for_each(|(index, class)| self.check_variances(index, class))?;
        }
        covariances
    }

    fn check_variances(&self, index: usize, class: &Class) -> Result<()> {
        let columns = self.variables.iter().zip(class.rows.columns()).enumerate();
        for (_, (name, values)) in columns.filter(|&(variable, _)| self.presence.measures(index, variable)) {
            let spread = Moments::of(values.iter().copied()).spread(self.ddof);
            let problem = if spread == 0.0 && !class.covariates.is_empty() {
                message!(
                    "the covariates explain all of ",
                    quoted(name),
                    "; leave it out with ",
                    Setting::Exclude
                )
            } else if spread > 0.0 && !(spread * spread).is_normal() {
                let size = if spread > 1.0 { "large" } else { "small" };
                message!(
                    "the values of ",
                    quoted(name),
                    " are too {size} to square (they spread by {spread:.0e}); change their units, or give ",
                    Setting::Transform.to(Transform::Standardize)
                )
            } else {
                continue;
            };
            return Err(DataError::at(class.place(), problem));
        }
        Ok(())
    }

    /// Every row, after the transforms.
    fn all_transformed(&self) -> Vec<Class> {
        let every_row = self.classes.iter().map(|class| (0..class.rows.nrows()).collect()).collect_vec();
        self.subsample(&every_row)
    }

    /// Rows whose ordinary correlations estimate what the chosen ones do, if there are such.
    pub fn gaussian_rows(&self) -> Option<Vec<Array2<f64>>> {
        let mut classes = self.all_transformed().into_iter().map(|class| class.rows).collect_vec();
        match self.correlation {
            Correlation::Pearson => {}
            Correlation::Spearman | Correlation::Kendall => {
                for column in classes.iter_mut().flat_map(|rows| rows.columns_mut()) {
                    scaling::normal_scores(column, ndarray::aview_mut1(&mut []));
                }
            }
            Correlation::Polychoric => return None,
        }
        Some(classes)
    }

    /// These rows of each class, transformed as if there were no others.
    pub fn subsample(&self, rows: &[Vec<usize>]) -> Vec<Class> {
        self.transformed(rows, &vec![Vec::new(); rows.len()]).0
    }

    /// The two sets of rows after the transforms, which learn from the first set alone.
    pub fn transformed(&self, training: &[Vec<usize>], held_out: &[Vec<usize>]) -> (Vec<Class>, Vec<Class>) {
        let take = |rows: &[Vec<usize>]| {
            let part = |(class, rows): (&Class, &Vec<usize>)| Class {
                name: class.name.clone(),
                rows: class.rows.select(Axis(0), rows),
                covariates: class.covariates.select(Axis(0), rows),
            };
            self.classes.iter().zip(rows).map(part).collect_vec()
        };
        let (mut training, mut held_out) = (take(training), take(held_out));
        for (index, class) in training.iter_mut().enumerate().chain(held_out.iter_mut().enumerate()) {
            self.presence.unmeasured(index).for_each(|variable| class.rows.column_mut(variable).fill(0.0));
        }
        for transform in &self.transforms {
            match transform {
                // These learn nothing, so the rows have had them already.
                Transform::LogReturns | Transform::Log | Transform::Clr => {}
                Transform::LogEntropy => weigh_terms(&mut training, &mut held_out),
                Transform::Clip => each_column(&mut training, &mut held_out, scaling::clip),
                Transform::Nonparanormal => each_column(&mut training, &mut held_out, scaling::normal_scores),
                // It waits for the adjustment.
                Transform::Standardize => {}
            }
        }
        // Polychoric correlations adjust the variables behind the ratings instead.
        if self.correlation != Correlation::Polychoric {
            for (taught, tested) in
                training.iter_mut().zip(&mut held_out).filter(|(class, _)| !class.covariates.is_empty())
            {
                adjust(
                    (&mut taught.rows, &taught.covariates),
                    (&mut tested.rows, &tested.covariates),
                    self.ddof,
                );
            }
        }
        if self.is_standardized() {
            each_column(&mut training, &mut held_out, |taught, tested| {
                scaling::standardize(taught, tested, self.ddof)
            });
        }
        (training, held_out)
    }

    /// Of transformed rows.
    pub fn covariances_of(&self, classes: &[Class], notes: &mut Vec<Note>) -> Result<Covariances> {
        let covariances = self.padded_covariances(classes, notes)?;
        Ok(match self.presence.is_union() {
            true => {
                covariances.with_own_variables(|class, variable| self.presence.measures(class, variable))?
            }
            false => covariances,
        })
    }

    fn padded_covariances(&self, classes: &[Class], notes: &mut Vec<Note>) -> Result<Covariances> {
        let variables = self.variables.clone();
        let has_gaps = classes.iter().any(|class| class.rows.iter().any(|value| value.is_nan()));
        if self.correlation == Correlation::Pearson && !has_gaps {
            let samples = classes
                .iter()
                .map(|class| ClassSamples { name: class.name.clone(), rows: class.rows.view() });
            return Ok(Covariances::from_samples(variables, &samples.collect_vec(), self.ddof)?);
        }
        limits::DENSE_VARIABLES.check(variables.len(), "covariances computed pair by pair")?;
        let of_class = |class: &Class| {
            let matrix = self.pair_by_pair(class, notes)?;
            Ok(ClassMatrix { name: class.name.clone(), samples: class.rows.nrows(), matrix })
        };
        Ok(Covariances::from_matrices(variables, classes.iter().map(of_class).collect::<Result<_>>()?)?)
    }

    fn pair_by_pair(&self, class: &Class, notes: &mut Vec<Note>) -> Result<Array2<f64>> {
        let rows = &class.rows;
        let matrix = match self.correlation {
            Correlation::Pearson => return pairwise::covariance(rows, self.ddof, &class.place(), notes),
            Correlation::Spearman => correlation::spearman(rows),
            Correlation::Kendall => correlation::kendall(rows),
            Correlation::Polychoric => {
                correlation::polychoric(rows, &self.ordinal, Basis::of(&class.covariates).covariates())
            }
        };
        repair::repaired_with_warning(
            matrix,
            &format!("{} correlation", self.correlation),
            &class.place(),
            notes,
        )
    }
}

fn each_column(training: &mut [Class], held_out: &mut [Class], transform: impl Fn(Column, Column)) {
    for (taught, tested) in training.iter_mut().zip(held_out) {
        for variable in 0..taught.rows.ncols() {
            transform(taught.rows.column_mut(variable), tested.rows.column_mut(variable));
        }
    }
}

fn weigh_terms(training: &mut [Class], held_out: &mut [Class]) {
    let documents = training.iter().map(|class| class.rows.nrows()).sum();
    for term in 0..training[0].rows.ncols() {
        let weight = entropy_weight(pooled(training, term), documents);
        for class in training.iter_mut().chain(&mut *held_out) {
            class.rows.column_mut(term).mapv_inplace(|count| weight * count.ln_1p());
        }
    }
}

fn pooled(classes: &[Class], variable: usize) -> impl Iterator<Item = f64> + Clone {
    classes.iter().flat_map(move |class| class.rows.column(variable).into_iter().copied())
}
