//! The rows of each class, kept as they were before any transform that learns from them.

use itertools::Itertools;
use ndarray::{Array2, Axis};

use super::pairwise;
use super::scaling::{self, Column};
use crate::data::error::Result;
use crate::data::limits;
use crate::data::note::{Note, quoted};
use crate::data::read::take_columns;
use crate::data::spec::{DataSpec, Transform};
use crate::data::terms::entropy_weight;
use crate::model::{ClassMatrix, ClassSamples, Covariances, Ddof};

#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    /// NaN only where missing values are handled pairwise.
    pub rows: Array2<f64>,
}

#[derive(Debug)]
pub struct Observations {
    pub variables: Vec<String>,
    pub classes: Vec<Class>,
    pub ddof: Ddof,
    /// In the order in which they apply.
    transforms: Vec<Transform>,
}

impl Observations {
    pub fn new(variables: Vec<String>, classes: Vec<Class>, spec: &DataSpec) -> Self {
        Self { variables, classes, ddof: spec.ddof, transforms: spec.ordered_transforms().collect() }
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

    /// One variable's values in all classes.
    pub fn pooled(&self, variable: usize) -> impl Iterator<Item = f64> + Clone {
        pooled(&self.classes, variable)
    }

    pub fn every_row(&self) -> Vec<Vec<usize>> {
        self.classes.iter().map(|class| (0..class.rows.nrows()).collect()).collect()
    }

    /// The covariances of these rows of each class. Repairs are reported in `notes`.
    pub fn covariances(&self, rows: &[Vec<usize>], notes: &mut Vec<Note>) -> Result<Covariances> {
        let (classes, _) = self.transformed(rows, &vec![Vec::new(); rows.len()]);
        self.covariances_of(&classes, notes)
    }

    /// The two sets of rows after the transforms, which learn from the first set alone.
    pub fn transformed(&self, training: &[Vec<usize>], held_out: &[Vec<usize>]) -> (Vec<Class>, Vec<Class>) {
        let take = |rows: &[Vec<usize>]| {
            let part = |(class, rows): (&Class, &Vec<usize>)| Class {
                name: class.name.clone(),
                rows: class.rows.select(Axis(0), rows),
            };
            self.classes.iter().zip(rows).map(part).collect_vec()
        };
        let (mut training, mut held_out) = (take(training), take(held_out));
        let standardize = |taught: Column, tested: Column| scaling::standardize(taught, tested, self.ddof);
        for transform in &self.transforms {
            match transform {
                // It learns nothing, so the rows have had it already.
                Transform::LogReturns => {}
                Transform::LogEntropy => weigh_terms(&mut training, &mut held_out),
                Transform::Nonparanormal => {
                    each_column(&mut training, &mut held_out, scaling::normal_scores);
                    each_column(&mut training, &mut held_out, standardize);
                }
                Transform::Standardize if self.applies(Transform::Nonparanormal) => {}
                Transform::Standardize => each_column(&mut training, &mut held_out, standardize),
            }
        }
        (training, held_out)
    }

    pub fn covariances_of(&self, classes: &[Class], notes: &mut Vec<Note>) -> Result<Covariances> {
        let variables = self.variables.clone();
        if !classes.iter().any(|class| class.rows.iter().any(|value| value.is_nan())) {
            let samples = classes
                .iter()
                .map(|class| ClassSamples { name: class.name.clone(), rows: class.rows.view() });
            return Ok(Covariances::from_samples(variables, &samples.collect_vec(), self.ddof)?);
        }
        limits::DENSE_VARIABLES.check(variables.len(), "pairwise covariances")?;
        let mut matrices = Vec::new();
        for class in classes {
            let matrix = pairwise::covariance(
                &class.rows,
                self.ddof,
                &format!("class {}", quoted(&class.name)),
                notes,
            )?;
            matrices.push(ClassMatrix { name: class.name.clone(), samples: class.rows.nrows(), matrix });
        }
        Ok(Covariances::from_matrices(variables, matrices)?)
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
